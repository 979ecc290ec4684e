import { unread, type Expression } from '../../scala/syntax/tree';
import { hashOf } from '../../support/cacheFolder';
import type { KeptValues } from '../../support/keptValues';
import { formatNumber } from '../../support/wording';
import type { ScalaParser } from './scalaParser';

const MOST_KEPT_CHARACTERS = 2_000_000;
/** The parser takes about five seconds for this many. */
const LONGEST_TEXT = 1_000_000;
/** Builds may have been generated from several versions of a class, but not from each that was saved. */
const MOST_VERSIONS = 4;

/** By text, so that an edit to one class of a file has only that class parsed again. */
export class ParsedSections {
  /** How many texts have gone to the parser. */
  parseCount = 0;
  /** The most recent last. */
  private readonly byText = new Map<
    string,
    { statements: Promise<Expression[]>; length: number }
  >();
  private readonly versions = new Map<string, string[]>();
  private characters = 0;

  constructor(
    readonly parser: ScalaParser,
    readonly kept: KeptValues,
  ) {}

  get size(): number {
    return this.byText.size;
  }

  /** `section` tells which texts are versions of each other. */
  of(text: string, section: string): Promise<Expression[]> {
    if (text.length > LONGEST_TEXT)
      return Promise.resolve([
        unread(text, `is longer than the limit of ${formatNumber(LONGEST_TEXT)} characters`),
      ]);
    const key = hashOf(text);
    const known = this.byText.get(key) ?? {
      statements: this.parse(text, key),
      length: text.length,
    };
    this.forget(key);
    this.byText.set(key, known);
    this.characters += known.length;
    const versions = [key, ...(this.versions.get(section) ?? []).filter((one) => one !== key)];
    for (const old of versions.splice(MOST_VERSIONS)) this.forget(old);
    this.versions.set(section, versions);
    for (const oldest of this.byText.keys()) {
      if (this.characters <= MOST_KEPT_CHARACTERS) break;
      this.forget(oldest);
    }
    return known.statements;
  }

  private forget(key: string): void {
    this.characters -= this.byText.get(key)?.length ?? 0;
    this.byText.delete(key);
  }

  private async parse(text: string, key: string): Promise<Expression[]> {
    const kept = this.kept.read(`syntax ${key}`);
    if (kept !== undefined) return JSON.parse(kept) as Expression[];
    this.parseCount++;
    const statements = await this.parser.parse(text);
    // A parse that failed or took too long may go better another time.
    if (statements.length > 0 && statements[0].kind !== 'unread')
      this.kept.write(`syntax ${key}`, JSON.stringify(statements));
    return statements;
  }
}
