import type { Site } from '../../hdl/site';
import type { Item } from '../../hdl/verilog/netlist';
import type { GeneratedFile } from '../../index/generatedFile';
import { wordsReadBy } from '../../scala/syntax/plainStatements';
import { expressionsAround } from '../../scala/syntax/tree';
import type { SearchArea } from '../../sources/finding/searchArea';
import { bestBy, getOrCreate } from '../../support/collections';
import { fileNameOf, nearness } from '../../support/paths';
import type { VerilogModule } from '../modules/verilogModule';
import { sharedCount, wordsIn } from '../names/lineSubject';
import type { Original, Originals } from '../program/originals';
import { statementsAround } from '../program/plainIndex';
import type { ScalaProgram } from '../program/scalaProgram';
import type { Testimony, Witness } from './testimony';

/** A file and a line that generated text spells out, and what must stand there. */
interface Spelling {
  readonly fileName: string;
  readonly line: number;
  readonly keyword: RegExp;
  /** The wire whose name spells it. */
  readonly signal?: string;
}

/** SpinalHDL names a condition `when_Gate_l14`, and a subject `switch_Gate_l30`. */
const NAME =
  /^\s*(?:(?:wire|reg)[\s[\]\d:]+|assign |if\(|case\()((when|switch)_(\w+?)_l(\d+)(?:_\d+)?)\b/;
/** Its pipelines name a request after the call: `fetch_haltRequest_Gate_l14`. */
const REQUEST =
  /^\s*(?:(?:wire|reg)[\s[\]\d:]+|assign )?\w*_(?:[a-z]+(?:Ready|One)?Request|throwWhen)_(\w+?)_l(\d+)(?:_\d+)*\b/;
/** SpinalHDL's `// Gate.scala:L20`, and the `at Gate.scala:20` of Chisel's messages. */
const MENTION = /(?:\/\/|\bat) ([\w$.-]+\.scala):L?(\d+)/;
const MESSAGE = /"(?:Assertion|Assumption) failed: ([^"%\\]+)/;
const KEYWORDS = {
  when: /\b(?:else)?when\w*|\b\w+When\b/,
  switch: /\b(?:switch|mux\w*)\b/,
  request: /\b(?:halt|throw|flush|spawn|remove|duplicate|terminate|forgetOne|ignoreReady)\w*/,
  task: /\b(?:assert|assume|cover|report|printf|stop)\w*/,
};
/** Of the positions in a file, those that must land on their keyword. Fewer means that lines have moved. */
const LEAST_LANDED = 0.75;
const MOST_TASKS = 4;
/** The lines of an assertion, up to its message. */
const MOST_WRAPPED = 5;

/** Rung 1: the positions that a module's names and assertions spell out, with or without locators. */
export class SpelledWitness implements Witness {
  private readonly files = new Map<string, Promise<Original | undefined>>();
  private spellings?: Spelling[];

  constructor(
    private readonly file: GeneratedFile,
    private readonly verilog: VerilogModule,
    private readonly originals: Originals,
    private readonly program: ScalaProgram,
    private readonly area: SearchArea,
    /** Loaded files in which to look for an assertion's message. */
    private readonly homes: readonly string[],
  ) {}

  async testify(item?: Item): Promise<Testimony | undefined> {
    const spelling = item && (this.spellingOn(item) ?? this.ofNeighbours(item));
    if (!spelling) return undefined;
    const { fileName } = spelling;
    const original = await this.originalOf(fileName);
    const site = original && siteIn(original, spelling);
    if (!site) return undefined;
    const role = spelling.signal === undefined ? 'statement' : 'condition';
    const certainty = (await this.mayBeAnother(spelling, site)) ? 'likely' : 'sure';
    return { certainty, best: [{ site, role, witness: 'spelled' }], related: [] };
  }

  private async isInMethod(site: Site): Promise<boolean> {
    const unit = await this.program.unitAt(site);
    const around = unit ? expressionsAround(unit.statements, site.at - unit.offset) : [];
    return around.some(({ kind }) => kind === 'def');
  }

  /**
   * Another `when` may have come to stand on the line, if its condition has no word of the Verilog's.
   * In a method that tells nothing, as the words may be its parameters; but an assertion there may be
   * a helper's, whose call is wanted.
   */
  private async mayBeAnother({ signal }: Spelling, site: Site): Promise<boolean> {
    if (signal === undefined) return this.isInMethod(site);
    const [when] = await statementsAround(this.program, site);
    if (when?.statement.kind !== 'when' || (await this.isInMethod(site))) return false;
    const words = wordsIn({ kind: 'net', name: signal }, this.verilog);
    const names = new Set([...words].filter((word) => !/^\d/.test(word)));
    return names.size > 0 && sharedCount(names, wordsReadBy(when.statement)) === 0;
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
    return (this.spellings ??= this.verilog.netlist.items.flatMap((item) =>
      item.kind === 'net' || item.kind === 'task' ? (this.spellingOn(item) ?? []) : [],
    ));
  }

  private spellingOn(item: Item): Spelling | undefined {
    const text = this.file.line(item.first);
    const [, signal, kind, stem, line] = NAME.exec(text) ?? [];
    if (kind === 'when' || kind === 'switch')
      return { fileName: `${stem}.scala`, line: Number(line), keyword: KEYWORDS[kind], signal };
    const [, home, number] = REQUEST.exec(text) ?? [];
    if (home) return { fileName: `${home}.scala`, line: Number(number), keyword: KEYWORDS.request };
    if (item.kind !== 'task') return undefined;
    const mention = MENTION.exec(text);
    if (mention) return { fileName: mention[1], line: Number(mention[2]), keyword: KEYWORDS.task };
    const message = MESSAGE.exec(text)?.[1];
    return message === undefined ? undefined : this.saying(message);
  }

  /** The one assertion that has a message. What follows a `%` is not known, so a longer one counts for want of that. */
  private saying(message: string): Spelling | undefined {
    const having = (start: string): Spelling[] =>
      [...new Set(this.homes)].flatMap((path) => {
        const text = this.originals.at(path)?.text;
        const [before, ...after] = text?.text.split(start) ?? [];
        if (!text || after.length === 0) return [];
        const own = text.positionAt(before.length).line;
        const lines = Array.from({ length: Math.min(own + 1, MOST_WRAPPED) }, (_, up) => own - up);
        const line = (lines.find((one) => KEYWORDS.task.test(text.code(one))) ?? own) + 1;
        return after.map(() => ({ fileName: fileNameOf(path), line, keyword: KEYWORDS.task }));
      });
    const exact = having(`"${message}"`);
    const found = exact.length > 0 ? exact : having(`"${message}`);
    return found.length === 1 ? found[0] : undefined;
  }

  /** An assertion is an `if`, a message and a `$finish`, of which only the message has the position. */
  private ofNeighbours(item: Item): Spelling | undefined {
    const decision =
      item.kind === 'decision' ? item : item.kind === 'task' ? item.arm?.decision : undefined;
    for (let around = decision, level = 0; around && level < 2; level++) {
      if (around.elseItem - around.firstItem > MOST_TASKS) break;
      const guarded = this.verilog.netlist.items.slice(around.firstItem, around.elseItem);
      if (guarded.some(({ kind }) => kind === 'write')) break;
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
