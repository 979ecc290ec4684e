import type { Site } from '../../hdl/design';
import { bestBy } from '../../support/collections';
import type { Assumptions } from '../logic/assumptions';
import type { Id, Logic } from '../logic/logic';
import type { Driver } from '../names/wiring';

/** What a line of Verilog shows of the connect behind it. */
export interface Clues {
  readonly value: Id;
  /** The `if`s around it. */
  readonly known: Assumptions;
  readonly guards: readonly Id[];
  /** It is the signal's only line, and so holds all of its branches. */
  readonly isWhole: boolean;
  /** By its comment, or that of a temporary in it. */
  readonly names: (site: Site) => boolean;
  /** By the comments of the `if`s around it. */
  readonly guardsName: (site: Site) => boolean;
}

export interface Choice {
  /** The likeliest first. */
  readonly drivers: readonly Driver[];
  /** The line computes something else than they do. */
  readonly isContradicted: boolean;
}

/** Of the connects that drive a signal, those that one of its lines stands for. */
export function chooseDrivers(logic: Logic, all: readonly Driver[], clues: Clues): Choice {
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
    isContradicted: isWrong,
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
    const isKnown = (driver: Driver): number => Number(same.includes(driver));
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
  const merged = driving.filter(isMerged);
  const plausible = forwardFirst(
    driving.filter((driver) => !merged.includes(driver) && !isContradicted(driver)),
  );
  const scoreOf = (driver: Driver): number =>
    4 * Number(isNamed(driver)) + support(driver) + likeness(driver);
  const ordered = (drivers: readonly Driver[]): Driver[] =>
    drivers.toSorted((a, b) => scoreOf(b) - scoreOf(a) || b.order - a.order);
  if (merged.length > 0) {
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
    // Likeness is rough, so only a clear lead counts.
    return choice(ordered(bestBy(plausible, scoreOf, 0.2)));
  }
  const dontCare = live.filter((driver) => !driver.value);
  if (dontCare.length > 0 && (isFixed || driving.length === 0)) return choice(dontCare.slice(-1));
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
  if (all.length < 2) return [...all];
  const possible = all
    .map((driver) => ({ driver, given: known.with(driver.conditions.map(({ id }) => id)) }))
    .filter(({ given }) => given === known || !given.isImpossible);
  if (possible.length === 0) return [...all];
  const overrides = (later: Driver, earlier: Driver, given: Assumptions): boolean =>
    later.order > earlier.order &&
    later.isSure &&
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

/** How well a connect's `when`s go with the `if`s around a line. */
function supportOf(
  logic: Logic,
  { conditions }: Driver,
  { known, guards, guardsName }: Clues,
): number {
  let support = 0;
  for (const { id, branch } of conditions) {
    if (known.truthOf(id) !== undefined || guards.length === 0) continue;
    const isSeen =
      (branch && guardsName(branch.guard.site)) ||
      guards.some((guard) => logic.likeness(guard, id) > 0);
    if (!isSeen) support--;
  }
  return support;
}
