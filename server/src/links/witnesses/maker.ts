import type { Site } from '../../hdl/design';
import type { Original } from '../program/originals';
import type { Witness } from './testimony';

/** Rung 4: the call in the user's code that made a library's module. */
export function makerWitness(makersOf: () => Promise<readonly Maker[]>): Witness {
  return {
    async testify() {
      const makers = await makersOf();
      if (makers.length === 0) return undefined;
      const best = makers.map(
        ({ site, original }) =>
          ({ site, original, role: 'declaration', witness: 'maker' }) as const,
      );
      const doubt = makers.find((maker) => maker.doubt)?.doubt;
      return { certainty: doubt ? 'guess' : 'sure', best, related: [], doubt };
    },
  };
}

export interface Maker {
  readonly site: Site;
  /** The text of the parent's class, as the parent was generated from it. */
  readonly original: Original;
  readonly doubt?: string;
  /** The class of the module that was asked about, if this call names it. */
  readonly className?: string;
}
