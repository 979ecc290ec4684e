import type { Site } from '../../hdl/site';
import { leavesOf } from '../../hdl/terms';
import { termsIn } from '../../hdl/verilog/netlist';
import type { Role } from '../lines/answer';
import type { VerilogModule } from '../modules/verilogModule';
import { signalOn } from '../names/lineSubject';
import type { Original } from '../program/originals';
import type { Witness, WitnessedLink } from './testimony';

/** Rung 4: the call in the user's code that made a library's module. */
export function makerWitness({ netlist, conventions }: VerilogModule, makersOf: MakersOf): Witness {
  return {
    async testify(item) {
      const makers = await makersOf();
      if (makers.length === 0) return undefined;
      const best = makers.map((one) => linkOf(one, 'declaration'));
      // Each read and each write of a memory has pins of its own.
      const terms = item ? termsIn(item) : [];
      const names = [
        item && signalOn(item, netlist),
        ...terms.flatMap((term) => leavesOf(term).map(({ name }) => name)),
      ];
      const access = names
        .map((name) => conventions.accessOfPin(name?.replace(/^_/, '') ?? ''))
        .find(Boolean);
      const accesses = access ? await makersOf(access.prefix) : [];
      if (accesses.length > 0 && makers.every(({ isMemory }) => isMemory))
        return {
          certainty: 'sure',
          best: accesses.map((one) => linkOf(one, 'statement')),
          related: best,
        };
      const doubt = makers.find((maker) => maker.doubt)?.doubt;
      return { certainty: doubt ? 'guess' : 'sure', best, related: [], doubt };
    },
  };
}

function linkOf({ site, original }: Maker, role: Role): WitnessedLink {
  return { site, original, role, witness: 'maker' };
}

/** With the start of some pins' names, the statements that those pins are for. */
export type MakersOf = (pinPrefix?: string) => Promise<readonly Maker[]>;

export interface Maker {
  /** The module is a `Mem` of the user's. */
  readonly isMemory?: boolean;
  readonly site: Site;
  /** The text of the parent's class, as the parent was generated from it. */
  readonly original: Original;
  readonly doubt?: string;
  /** The class of the module that was asked about, if this call names it. */
  readonly className?: string;
}
