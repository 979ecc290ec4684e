import { groupBy } from '../support/collections';
import { count, formatNumber, printable } from '../support/wording';
import { COUNT_NAMES, type Counts, type Health, type PathHealth } from './health';
import type { UnlocatedFile } from './unlocated';

export function summarize(health: Health): string {
  const total = `${count(health.locators, 'locator')} in ${count(health.files, 'file')}`;
  return health.locators > 0 ? `${total}: ${describeCounts(health)}` : total;
}

export function describePath(health: PathHealth, display: (path: string) => string): string[] {
  const { path, targets, reason, fix, command } = health;
  const elsewhere = [...targets].map(display).filter((target) => target !== path);
  const details = [
    ...elsewhere.map((target) => `in ${target}`),
    reason,
    fix && [fix, command].filter(Boolean).join(' '),
  ];
  return [
    `${path || '(unnamed .fir)'}: ${describeCounts(health)}`,
    ...details.filter(Boolean).map((detail) => `    ${detail}`),
  ].map(printable);
}

/** The files, and under them each way to get their locators back. */
export function describeUnlocated(
  files: readonly UnlocatedFile[],
  display: (path: string) => string,
): string[] {
  return [...groupBy(files, ({ fix }) => fix)].flatMap(([fix, group]) => [
    ...group.map((file) =>
      printable(`${display(file.path)}: no locators; ${describeMatches(file)}`),
    ),
    `    ${fix}`,
  ]);
}

function describeMatches({ matched, modules }: UnlocatedFile): string {
  return `${formatNumber(matched)} of ${count(modules, 'module')} matched by name`;
}

function describeCounts(counts: Counts): string {
  return COUNT_NAMES.filter((name) => counts[name] > 0)
    .map((name) => `${formatNumber(counts[name])} ${name}`)
    .join(', ');
}
