import { spend } from '../../support/budget';
import { bestBy } from '../../support/collections';
import type { Assumptions } from '../logic/assumptions';
import type { Id, Logic } from '../logic/logic';
import type { Driver } from '../names/reading';
import { chooseAsWritten } from './chooseAsWritten';
import { CLEAR_LEAD, type Choice, type Clues } from './clues';

/** Looking for overrides takes the square of their number. A line that holds more stands for all of them. */
const MOST_WEIGHED = 128;
/** An entry of the line's comment outweighs a few `when`s that were not seen, and any likeness. */
const NAMED_WEIGHT = 4;

/**
 * Of the connects that drive a signal, those that one of its lines stands for. The `loose` ones may
 * drive it under another name, and count where they alone have the line's value.
 */
export function chooseDrivers(
  logic: Logic,
  all: readonly Driver[],
  loose: readonly Driver[],
  clues: Clues,
): Choice {
  const { value, known, names } = clues;
  const choose = clues.isAsWritten ? chooseAsWritten : chooseAmong;
  const choice: Choice = all.length > 0 ? choose(logic, all, clues) : { drivers: [] };
  const isSame = (driver: Driver): boolean => driver.value?.id === value;
  const possible = loose.filter(
    ({ conditions }) => !known.with(conditions.map(({ id }) => id)).isImpossible,
  );
  if (possible.length === 0 || choice.isAligned || choice.drivers.some(isSame)) return choice;
  const same = possible.filter(isSame).reverse();
  const isFixed = logic.isConstant(value);
  // Any field may be given the same constant.
  if (same.length > 0 && !isFixed) return { drivers: same };
  const isShown = (driver: Driver): boolean =>
    names(driver.connect.site) ||
    (driver.value !== undefined && logic.likeness(driver.value.id, value) > 0);
  const isOpen = choice.drivers.length === 0 || (clues.isAsWritten && choice.doubt !== undefined);
  if (!isOpen && (choice.drivers.some(isShown) || (isFixed && same.length === 0 && !choice.doubt)))
    return choice;
  const alike = same.length > 0 ? same : possible.filter(isShown);
  if (isOpen) {
    const likeness = (driver: Driver): number =>
      driver.value ? logic.likeness(driver.value.id, value) : 0;
    const drivers = alike.length > 0 ? bestBy(alike, likeness, CLEAR_LEAD) : possible;
    const isOnly =
      all.length === 0 &&
      drivers.every(({ connect }) => connect.site.at === drivers[0].connect.site.at);
    return {
      drivers,
      doubt: isOnly && clues.isAsWritten ? undefined : 'unfollowed',
      isByDefault: alike.length === 0,
    };
  }
  if (alike.length > 0) return { drivers: alike, doubt: 'unfollowed' };
  return { ...choice, doubt: choice.doubt ?? 'unfollowed' };
}

function chooseAmong(logic: Logic, all: readonly Driver[], clues: Clues): Choice {
  const { value, known, names } = clues;
  const live = liveAmong(all, known);
  const driving = live.filter((driver) => driver.value);
  const openConditions = ({ conditions }: Driver): Id[] =>
    conditions.map(({ id }) => id).filter((id) => known.truthOf(id) === undefined);
  const isContradicted = (driver: Driver): boolean =>
    driver.value !== undefined && logic.contradicts(driver.value.id, value);
  const isNamed = ({ connect }: Driver): boolean => names(connect.site);
  const support = (driver: Driver): number => supportOf(logic, driver, clues);
  const choice = (drivers: readonly Driver[], isWrong = false): Choice => ({
    drivers,
    doubt: isWrong ? 'contradicted' : undefined,
  });
  // A read of one's own output looks like a connect that flows back.
  const forwardFirst = (drivers: readonly Driver[]): Driver[] =>
    bestBy(drivers, ({ isReversed, connect }) =>
      Number(!isReversed || connect.direction !== 'mostly'),
    );

  const isFixed = logic.isConstant(value);
  const same = driving.filter((driver) => driver.value?.id === value);
  const mayBeSame = driving.filter((driver) => isFixed && isOpenConstant(logic, driver.value?.id));
  if (same.length > 0 || mayBeSame.length > 0) {
    const likeliest = bestBy(forwardFirst([...mayBeSame, ...same]), support);
    const isKnown = (driver: Driver): number => Number(driver.value?.id === value);
    return choice(likeliest.sort((a, b) => isKnown(a) - isKnown(b) || a.order - b.order).reverse());
  }

  const likeness = (driver: Driver): number =>
    driver.value ? logic.likeness(driver.value.id, value) : 0;
  const isMerged = (driver: Driver): boolean =>
    !isFixed &&
    openConditions(driver).some(
      (id) =>
        clues.isWhole ||
        logic.likeness(id, value) > 0 ||
        (!logic.cone(id).isWhole && /mux|index|and/.test(logic.node(value).operator)),
    );
  const merged = new Set(driving.filter(isMerged));
  const plausible = forwardFirst(
    driving.filter((driver) => !merged.has(driver) && !isContradicted(driver)),
  );
  const scoreOf = (driver: Driver): number =>
    NAMED_WEIGHT * Number(isNamed(driver)) + support(driver) + likeness(driver);
  const ordered = (drivers: readonly Driver[]): Driver[] =>
    drivers
      .map((driver) => ({ driver, score: scoreOf(driver) }))
      .sort((a, b) => b.score - a.score || b.driver.order - a.driver.order)
      .map(({ driver }) => driver);
  if (merged.size > 0) {
    // What the branches override is in the line too, whatever its value.
    const defaults = driving.filter(
      (driver) => openConditions(driver).length === 0 && !driver.isReversed,
    );
    const fitting = defaults.filter((driver) => plausible.includes(driver));
    return choice(
      ordered([...merged, ...bestBy(fitting.length > 0 ? fitting : defaults, likeness)]),
    );
  }
  if (plausible.length > 0) {
    return choice(ordered(bestBy(plausible, scoreOf, CLEAR_LEAD)));
  }
  const dontCare = live.filter((driver) => !driver.value);
  // The compiler gives what nobody cares for a constant, and never a signal.
  if (dontCare.length > 0 && (isFixed || driving.length === 0))
    return choice(dontCare.slice(-1), !isFixed);
  const named = driving.filter(isNamed);
  return named.length > 0 ? choice(ordered(named)) : choice(ordered(driving), true);
}

function isOpenConstant(logic: Logic, id?: Id): boolean {
  if (id === undefined) return false;
  const { operator, operands, value } = logic.node(id);
  return operator === 'constant'
    ? value === undefined
    : operator === 'unknown' && operands.length === 0;
}

/** Without those that cannot take effect here, and those that a later one overrides. */
function liveAmong(all: readonly Driver[], known: Assumptions): Driver[] {
  if (all.length < 2 || all.length > MOST_WEIGHED) return [...all];
  spend(all.length ** 2);
  const possible = all
    .map((driver) => ({ driver, given: known.with(driver.conditions.map(({ id }) => id)) }))
    .filter(({ given }) => given === known || !given.isImpossible);
  if (possible.length === 0) return [...all];
  const overrides = (later: Driver, earlier: Driver, given: Assumptions): boolean =>
    later.order > earlier.order &&
    later.isSure &&
    !driveNamesakes(later, earlier) &&
    !later.isReversed &&
    later.connect.direction !== 'both' &&
    later.connect.provisos.every((proviso, at) => proviso === earlier.connect.provisos[at]) &&
    later.conditions.every(({ id }) => given.truthOf(id));
  return possible
    .filter(
      ({ driver, given }) => !possible.some((later) => overrides(later.driver, driver, given)),
    )
    .map(({ driver }) => driver);
}

/** They are connects to two `val`s of one name, of which the line's signal is either. */
function driveNamesakes(
  { connect: { sink: one } }: Driver,
  { connect: { sink: other }, isReversed }: Driver,
): boolean {
  return (
    !isReversed &&
    one.kind === 'signal' &&
    other.kind === 'signal' &&
    one.part !== other.part &&
    one.part.kind === other.part.kind &&
    /^(?:instance|register|wire)$/.test(one.part.kind)
  );
}

/** How well a connect's `when`s go with the `if`s around a line. */
function supportOf(
  logic: Logic,
  { conditions }: Driver,
  { known, levels, guardsName }: Clues,
): number {
  let support = 0;
  for (const { id, branch } of conditions) {
    if (known.truthOf(id) !== undefined || levels.length === 0) continue;
    const isSeen =
      (branch && guardsName(branch.guard.site)) ||
      levels.some((level) => logic.likeness(level.id, id) > 0);
    if (!isSeen) support--;
  }
  return support;
}
