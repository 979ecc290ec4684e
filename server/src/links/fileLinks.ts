import type { GeneratedFile } from '../index/generatedFile';
import type { GeneratedFiles } from '../index/generatedFiles';
import type { SearchArea } from '../sources/finding/searchArea';
import type { Bases, BasisHost } from './bases';
import type { ScalaProgram } from './scalaProgram';

export interface LinkHost extends BasisHost {
  readonly generated: GeneratedFiles;
  /** Changes whenever any verdict might. */
  readonly epoch: number;
  readonly choices: readonly object[];
  choiceFor(folder: string, written: string): string | undefined;
  areaOf(folder: string): Promise<SearchArea>;
}

/** All that the links of one generated file's modules were made from. */
export interface FileLinks {
  readonly file: GeneratedFile;
  readonly bases: Bases;
  readonly program: ScalaProgram;
  readonly firrtl: readonly GeneratedFile[];
  /** The versions of what is not compared by content. */
  readonly key: string;
}
