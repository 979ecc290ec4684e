import type { Site } from '../../hdl/design';
import { armsAround, type Item, type Netlist } from '../../hdl/verilog/netlist';
import type { GeneratedFile } from '../../index/generatedFile';
import type { SearchArea } from '../../sources/finding/searchArea';
import { bestBy, getOrCreate } from '../../support/collections';
import { fileNameOf, nearness } from '../../support/paths';
import type { Answer } from '../lines/answer';
import type { Originals, Original } from '../program/originals';

/** A file and a line that generated text spells out, and what must stand there. */
interface Spelling {
  readonly fileName: string;
  readonly line: number;
  readonly keyword: RegExp;
}

/** SpinalHDL names a condition `when_Gate_l14`, and a subject `switch_Gate_l30`. */
const NAME =
  /^\s*(?:(?:wire|reg)[\s[\]\d:]+|assign |if\(|case\()(when|switch)_(\w+?)_l(\d+)(?:_\d+)?\b/;
/** SpinalHDL's `// Gate.scala:L20`, and the `at Gate.scala:20` of Chisel's messages. */
const MENTION = /(?:\/\/|\bat) ([\w$.-]+\.scala):L?(\d+)/;
const MESSAGE = /"(?:Assertion|Assumption) failed: ([^"%\\]+)/;
const KEYWORDS = {
  when: /\b(?:else)?when\w*|\b\w+When\b/,
  switch: /\b(?:switch|mux\w*)\b/,
  task: /\b(?:assert|assume|cover|report|printf|stop)\w*/,
};
/** Of the positions in a file, those that must land on their keyword. Fewer means that lines have moved. */
const LEAST_LANDED = 0.75;
const MOST_TASKS = 4;

/** The positions that a module's names and assertions spell out, with or without locators. */
export class SpelledLines {
  private readonly files = new Map<string, Promise<Original | undefined>>();
  private spellings?: Spelling[];

  constructor(
    private readonly file: GeneratedFile,
    private readonly netlist: Netlist,
    private readonly originals: Originals,
    private readonly area: SearchArea,
    /** Loaded files in which to look for an assertion's message. */
    private readonly homes: readonly string[],
  ) {}

  async answer(item: Item): Promise<Answer | undefined> {
    const spelling = this.spellingOn(item) ?? this.ofNeighbours(item);
    if (!spelling) return undefined;
    const { fileName, keyword } = spelling;
    const original = await this.originalOf(fileName);
    const site = original && siteIn(original, spelling);
    return site && { best: [site], role: keyword === KEYWORDS.task ? 'statement' : 'condition' };
  }

  has(fileName: string): boolean {
    return this.all().some((spelling) => spelling.fileName === fileName);
  }

  /** The module's positions land in this file, which another project's would hardly do. */
  async landIn(path: string): Promise<boolean> {
    return (await this.originalOf(fileNameOf(path)))?.source.path === path;
  }

  private originalOf(fileName: string): Promise<Original | undefined> {
    return getOrCreate(this.files, fileName, () => this.fileNamed(fileName));
  }

  private all(): Spelling[] {
    return (this.spellings ??= this.netlist.items.flatMap((item) =>
      item.kind === 'net' || item.kind === 'task' ? (this.spellingOn(item) ?? []) : [],
    ));
  }

  private spellingOn(item: Item): Spelling | undefined {
    const text = this.file.line(item.first);
    const [, kind, stem, line] = NAME.exec(text) ?? [];
    if (kind === 'when' || kind === 'switch')
      return { fileName: `${stem}.scala`, line: Number(line), keyword: KEYWORDS[kind] };
    if (item.kind !== 'task') return undefined;
    const mention = MENTION.exec(text);
    if (mention) return { fileName: mention[1], line: Number(mention[2]), keyword: KEYWORDS.task };
    const message = MESSAGE.exec(text)?.[1];
    return message === undefined ? undefined : this.saying(message);
  }

  /** The one line that has a message. */
  private saying(message: string): Spelling | undefined {
    const found = [...new Set(this.homes)].flatMap((path) => {
      const text = this.originals.at(path)?.text;
      const [before, ...after] = text?.text.split(`"${message}`) ?? [];
      const line = text && after.length > 0 ? text.positionAt(before.length).line + 1 : 0;
      return after.map(() => ({ fileName: fileNameOf(path), line, keyword: KEYWORDS.task }));
    });
    return found.length === 1 ? found[0] : undefined;
  }

  /** An assertion is an `if`, a message and a `$finish`, of which only the message has the position. */
  private ofNeighbours(item: Item): Spelling | undefined {
    const [decision] =
      item.kind === 'decision'
        ? [item]
        : item.kind === 'task'
          ? armsAround(item).map((arm) => arm.decision)
          : [];
    for (let around = decision, level = 0; around && level < 2; level++) {
      const guarded = this.netlist.items.slice(around.firstItem, around.elseItem);
      if (guarded.length > MOST_TASKS || guarded.some(({ kind }) => kind === 'write')) break;
      const [only, other] = guarded.flatMap((one) => this.spellingOn(one) ?? []);
      if (only) return !other || other.line === only.line ? only : undefined;
      if (!around.arm) break;
      around = around.arm.decision;
    }
    return undefined;
  }

  /** The one file of that name on which the module's positions land. */
  private async fileNamed(fileName: string): Promise<Original | undefined> {
    const spellings = this.all().filter((spelling) => spelling.fileName === fileName);
    const fitting: Original[] = [];
    for (const path of spellings.length > 0 ? this.area.named(fileName) : []) {
      const original = await this.originals.load(path);
      const landed = original ? spellings.filter((one) => siteIn(original, one)).length : 0;
      if (original && landed >= Math.max(1, LEAST_LANDED * spellings.length))
        fitting.push(original);
    }
    const [best, rival] = bestBy(fitting, ({ source }) => nearness(source.path, this.file.path));
    return rival ? undefined : best;
  }
}

function siteIn({ source, text }: Original, { line, keyword }: Spelling): Site | undefined {
  const found = line >= 1 && line <= text.lineCount ? keyword.exec(text.code(line - 1)) : null;
  if (!found) return undefined;
  const at = text.offsetOf(line - 1, found.index);
  return { path: source.path, start: at, at, end: at + found[0].length };
}
