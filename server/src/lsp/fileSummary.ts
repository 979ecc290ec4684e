import { describeCounts, describeMatches } from '../queries/healthText';
import { GENERATE_AGAIN, type Health, type PathHealth } from '../queries/health';
import type { UnlocatedFile } from '../queries/unlocated';
import { fileNameOf } from '../support/paths';
import { count, listOf, printable } from '../support/wording';
import type { FileStatus } from './customProtocol';

const MOST_NAMED = 2;

function namesOf(paths: readonly Pick<PathHealth, 'path'>[]): string {
  const names = [...new Set(paths.map(({ path }) => fileNameOf(path) || 'its .fir'))];
  return names.length > MOST_NAMED ? count(names.length, 'source file') : listOf(names);
}

/** What is wrong with one written path of a generated file, and what to do. */
export function describeProblem(generated: string, health: PathHealth): string {
  const { path, state, reason, fix, kind, targets } = health;
  if (state === 'stale')
    return `${fileNameOf(generated)} is older than ${namesOf([health])}. Generate it again.${fix === GENERATE_AGAIN ? '' : ` ${fix}`}`;
  const what =
    state === 'ambiguous'
      ? `${targets.size} files are called ${fileNameOf(path)}, and fit equally well.`
      : kind === 'absent'
        ? `${fileNameOf(path)} was not found. ${reason}`
        : reason;
  return [what, fix].filter(Boolean).join(' ');
}

/** `problems` are the worst first. */
export function summaryOf(
  generated: string,
  health: Health,
  problems: readonly PathHealth[],
  unlocated?: UnlocatedFile,
): FileStatus['summary'] {
  if (unlocated) {
    const matches = describeMatches(unlocated);
    return {
      state: unlocated.matched > 0 ? 'fine' : 'incomplete',
      text: matches,
      detail: printable(`${fileNameOf(generated)} has no locators; ${matches}. ${unlocated.fix}`),
    };
  }
  const counts = `${count(health.locators, 'locator')}: ${describeCounts(health)}.`;
  const [worst] = problems;
  const changed = health.outOfDate.flatMap((file) => file.changed.map((path) => ({ path })));
  if (changed.length > 0 && worst?.state !== 'stale') {
    const detail = `${fileNameOf(generated)} is older than ${namesOf(changed)}. Jumps follow your edits. Generate it again to see their effect.`;
    return {
      state: 'outdated',
      text: printable(`Older than ${namesOf(changed)}`),
      detail: printable(detail),
    };
  }
  if (!worst) return { state: 'fine', text: 'Linked to its source', detail: counts };
  const alike = problems.filter(({ state }) => state === worst.state);
  const names = namesOf(alike);
  const text =
    worst.state === 'stale'
      ? `Older than ${names}`
      : worst.state === 'missing'
        ? `${names} not found`
        : `Several copies of ${names}`;
  return {
    state: worst.state === 'stale' ? 'outdated' : 'incomplete',
    text: printable(text),
    detail: printable(`${describeProblem(generated, worst)} ${counts}`),
  };
}
