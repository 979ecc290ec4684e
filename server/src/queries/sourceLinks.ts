import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import type { WrittenLocator } from '../links/modules/comments';
import type { FileContext } from '../links/modules/fileContext';
import { scalaFileOf, today, type Original } from '../links/program/originals';
import {
  reverseLinksOf,
  type FirrtlPlace,
  type LinkedStatement,
} from '../links/reverse/reverseLinks';
import type { WitnessedLink } from '../links/witnesses/testimony';
import { getOrCreate } from '../support/collections';
import { breathe, Cancelled, type Cancellation } from '../support/pacing';
import type { Workspace } from '../workspace';
import type { Candidate } from './linkedModules';

/** How far a query goes in linking modules. */
export interface Patience {
  /** Without waiting for any: the comments answer, with the modules that are linked already. */
  readonly isQuick?: boolean;
  readonly cancellation?: Cancellation;
  readonly progressed?: (done: number, total: number) => void;
}

/** The lines of one generated file that are linked to a statement. */
export interface LinkedLines {
  readonly file: GeneratedFile;
  readonly lines: readonly number[];
  /** Those of `lines` that are guesses. */
  readonly doubted: ReadonlySet<number>;
  /** Those of `lines` whose best source is this statement. */
  readonly made: readonly number[];
  readonly isStale: boolean;
  /** The link of one of `lines`. */
  readonly linkOn: (line: number) => PlacedLink;
}

export type PlacedLink = Pick<WitnessedLink, 'site' | 'witness' | 'written' | 'original'>;

export interface ComparedModule {
  readonly path: string;
  readonly module: Module;
  readonly deadLines: ReadonlySet<number>;
}

interface Plan {
  /** Each module's definitions go together, so that it is read once. */
  readonly modules: readonly (readonly Candidate[])[];
  /** No module that may have links was left out. */
  readonly isWhole: boolean;
}

const LONGEST_STATEMENT = 2000;

/** Links into one source, gathered module by module for as long as anybody waits for them. */
export class SourceLinks {
  /** By today's line of the source. */
  readonly byLine = new Map<number, LinkedLines[]>();
  /** The FIRRTL modules that have been compared with their Verilog. */
  readonly compared: ComparedModule[] = [];
  /** What kept some modules from being linked, as sentences. */
  readonly obstacles = new Set<string>();
  /** Every module that may have links has been linked. */
  isWhole = false;
  private plan?: Promise<Plan>;
  private done = 0;
  private adding?: Promise<void>;

  constructor(
    private readonly workspace: Workspace,
    private readonly sourcePath: string,
    private readonly makePlan: () => Promise<Plan>,
  ) {}

  /** Throws `Cancelled` once its caller no longer waits. Another caller goes on from there. */
  async complete({ cancellation, progressed }: Patience): Promise<void> {
    const { modules, isWhole } = await (this.plan ??= this.makePlan());
    try {
      while (this.done < modules.length) {
        if (cancellation?.isCancellationRequested) throw new Cancelled();
        progressed?.(this.done, modules.length);
        await (this.adding ??= this.addAll(modules[this.done]).finally(() => {
          this.adding = undefined;
          this.done++;
        }));
      }
      this.isWhole = isWhole;
    } finally {
      this.workspace.linker.kept.flush();
    }
  }

  private async addAll(candidates: readonly Candidate[]): Promise<void> {
    for (const candidate of candidates) await this.add(candidate);
  }

  private async add({ file, module, definition }: Candidate): Promise<void> {
    const { linker, sources } = this.workspace;
    const source = await sources.load(this.sourcePath);
    if ('refusal' in source) return;
    const context = await linker.contextOf(file);
    const original =
      [...context.originals.all].find((one) => one.source.id === source.id) ??
      (await context.originals.load(this.sourcePath));
    if (!original) return;
    const { sections } = scalaFileOf(original);
    const named = sections.filter(
      ({ name, kind }) => name === definition.name && kind === definition.kind,
    );
    // It may have been renamed since.
    for (const section of named.length > 0 ? named : sections) {
      const { statements, firrtl, obstacle } = await reverseLinksOf(
        linker,
        context,
        module,
        original,
        section,
      );
      if (obstacle) this.obstacles.add(obstacle);
      if (firrtl) this.compared.push({ ...firrtl, deadLines: new Set(firrtl.deadLines) });
      for (const statement of statements) {
        this.place(context, module, original, statement);
        await breathe();
      }
    }
  }

  private place(
    { file, firrtl }: FileContext,
    { first: start }: Module,
    original: Original,
    { site, lines, doubted, related, twins }: LinkedStatement,
  ): void {
    const { line, freshness } = today(original, site.at);
    const others = new Set(related);
    const linked: LinkedLines = {
      file,
      lines: lines.map((own) => start + own),
      doubted: new Set(doubted.map((own) => start + own)),
      made: lines.filter((own) => !others.has(own)).map((own) => start + own),
      isStale: freshness === 'stale',
      linkOn(asked) {
        const written = writtenAt(firrtl, twins[asked - start]);
        return { site, original, written, witness: written ? 'firrtl' : 'run' };
      },
    };
    const text =
      site.end - site.start < LONGEST_STATEMENT
        ? original.text.text.slice(site.start, site.end)
        : '';
    // A connect answers from each of its lines; a block's lines are other statements.
    const isSplit = text.includes('\n') && !text.includes('{') && !linked.isStale;
    const ends = isSplit ? [site.start, site.end - 1].map((offset) => today(original, offset)) : [];
    const [first = line, last = line] = ends.every((end) => end.freshness !== 'stale')
      ? ends.map((end) => end.line)
      : [];
    for (let at = Math.min(line, first); at <= Math.max(line, last); at++)
      getOrCreate(this.byLine, at, (): LinkedLines[] => []).push(linked);
  }
}

function writtenAt(
  firrtl: readonly GeneratedFile[],
  place?: FirrtlPlace,
): WrittenLocator | undefined {
  if (!place) return undefined;
  const [file, line] = [firrtl[place[0]], place[1]];
  const locator = file.parse(line).locators.find(({ start }) => start === place[2]);
  return locator && { file, line, locator };
}
