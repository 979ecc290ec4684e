import { splitLines, type Lines } from '../../hdl/lines';
import { WORD_HASHES, wordHashes } from '../../hdl/skimming/nameHints';
import { extensionOf, isScala } from '../../locators/fileKinds';
import { blankScalaComments } from '../../scala/syntax/comments';
import { firstIndex } from '../../support/collections';
import { blankPythonComments } from './pythonComments';

/** What a locator can point into: a source, or another generated file. */
export interface TargetText extends Lines {
  readonly isScala: boolean;
  /** The line with its comments blanked. */
  code(index: number): string;
}

const COMMENT_BLANKERS = new Map([
  ...['scala', 'sc', 'java', 'kt', 'spade'].map((kind) => [kind, blankScalaComments] as const),
  ['py', blankPythonComments],
]);

/** One version of a source's text. What is derived from it is worked out when first needed. */
export class SourceText implements TargetText {
  private splitText?: string[];
  private splitCode?: string[];
  private starts?: number[];
  private words?: Uint8Array;
  private readonly lineWords: (number[] | undefined)[] = [];

  readonly isScala: boolean;

  constructor(
    readonly text: string,
    /** Its extension tells the language. */
    private readonly fileName: string,
  ) {
    this.isScala = isScala(fileName);
  }

  get lineCount(): number {
    return this.lines.length;
  }

  get codeLines(): readonly string[] {
    if (this.splitCode) return this.splitCode;
    const blank = COMMENT_BLANKERS.get(extensionOf(this.fileName));
    return (this.splitCode = blank ? splitLines(blank(this.text)) : this.lines);
  }

  line(index: number): string {
    return this.lines[index] ?? '';
  }

  code(index: number): string {
    return this.codeLines[index] ?? '';
  }

  offsetOf(line: number, character: number): number {
    return (this.lineStarts[line] ?? this.text.length) + character;
  }

  positionAt(offset: number): { line: number; character: number } {
    const starts = this.lineStarts;
    const line = firstIndex(1, starts.length, (index) => starts[index] > offset) - 1;
    return { line, character: offset - starts[line] };
  }

  hasWord(hash: number): boolean {
    if (!this.words) {
      this.words = new Uint8Array(WORD_HASHES);
      for (const word of wordHashes(this.codeLines.join('\n'))) this.words[word] = 1;
    }
    return this.words[hash] === 1;
  }

  lineHasWord(index: number, hash: number): boolean {
    if (index < 0 || index >= this.lineCount) return false;
    return (this.lineWords[index] ??= wordHashes(this.code(index))).includes(hash);
  }

  private get lineStarts(): number[] {
    const breaks = (): RegExpExecArray[] => [...this.text.matchAll(/\r\n|\r|\n/g)];
    return (this.starts ??= [0, ...breaks().map((found) => found.index + found[0].length)]);
  }

  private get lines(): string[] {
    return (this.splitText ??= splitLines(this.text));
  }
}
