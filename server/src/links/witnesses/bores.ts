import type { Site } from '../../hdl/site';
import { isImplicitPort } from '../../hdl/generators';
import { blankScalaCommentsAndStrings } from '../../scala/syntax/comments';
import { wordsOf } from '../../scala/syntax/plainStatements';
import { bestBy, getOrCreate } from '../../support/collections';
import type { VerilogModule } from '../modules/verilogModule';
import { withoutNumbers } from '../names/flatNames';
import { pinOn } from '../names/lineSubject';
import type { ScalaProgram } from '../program/scalaProgram';
import type { Witness } from './testimony';

/** `BoringUtils.addSource(count, "cycles")` */
const ADD_SOURCE = /\baddSource\s*\(\s*([^\n"]*?)\s*,\s*(?:name\s*=\s*)?"(\w+)"/g;
const BY_NAME_ALONE = 'A guess: BoringUtils wires a signal of this name through other modules.';

interface Bore {
  readonly site: Site;
  /** What its ports may be called. */
  readonly names: readonly string[];
}

const known = new WeakMap<ScalaProgram, Promise<Bore[]>>();

/** The ports that `BoringUtils` adds to each module on a signal's way, which are named after the signal or its key. */
export function boreWitness({ netlist }: VerilogModule, program: ScalaProgram): Witness {
  return {
    async testify(item) {
      const own = item?.kind === 'net' ? item.name : item?.kind === 'write' ? item.target : '';
      const name = (item && pinOn(item, netlist)?.port) ?? (netlist.isPort(own) ? own : undefined);
      if (name === undefined || isImplicitPort(name)) return undefined;
      const plain = withoutNumbers(`_${name}_`);
      const lengthIn = ({ names }: Bore): number =>
        Math.max(0, ...names.map((one) => (plain.startsWith(`_${one}_`) ? one.length : 0)));
      const all = await getOrCreate(known, program, () => boresIn(program));
      const found = bestBy(all, lengthIn).filter((bore) => lengthIn(bore) > 0);
      const best = found.map(
        ({ site }) => ({ site, role: 'statement', witness: 'names' }) as const,
      );
      if (best.length === 0) return undefined;
      // A field of `io` that could not be followed may have such a name too.
      return name.startsWith('io_')
        ? { certainty: 'guess', best, related: [], doubt: BY_NAME_ALONE }
        : { certainty: 'likely', best, related: [] };
    },
  };
}

async function boresIn(program: ScalaProgram): Promise<Bore[]> {
  const sections = await program.sectionsOf((index) => index.using('BoringUtils'));
  return sections.flatMap(({ original, section, text }) => {
    const code = blankScalaCommentsAndStrings(text);
    return [...text.matchAll(ADD_SOURCE)]
      .filter(({ index }) => code.startsWith('addSource', index))
      .map(({ 0: { length }, 1: signal, 2: key, index }) => {
        const at = section.start + index;
        const spelt = /^[\w.()]+$/.test(signal)
          ? [wordsOf(signal.replace(/\(\w*\)/g, '').replaceAll('.', '_')).join('_')]
          : [];
        return {
          site: { path: original.source.path, start: at, at, end: at + length },
          names: [key, ...spelt],
        };
      });
  });
}
