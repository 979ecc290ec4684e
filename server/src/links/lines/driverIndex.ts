import type { Site } from '../../hdl/site';
import { getOrCreate } from '../../support/collections';
import { positive, type Id, type Logic } from '../logic/logic';
import { SiteIndex } from '../names/siteIndex';
import type { Driver } from '../names/reading';

/** Up to this many connects are all compared with each line of their signal. */
const MOST_COMPARED = 32;
/** How many of the innermost conditions are looked up, of a connect and of a line. */
const NEAREST_CONDITIONS = 3;
const MOST_DEFAULTS = 4;

/**
 * The connects to one signal. A `switch` of a thousand cases has a thousand of them and as many
 * lines, so a line is compared only with those that share its value, a condition or a comment.
 */
export class DriverIndex {
  private byId?: Map<Id, Driver[]>;
  private bySite?: SiteIndex<Driver>;
  private defaults?: Driver[];

  constructor(
    private readonly logic: Logic,
    readonly all: readonly Driver[],
  ) {}

  get isSmall(): boolean {
    return this.all.length <= MOST_COMPARED;
  }

  /** In order. `conditions` are those around the line, outermost first. */
  near(value: Id, conditions: readonly Id[], named: readonly Site[]): Driver[] {
    const { logic, all } = this;
    const byId = (this.byId ??= this.indexById());
    const bySite = (this.bySite ??= this.indexBySite());
    const ids = [...conditions.slice(-NEAREST_CONDITIONS).reverse(), value].flatMap((id) => [
      positive(id),
      ...logic.cone(id).ids,
    ]);
    const lists = [
      ...named.map((site) => bySite.innermost(site)),
      ...ids.map((id) => byId.get(id) ?? []),
    ];
    const found = new Set(
      (this.defaults ??= all.filter((one) => one.conditions.length === 0).slice(-MOST_DEFAULTS)),
    );
    // What few connects share tells the most.
    for (const list of lists.sort((a, b) => a.length - b.length))
      for (const driver of list.slice(0, Math.max(0, MOST_COMPARED - found.size)))
        found.add(driver);
    if (found.size === this.defaults.length) return all.slice(-MOST_COMPARED);
    return [...found].sort((a, b) => a.order - b.order);
  }

  private indexById(): Map<Id, Driver[]> {
    const byId = new Map<Id, Driver[]>();
    for (const driver of this.all) {
      const own = [
        ...driver.conditions.slice(-NEAREST_CONDITIONS),
        ...(driver.value ? [driver.value] : []),
      ];
      for (const id of new Set(
        own.flatMap((one) => [positive(one.id), ...this.logic.cone(one.id).ids]),
      ))
        getOrCreate(byId, id, (): Driver[] => []).push(driver);
    }
    return byId;
  }

  private indexBySite(): SiteIndex<Driver> {
    const spans = this.all.flatMap((driver) => {
      const { site, branches } = driver.connect;
      return [site, ...branches.slice(-1).map(({ guard }) => guard.site)].map(
        (one) => [one, driver] as const,
      );
    });
    return new SiteIndex(spans);
  }
}
