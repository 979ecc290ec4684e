import { count } from '../../support/wording';
import type { Stretch, TimingRow } from './timing';

export function describeSlack({
  slack,
  isViolated,
}: Pick<TimingRow, 'slack' | 'isViolated'>): string {
  if (slack === null) return isViolated ? 'violated' : 'unconstrained';
  return isViolated && slack >= 0 ? `${slack} ns (violated)` : `${slack} ns`;
}

export function describeStretch({ cells, delay }: Stretch): string {
  return `${count(cells, 'cell')}, ${Number(delay.toPrecision(delay < 1 ? 2 : 3))} ns`;
}
