import type { GeneratedFile } from '../index/generatedFile';
import type { Verdict } from '../sources/choosing/verdicts';
import { isFlawless } from '../sources/fitting/fit';
import { matchesFor, place, statusOf } from '../sources/placing/placement';
import type { Problem } from '../sources/problems';
import type { Source } from '../sources/texts/source';
import { compareText, getOrCreate, keptFor } from '../support/collections';
import { blankScalaComments } from '../scala/syntax/comments';
import { SourceText } from '../sources/texts/sourceText';
import { hashOf } from '../support/cacheFolder';
import { breathe } from '../support/pacing';
import type { Workspace } from '../workspace';

export const COUNT_NAMES = ['found', 'ambiguous', 'missing', 'moved', 'stale'] as const;

/** Of locators. Each is found, ambiguous or missing; some of the first two are moved or stale. */
export type Counts = Record<'locators' | (typeof COUNT_NAMES)[number], number>;

/** The worst that is true of any of a path's locators. */
export type State = (typeof COUNT_NAMES)[number];

export interface PathHealth extends Counts {
  readonly path: string;
  state: State;
  /** The files that it leads to. */
  readonly targets: Set<string>;
  /** Namesakes that the evidence speaks against. */
  guesses: readonly string[];
  kind?: Problem['kind'];
  reason?: string;
  fix?: string;
  command?: string;
  searched?: readonly string[];
  /** The first locator in that state. */
  example?: { readonly file: GeneratedFile; readonly position: number };
}

/** A generated file whose sources were edited after it was made. */
export interface OlderFile {
  readonly path: string;
  /** Those whose code has changed. */
  readonly changed: string[];
  /** Those in which only comments and blank lines have. */
  readonly moved: string[];
}

export interface Health extends Counts {
  readonly files: number;
  readonly outOfDate: readonly OlderFile[];
  /** The worst first. */
  readonly paths: readonly PathHealth[];
}

export const GENERATE_AGAIN = 'Generate the HDL again.';

const SEVERITY: Record<State, number> = { found: 0, moved: 1, ambiguous: 2, missing: 3, stale: 4 };

type Edited = Record<'stale' | 'moved', Set<string>>;

function noCounts(): Counts {
  return { locators: 0, found: 0, ambiguous: 0, missing: 0, moved: 0, stale: 0 };
}

/** Adds up the health of generated files, which may come in any order. */
export class HealthSurvey {
  private readonly byPath = new Map<string, PathHealth>();
  private readonly outOfDate: OlderFile[] = [];
  private files = 0;

  add(file: GeneratedFile, verdicts: readonly Verdict[]): void {
    if (file.locatorCount > 0) this.files++;
    const edited: Edited = { stale: new Set(), moved: new Set() };
    verdicts.forEach((verdict, pathId) => {
      const path = file.paths[pathId];
      const health = getOrCreate(this.byPath, path, (): PathHealth => ({
        path,
        state: 'found',
        ...noCounts(),
        targets: new Set(),
        guesses: [],
      }));
      tally(health, edited, file, pathId, verdict);
    });
    const [changed, moved] = [
      [...edited.stale],
      [...edited.moved].filter((one) => !edited.stale.has(one)),
    ];
    if (changed.length + moved.length > 0)
      this.outOfDate.push({ path: file.path, changed: changed.sort(), moved: moved.sort() });
  }

  result(): Health {
    const paths = [...this.byPath.values()]
      .map((path) => ({ ...path, targets: new Set([...path.targets].sort()) }))
      .sort((a, b) => SEVERITY[b.state] - SEVERITY[a.state] || compareText(a.path, b.path));
    const totals = noCounts();
    for (const path of paths) {
      for (const name of ['locators', ...COUNT_NAMES] as const) totals[name] += path[name];
    }
    const outOfDate = this.outOfDate.toSorted((a, b) => compareText(a.path, b.path));
    return { files: this.files, ...totals, outOfDate, paths };
  }
}

export async function healthOf(
  { resolver }: Workspace,
  files: readonly GeneratedFile[],
): Promise<Health> {
  const survey = new HealthSurvey();
  for (const file of files) {
    survey.add(
      file,
      await Promise.all(file.paths.map((_, pathId) => resolver.verdictOn(file, pathId))),
    );
    await breathe();
  }
  return survey.result();
}

/** `<stdin>` and notebook cells are missing for good: nothing that a user does can find them. */
export function needsAttention({ missing, stale, kind }: PathHealth): boolean {
  return stale > 0 || (missing > 0 && kind !== 'not-a-file');
}

const codeHashOf = keptFor((text: SourceText) =>
  hashOf((text.isScala ? blankScalaComments(text.text) : text.text).replace(/\s+/g, '')),
);

/** A library's file goes by its jar, because it may not have been extracted. */
function nameOf({ library, id, path }: Source): string {
  return library ? id : path;
}

function tally(
  health: PathHealth,
  edited: Edited,
  file: GeneratedFile,
  pathId: number,
  verdict: Verdict,
): void {
  const { table } = file;
  const [first, end] = [table.firstPosition(pathId), table.firstPosition(pathId + 1)];
  const note = (state: State, position: number, detail?: string): void => {
    const worsens = SEVERITY[state] - SEVERITY[health.state];
    if (worsens < 0 || (worsens === 0 && file.path >= (health.example?.file.path ?? ''))) return;
    const guesses = verdict.guesses?.map(({ source }) => nameOf(source)) ?? [];
    Object.assign(
      health,
      { state, guesses, example: { file, position } },
      explain(state, verdict, detail),
    );
  };
  health.locators += table.useCount(first, end);
  for (const { source, baseline } of verdict.matches) {
    health.targets.add(nameOf(source));
    // The statement that was edited may be one that no locator names.
    if (
      baseline &&
      verdict.matches.length === 1 &&
      source.text instanceof SourceText &&
      codeHashOf(baseline.text) !== codeHashOf(source.text)
    )
      edited.stale.add(nameOf(source));
  }

  const [best] = verdict.matches;
  const isUniform =
    !best ||
    (!verdict.isShared &&
      !best.baseline &&
      isFlawless(best.fit) &&
      best.fit.positions === end - first);
  if (isUniform) {
    const status = statusOf(verdict.matches.length);
    health[status] += table.useCount(first, end);
    return note(status, first);
  }
  for (let position = first; position < end; position++) {
    const written = table.position(position);
    const uses = table.useCount(position, position + 1);
    const matches = matchesFor(verdict, written, table.hint(position));
    const status = statusOf(matches.length);
    health[status] += uses;
    note(status, position);
    const target = matches.length > 0 ? place(matches[0], written, verdict.isShared) : undefined;
    if (target?.freshness !== 'moved' && target?.freshness !== 'stale') continue;
    health[target.freshness] += uses;
    edited[target.freshness].add(nameOf(target.source));
    note(target.freshness, position, matches[0].baseline?.origin);
  }
}

type Explanation = Pick<PathHealth, 'kind' | 'reason' | 'fix' | 'command' | 'searched'>;

function explain(state: State, verdict: Verdict, origin?: string): Explanation {
  const none = {
    kind: undefined,
    reason: undefined,
    fix: undefined,
    command: undefined,
    searched: undefined,
  };
  switch (state) {
    case 'missing':
      return { ...none, ...verdict.problem?.() };
    case 'ambiguous':
      return {
        ...none,
        reason: `${verdict.matches.length} files of this name fit equally well.`,
        fix: 'Pick one in Jump to Source, or map the path in hdlLocator.pathMappings.',
      };
    case 'moved':
      return {
        ...none,
        reason: `The source was edited; its lines are followed from where they were ${origin}.`,
      };
    default: {
      const detail = origin
        ? 'some lines were deleted or rewritten'
        : 'no earlier version that fits was found';
      return {
        ...none,
        reason: `The source has changed since the HDL was generated: ${detail}.`,
        fix: verdict.matches[0].historyProblem ?? GENERATE_AGAIN,
      };
    }
  }
}
