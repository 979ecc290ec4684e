import { isHdlPath } from '../locators/fileKinds';
import { groupBy } from '../support/collections';
import { count, formatNumber, listOf, printable } from '../support/wording';
import { GENERATE_AGAIN, type Counts, type Health, type PathHealth } from './health';
import type { UnlocatedFile } from './unlocated';

type Display = (path: string) => string;

const MOST_IN_A_SENTENCE = 3;

/** Paragraphs: the generated files that are out of date, the sources that were not found, and the sum. No source is in two. */
export function describeHealth(
  health: Health,
  unlocated: readonly UnlocatedFile[],
  display: Display,
): string[][] {
  const inState = (state: PathHealth['state']): PathHealth[] =>
    health.paths.filter((one) => one.state === state);
  return [
    health.outOfDate.length === 0 && health.found > 0 && !inState('missing').some(isUsers)
      ? ['No generated file is older than its Scala.']
      : [],
    ...describeOlder(health, display),
    ...describeUnlocated(unlocated, display),
    describeAmbiguous(inState('ambiguous'), display),
    ...describeMissing(inState('missing')),
    summarize(health, unlocated),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(printable));
}

const isUsers = ({ kind, path }: PathHealth): boolean =>
  kind !== 'library' && kind !== 'not-a-file' && !isHdlPath(path);

const indented = (lines: readonly string[]): string[] => lines.map((line) => `    ${line}`);

/** "Top.sv is older than Timer.scala." Longer lists get a line for each file. */
function olderThan(files: readonly string[], sources: readonly string[], advice: string): string[] {
  if (files.length === 0) return [];
  const verb = files.length === 1 ? 'is' : 'are';
  if (Math.max(files.length, sources.length) <= MOST_IN_A_SENTENCE)
    return [
      `${listOf(files)} ${verb} older than ${sources.length > 0 ? listOf(sources) : 'the same Scala'}. ${advice}`,
    ];
  if (sources.length === 1)
    return [
      `${count(files.length, 'generated file')} are older than ${sources[0]}. ${advice}`,
      ...indented(files),
    ];
  return [
    `${count(files.length, 'generated file')} ${verb} older than the Scala. ${advice}`,
    ...indented(files),
    ...(sources.length > 0 ? ['Edited since:', ...indented(sources)] : []),
  ];
}

function describeOlder({ outOfDate, paths }: Health, display: Display): string[][] {
  const sorted = (all: readonly string[]): string[] => [...new Set(all)].map(display).sort();
  const stale = outOfDate.filter(({ changed }) => changed.length > 0);
  const followed = outOfDate.filter(({ changed }) => changed.length === 0);
  const changed = sorted(stale.flatMap((file) => [...file.changed, ...file.moved]));
  const named = new Set([
    ...changed,
    ...paths.flatMap(({ state, targets }) => (state === 'ambiguous' ? sorted([...targets]) : [])),
  ]);
  const moved = sorted(followed.flatMap((file) => file.moved)).filter((one) => !named.has(one));
  const obstacles = paths.flatMap(({ state, fix }) =>
    state === 'stale' && fix && fix !== GENERATE_AGAIN ? fix : [],
  );
  return [
    [
      ...olderThan(
        stale.map(({ path }) => display(path)),
        changed,
        `Generate ${stale.length === 1 ? 'it' : 'them'} again.`,
      ),
      ...new Set(obstacles),
    ],
    olderThan(
      followed.map(({ path }) => display(path)),
      moved,
      'Its lines have only moved, and jumps follow them.',
    ),
  ];
}

function describeAmbiguous(paths: readonly PathHealth[], display: Display): string[] {
  const rivals = new Set(paths.map(({ targets }) => [...targets].map(display).join('\n')));
  if (rivals.size === 0) return [];
  return [
    ...[...rivals].flatMap((files) => [
      'The HDL may come from any one of these:',
      ...indented(files.split('\n')),
    ]),
    paths[0].fix ?? '',
  ];
}

/** Files that one step brings back stand together, above that step. */
function describeMissing(paths: readonly PathHealth[]): string[][] {
  const groups = groupBy(paths, ({ kind, fix, command, searched }) =>
    JSON.stringify([kind, fix, command, searched]),
  );
  return [...groups.values()].map((group) => {
    const [{ fix, command, searched }] = group;
    const what = searched
      ? [
          `Not found under ${searched.join(', ')}:`,
          ...indented(
            group.map(({ path }) => path || 'the .fir that the Verilog was compiled from'),
          ),
        ]
      : joinAlike([...new Set(group.map(({ reason = '' }) => reason))]);
    return [...what, ...(fix ? [fix] : []), ...indented(command ? [command] : [])];
  });
}

/** "A is part of X" and "B is part of X" give "A and B are part of X". */
function joinAlike(sentences: readonly string[]): string[] {
  const subjectOf = (sentence: string): string =>
    /^\S+(?= is (?:probably )?part of )/.exec(sentence)?.[0] ?? '';
  return [...groupBy(sentences, (one) => one.slice(subjectOf(one).length))].map(([rest, alike]) =>
    alike.length === 1
      ? alike[0]
      : `${listOf(alike.map(subjectOf))} are${rest.slice(' is'.length)}`,
  );
}

function describeUnlocated(files: readonly UnlocatedFile[], display: Display): string[][] {
  return [...groupBy(files, ({ fix }) => fix)].map(([fix, group]) => [
    ...group.map((file) => `${display(file.path)}: no locators; ${describeMatches(file)}`),
    fix,
  ]);
}

export function describeMatches({
  matched,
  modules,
}: Pick<UnlocatedFile, 'matched' | 'modules'>): string {
  return `${formatNumber(matched)} of ${count(modules, 'module')} matched by name`;
}

function summarize(health: Health, unlocated: readonly UnlocatedFile[]): string[] {
  const { files, locators } = health;
  if (locators === 0)
    return unlocated.length > 0
      ? []
      : ['No file here has locators, and no module was matched to a Scala class.'];
  const isHarmless =
    health.found > 0 &&
    health.missing > 0 &&
    !health.paths.some((one) => one.missing > 0 && isUsers(one));
  const comfort = isHarmless
    ? ' Those not found are outside your Scala, and jumps to it work without them.'
    : '';
  return [
    `Checked ${count(locators, 'locator')} in ${count(files, 'file')}: ${describeCounts(health)}.${comfort}`,
  ];
}

export function describeCounts({ found, ambiguous, missing, moved, stale }: Counts): string {
  const parts = (all: [number, string][]): string =>
    all
      .flatMap(([value, words]) => (value > 0 ? `${formatNumber(value)} ${words}` : []))
      .join(', ');
  const edits = parts([
    [moved, 'on lines that moved'],
    [stale, 'out of date'],
  ]);
  const files = parts([
    [found, 'found'],
    [ambiguous, 'with several files to pick from'],
    [missing, 'not found'],
  ]);
  return edits ? `${files}; ${edits}` : files;
}
