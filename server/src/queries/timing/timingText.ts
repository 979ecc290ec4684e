import { count } from '../../support/wording';
import type { Stretch } from './timing';

export function describeSlack(slack: number | null): string {
  return slack === null ? 'unconstrained' : `${slack} ns`;
}

export function describeStretch({ cells, delay }: Stretch): string {
  return `${count(cells, 'cell')}, ${Number(delay.toPrecision(delay < 1 ? 2 : 3))} ns`;
}
