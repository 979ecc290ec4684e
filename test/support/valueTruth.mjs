import { readFileSync } from 'node:fs';
import { readCircuit, isNamed, leavesIn } from '../../server/src/values/circuit';
import { BuildCheck } from '../../server/src/values/buildCheck';
import { Instance, signalOf } from '../../server/src/values/instance';
import { isKnown } from '../../server/src/values/operations';
import { openWave } from '../../server/src/waves/openWave';

const atOnce = async () => {};

function circuitIn(path) {
  const lines = readFileSync(path, 'utf8').split('\n');
  const heads = lines.flatMap((text, first) => {
    const name = /^ {2}(?:public )?(?:ext|int)?module (\w+)/.exec(text)?.[1];
    return name ? { name, first } : [];
  });
  const modules = heads.map((head, at) => ({
    ...head,
    last: (heads[at + 1]?.first ?? lines.length) - 1,
  }));
  return readCircuit({ lineCount: lines.length, line: (at) => lines[at] }, modules, atOnce);
}

/** Compares our values for `wavePath` with those that a build which keeps every name recorded under the same inputs. */
export async function compareWithTruth(fir, top, scopePath, wavePath, truthPath, stride = 1) {
  const circuit = await circuitIn(fir);
  const [wave, truth] = await Promise.all([wavePath, truthPath].map((path) => openWave(path)));
  const [ours, theirs] = [wave, truth].map(({ root }) => {
    const scope = scopePath.split('.').reduce((outer, name) => outer.children.get(name), root);
    return new Instance(circuit, circuit.get(top), scopePath, scope);
  });
  const twins = theirs.all();
  const declarations = ours.all().flatMap((instance, at) =>
    [...instance.model.declarations.values()]
      .filter((one) => isNamed(one) && one.kind !== 'instance' && one.kind !== 'memory')
      .map(({ name }) => ({
        leaves: leavesIn(instance.model.typeOfName(name)).map((steps) => ({
          cell: { instance, name, steps },
          isRecorded: instance.variableOf({ name, steps }) !== undefined,
          truth: twins[at].variableOf({ name, steps }),
        })),
      })),
  );
  const check = new BuildCheck(wave, [ours]);
  const counts = {
    asked: 0,
    valued: 0,
    recorded: 0,
    compared: 0,
    recomputed: 0,
    wrong: [],
    reasons: {},
  };
  for (let time = wave.start; time <= wave.end; time += stride) {
    const evaluation = check.evaluation();
    for (const { leaves } of declarations) {
      const values = leaves.map(({ cell }) => evaluation.valueOf(cell, time));
      const reason = values.find((value) => !isKnown(value))?.reason;
      counts.asked++;
      if (reason) counts.reasons[reason] = (counts.reasons[reason] ?? 0) + 1;
      else counts.valued++;
      counts.recorded += Number(leaves.every(({ isRecorded }) => isRecorded));
      leaves.forEach(({ cell, isRecorded, truth: variable }, at) => {
        const alarm = isRecorded && check.of(evaluation, cell, time);
        if (alarm) counts.wrong.push(`${signalOf(cell)} at ${time} is taken for another build's`);
        const wanted = variable && truth.valueAt(variable, time);
        if (wanted === undefined || !isKnown(values[at])) return;
        counts.compared++;
        counts.recomputed += Number(!isRecorded);
        if (BigInt.asUintN(variable.width, values[at]) !== wanted)
          counts.wrong.push(`${signalOf(cell)} at ${time} is ${wanted}, not ${values[at]}`);
      });
    }
  }
  return counts;
}
