import type { SourceText, TargetText } from './sourceText';

export interface JarFile {
  readonly path: string;
  readonly group: string;
  /** With its Scala version, as in `chisel_2.13`. */
  readonly artifact: string;
  readonly version: string;
}

export interface JarEntry {
  readonly jar: JarFile;
  readonly name: string;
}

/** One version of a file that locators point into. A change makes a new one. */
export interface Source {
  /** The same for every path that reaches the file. */
  readonly id: string;
  readonly path: string;
  /** The editor's text, if the file is open. */
  readonly text: TargetText;
  /** The text on disk, where edits can be followed from it. */
  readonly saved?: SourceText;
  readonly mtimeMs: number;
  readonly library?: JarEntry;
}

export interface Refusal {
  readonly path: string;
  readonly refusal: string;
}
