import { spend } from '../../support/budget';
import type { Assumptions } from '../logic/assumptions';
import { not, type Logic } from '../logic/logic';
import type { Condition, Reading, Source } from '../names/reading';
import type { Link } from './answer';
import type { OwnText } from './ownText';
import type { Row } from './uses';

const MOST_CANDIDATES = 400;

/** A statement or a `when` in which an expression may be written. */
export interface Candidate extends Link {
  readonly source: Source;
  readonly value?: Reading;
  /** The conditions around it. */
  readonly outer: readonly Condition[];
  readonly depth: number;
  /** It gives the row its value, or else reads the table. */
  isOfRow?: 'gives' | 'reads';
}

/** Goes back from a line's statements through the `val`s and the wires that left no name. */
export class Candidates {
  constructor(
    private readonly logic: Logic,
    private readonly ownOf: (value: Reading) => OwnText,
  ) {}

  from(roots: readonly Source[], known: Assumptions, row?: Row): Candidate[] {
    const candidates: Candidate[] = [];
    const seen = new Set<object>();
    const isNew = (one: object): boolean => seen.size < seen.add(one).size;
    const add = (source: Source, depth: number): void => {
      spend(1 + source.conditions.length);
      const { site, value, conditions } = source;
      const end = conditions.findIndex(({ id }) => known.truthOf(id) === false);
      if (end < 0)
        candidates.push({ site, role: 'statement', source, value, outer: conditions, depth });
      // A `when` is tested even where it fails.
      conditions.slice(0, end < 0 ? undefined : end + 1).forEach((condition, at) => {
        const { guard, isTaken } = condition.branch ?? {};
        if (!guard?.condition || !isNew(guard)) return;
        candidates.push({
          site: guard.site,
          role: 'condition',
          source,
          value: isTaken ? condition : { ...condition, id: not(condition.id) },
          outer: conditions.slice(0, at),
          depth,
        });
      });
    };
    for (const source of roots) add(source, 0);
    // Indexes may share an operand, so only the tables whose index is most like the row's count.
    let bestFit = 0;
    const addRow = (reader: Candidate, tables: OwnText['tables'], wanted: Row): void => {
      for (const { index, rowAt } of tables) {
        const fit = this.logic.likeness(index, wanted.index);
        if (fit === 0 || fit < bestFit) continue;
        if (fit > bestFit) for (const one of candidates) one.isOfRow = undefined;
        bestFit = fit;
        reader.isOfRow ??= 'reads';
        const first = candidates.length;
        for (const source of rowAt(wanted.number).sources?.() ?? []) add(source, reader.depth + 1);
        for (const one of candidates.slice(first))
          if (one.role === 'statement') one.isOfRow = 'gives';
      }
    };
    for (const candidate of candidates) {
      if (candidates.length > MOST_CANDIDATES) break;
      const { value, depth } = candidate;
      if (!value) continue;
      const { tables, named } = this.ownOf(value);
      if (row) addRow(candidate, tables, row);
      for (const { sources } of named)
        if (sources && isNew(sources)) for (const source of sources()) add(source, depth + 1);
    }
    return candidates;
  }
}
