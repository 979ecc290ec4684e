import type { GeneratedFile } from '../../index/generatedFile';
import type { GeneratedFiles } from '../../index/generatedFiles';
import type { SearchArea } from '../../sources/finding/searchArea';
import type { Originals, OriginalsHost } from '../program/originals';
import type { ScalaProgram } from '../program/scalaProgram';
import type { SharedRuns } from '../program/sharedRuns';
import type { Errand, Worked } from '../kept/errand';

export interface LinkHost extends OriginalsHost {
  readonly generated: GeneratedFiles;
  /** Changes whenever any verdict might. */
  readonly epoch: number;
  readonly choices: readonly { readonly folder: string }[];
  choiceFor(folder: string, written: string): string | undefined;
  readonly warn: (message: string) => void;
  areaOf(folder: string): Promise<SearchArea>;
  /** Absent where the work is left to the caller. */
  linkElsewhere(errand: Errand): Promise<Worked<unknown> | undefined>;
}

/** All that the links of one generated file's modules were made from. */
export interface FileContext {
  readonly file: GeneratedFile;
  readonly originals: Originals;
  readonly program: ScalaProgram;
  readonly area: SearchArea;
  readonly runs: SharedRuns;
  readonly firrtl: readonly GeneratedFile[];
  /** The versions of what is not compared by content. */
  readonly key: string;
  /** `DefinitionIndex.changes` when it was made. */
  readonly changes: number;
}
