import type { LineRange } from '../../hdl/lines';
import { identifiersIn, verilog } from '../../hdl/skimming/verilog';
import { isTemporary } from '../../hdl/generators';
import type { PlacedModule } from '../../index/generatedFile';
import type { Source } from '../../sources/texts/source';
import { getOrCreate, keptFor, uniqueBy } from '../../support/collections';
import { flatNameOf, spellingOf, type Path } from '../../values/circuit';
import { UNDEFINED } from '../../values/memories';
import { findScopes } from '../../waves/findScopes';
import type { Variable, Wave, WaveScope } from '../../waves/wave';
import type { Workspace } from '../../workspace';
import { ownLinesFrom } from '../generatedFrom';
import { statementsAmong } from '../generatedStatements';
import { outlineOf } from '../outlines';
import { hierarchyOf, type Hierarchy, type Scope } from '../signals/hierarchy';
import { scopesOf } from '../signals/signalPaths';
import { codeOn, declaredOn, pathsOn } from './scalaText';
import { nearestTo, shownOf, type LineValues, type Moment, type Named, type Values } from './shown';

const MOST_STATEMENTS = 200;
const CLOCK = /(?:^|_)(?:clock|clk)$|Clk$/;

const topScopes = keptFor<Wave, WeakMap<PlacedModule, WaveScope[]>>(() => new WeakMap());

/** Without a `.fir`: the signals that both a line's text and its Verilog name, where the waveform has them. */
export async function valuesFromVerilog(
  workspace: Workspace,
  wave: Wave,
  source: Source,
  { first, last }: LineRange,
  { time, instance: wanted }: Moment,
): Promise<Values> {
  const hierarchy = hierarchyOf(workspace, 'verilog');
  const lines: LineValues[] = [];
  const instances = new Set<string>();
  let isGuessed = false;
  for (let line = first; line <= Math.min(last, source.text.lineCount - 1); line++) {
    if (codeOn(source.text, line).trim() === '') continue;
    const files = await ownLinesFrom(workspace, source.path, { first: line, last: line });
    const statements = statementsAmong(
      files.filter(({ file }) => file.language === 'verilog'),
      MOST_STATEMENTS,
    ).filter(({ isDoubtful }) => !isDoubtful);
    const places = uniqueBy(statements, ({ found, module }) => `${module} ${found.file.path}`)
      .flatMap(({ found, module = '' }) =>
        hierarchy.named(module).filter(({ file }) => file === found.file),
      )
      .flatMap((module) =>
        inWave(hierarchy, wave, module).map((scope) => ({ module, scope, path: scope.path })),
      );
    for (const { path } of places) instances.add(path);
    const nearest = uniqueBy(nearestTo(wanted, places), ({ path }) => path);
    if (nearest.length === 0) continue;
    isGuessed ||= nearest.length > 1;
    const [{ module, scope }] = nearest;
    const own = statements.filter(
      (one) => one.found.file === module.file && one.module === module.name,
    );
    const mentioned = new Set(
      own.flatMap((one) => [...identifiersIn(verilog.statementAround(module.file, one.line).code)]),
    );
    const declared = own
      .filter(
        ({ relation, isDeclaration, line: at }) =>
          relation === 'made' && isDeclaration && at !== module.first,
      )
      .flatMap((one) => verilog.declaredBy(verilog.codeOf(module.file.line(one.line))));
    const field = declaredOn(source.text, line);
    const spelled = (field?.steps.length ? [field] : pathsOn(source.text, line)).flatMap(
      (path) => recordedAs(path, scope, mentioned) ?? [],
    );
    const found = [...spelled, ...declared.map((flat) => ({ name: flat, flat, scope }))];
    const names = uniqueBy(found, (one) => `${one.scope.path}.${one.flat}`).flatMap(
      ({ name, flat, scope: { path, variables } }): Named[] => {
        const variable = variables.get(flat);
        if (!variable || flat.startsWith('_') || isTemporary(flat) || /^when_\w+_l\d+/.test(flat))
          return [];
        const bits = wave.valueAt(variable, time);
        const leaf = shownOf({ name, signal: `${path}.${flat}` }, bits ?? UNDEFINED, {
          isRecorded: true,
          isBool: false,
        });
        return [{ name, leaves: [leaf], isClock: CLOCK.test(flat) }];
      },
    );
    if (names.length > 0) lines.push({ line, instance: scope.path, names, isIdle: false });
  }
  return { lines, instances: [...instances], isGuessed };
}

export function clockIn({ variables }: WaveScope): Variable | undefined {
  return [...variables].find(([name, { width }]) => width === 1 && CLOCK.test(name))?.[1];
}

/** The longest start of a dotted name that is a signal of the module, or a port of one of its instances. */
function recordedAs(
  { name, steps }: Path,
  scope: WaveScope,
  mentioned: ReadonlySet<string>,
): { name: string; flat: string; scope: WaveScope } | undefined {
  const child = scope.children.get(name);
  for (let length = steps.length; length >= 0; length--) {
    const path = { name, steps: steps.slice(0, length) };
    const [whole, rest] = [flatNameOf(path), path.steps.join('_')];
    const isPort = [rest, whole, `_${whole}`].some((one) => mentioned.has(one));
    if (child?.variables.has(rest) && isPort)
      return { name: spellingOf(path), flat: rest, scope: child };
    // SpinalHDL's `noIoPrefix()` drops the `io`.
    const flat = [whole, ...(name === 'io' && !scope.variables.has(whole) ? [rest] : [])].find(
      (one) => mentioned.has(one),
    );
    if (flat) return { name: spellingOf(path), flat, scope };
  }
  return undefined;
}

function inWave(hierarchy: Hierarchy, wave: Wave, module: PlacedModule): WaveScope[] {
  const down = ({ module: own, parent }: Scope): WaveScope[] =>
    parent
      ? down(parent.scope).flatMap(({ children }) => children.get(parent.instance) ?? [])
      : scopesOfTop(wave, own);
  return scopesOf(hierarchy, module).flatMap(down);
}

export function scopesOfTop(wave: Wave, module: PlacedModule): WaveScope[] {
  return getOrCreate(topScopes(wave), module, () => {
    const { outputs, registers, instances } = outlineOf(module.file, module);
    const inner = [...registers, ...instances.keys()];
    return findScopes(wave.root, { name: module.name, ports: [...outputs], inner });
  });
}
