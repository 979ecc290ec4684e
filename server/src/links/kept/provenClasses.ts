import type { Site } from '../../hdl/site';
import type { Module } from '../../index/locatorTable';
import { getOrCreate, keptFor } from '../../support/collections';
import type { Linker } from '../linker';
import type { FileContext } from '../modules/fileContext';

export interface ProvenClass {
  readonly isProven: boolean;
  /** Absent too where several versions of the class fit. */
  readonly site?: Site;
}

/** Links are dropped when others are needed, and a keystroke must not have a whole SoC linked again. */
const known = keptFor<FileContext, Map<number, Promise<ProvenClass>>>(() => new Map());

/** The class that a module's names prove it to come from. */
export function provenClassOf(
  linker: Linker,
  context: FileContext,
  module: Module,
): Promise<ProvenClass> {
  return getOrCreate(known(context), module.first, () =>
    linker.kept.answer({ kind: 'class' }, context, module, async () => {
      const { links, obstacle = links?.obstacleAt() } = await linker.linksOf(context, module);
      const site = links?.rivals.length === 0 ? links.proven?.site : undefined;
      return {
        answer: { isProven: links?.proven !== undefined, site },
        isLasting: obstacle === undefined,
      };
    }),
  );
}
