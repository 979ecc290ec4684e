import { spend } from '../../support/budget';
import { bestBy } from '../../support/collections';
import type { Logic } from '../logic/logic';
import type { Condition, Driver } from '../names/reading';
import { CLEAR_LEAD, type Choice, type Clues, type Level } from './clues';

/** Only so many of the branches that a chain has skipped are known on both sides. */
const MOST_LEVELS = 32;

// What speaks for a connect, and against it.
const SAME_CONDITION = 2;
const SPELLED_CONDITION = 1.5;
const FALSE_CONDITION = -6;
const OTHER_DEPTH = -3;
const SAME_VALUE = 3;
const OTHER_VALUE = -3;

/** The conditions of a connect that have an `if` or a label of their own, outermost first. */
export function levelsOf({ conditions }: Driver): Condition[] {
  return conditions.filter(
    ({ branch }) => !branch || (branch.guard.condition ?? branch.guard.switchSite),
  );
}

/**
 * For a generator that merges nothing: the connect whose `when`s are the line's `if`s, one for one,
 * and whose value is the line's.
 */
export function chooseAsWritten(
  logic: Logic,
  all: readonly Driver[],
  { value, known, levels, names }: Clues,
): Choice {
  const depthOff = (driver: Driver): number =>
    Math.abs(Math.min(levelsOf(driver).length, MOST_LEVELS) - Math.min(levels.length, MOST_LEVELS));
  const isRuledOut = ({ id }: Condition): boolean => known.truthOf(id) === false;
  const isOther = ({ value: own, connect }: Driver): boolean =>
    own !== undefined && !connect.bits && logic.contradicts(own.id, value);
  const scoreOfLevel = (own: Condition, level?: Level): number => {
    if (isRuledOut(own)) return FALSE_CONDITION;
    if (own.id === level?.id || (own.branch?.guard.condition && known.truthOf(own.id)))
      return SAME_CONDITION;
    if (!level) return 0;
    // The other side of the same `when` has the same name and the same likeness.
    const isSameSide = own.branch?.isTaken === level.isTaken;
    const isSpelled = own.branch !== undefined && level.spells(own.branch.guard.site);
    return (
      (isSameSide ? 1 : -1) *
      (isSpelled ? SPELLED_CONDITION : (1 + logic.likeness(own.id, level.id)) / 2)
    );
  };
  const scoreOf = (driver: Driver): number => {
    const own = levelsOf(driver).slice(-MOST_LEVELS);
    spend(own.length);
    const conditions = own.reduce(
      (sum, one, at) => sum + scoreOfLevel(one, levels[levels.length - own.length + at]),
      0,
    );
    const id = driver.value?.id;
    const likeness = id === undefined ? 0 : 2 * logic.likeness(id, value);
    const ofValue = id === value ? SAME_VALUE : isOther(driver) ? OTHER_VALUE : likeness;
    // A read of one's own output looks like a connect that flows back.
    const isDoubtful = driver.isReversed && driver.connect.direction === 'mostly';
    return (
      conditions +
      OTHER_DEPTH * depthOff(driver) +
      ofValue -
      Number(isDoubtful) +
      SAME_VALUE * Number(names(driver.connect.site))
    );
  };
  const drivers = bestBy(all, scoreOf, CLEAR_LEAD).sort((a, b) => a.order - b.order);
  const [best] = drivers;
  const isWrong =
    best.conditions.some(isRuledOut) ||
    isOther(best) ||
    (depthOff(best) > 0 && best.value?.id !== value);
  return {
    drivers,
    doubt: isWrong ? 'contradicted' : undefined,
    isAligned: !isWrong && depthOff(best) === 0,
  };
}
