import { siteKey, type Site } from '../../hdl/site';
import {
  isImplicitPort,
  isNamedAfterStatement,
  withoutExpressionSuffix,
} from '../../hdl/generators';
import { leavesOf } from '../../hdl/terms';
import type { NetTerm } from '../../hdl/verilog/expressions';
import { bestBy, groupBy } from '../../support/collections';
import { sitesOf, type Owner } from '../names/owners';
import type { Wiring } from '../names/wiring';

const MOST_FED = 64;

/** The statements that lent a signal its name: `sum_REG` was made by `val sum`, and `io_out_r` by a connect to `io.out`. */
export function lendersOf({ connects }: Wiring, owners: readonly Owner[]): Site[] {
  const touches = connects.driving(owners).filter(({ isReversed }) => !isReversed);
  // A connect of a constant makes nothing that would need a name.
  const making = bestBy(touches, ({ other }) =>
    Number(other !== undefined && other.kind !== 'constant'),
  );
  const nearest = bestBy(making, ({ suffix }) => -suffix.length);
  if (nearest.length > 0) return nearest.map(({ connect }) => connect.site);
  // `entry.data(i) := a + b` calls its sum `_entry_data_T`, after more than it drives.
  const ofElements = owners
    .filter(
      ({ part, rest }) =>
        /^(?:register|wire)$/.test(part.kind) && /[a-z]/.test(rest) && isNamedAfterStatement(rest),
    )
    .flatMap((owner) =>
      connects.drivingWithin({ ...owner, rest: withoutExpressionSuffix(owner.rest) }),
    )
    .filter(({ value }) => value !== undefined && value.kind !== 'constant');
  if (ofElements.length > 0) return [...new Set(ofElements.map(({ site }) => site))];
  const values = owners.filter(({ part }) => part.kind !== 'port');
  // A library names what it makes after the port or the instance that it was given.
  const calls = values.every(({ part }) => part.kind === 'instance')
    ? connects.drivingLoosely(owners)
    : [];
  return calls.length > 0 ? calls.map(({ connect }) => connect.site) : sitesOf(values);
}

/** The calls into a library that were given most of the signals that some values read. One of them made what has no name. */
export function callsFeeding(
  { connects, owners, netlist, verilog }: Wiring,
  values: readonly NetTerm[],
): Site[] {
  const names = new Set(
    verilog.conventions.keepsStatements
      ? values.flatMap((value) => leavesOf(value).map(({ name }) => name))
      : [],
  );
  const calls: Site[] = [];
  for (const name of names) {
    if (names.size > MOST_FED) break;
    const found = isImplicitPort(name) || verilog.isTemporary(name) ? [] : owners.ofName(name);
    const made = found.filter(({ part }) => part.kind === 'foreign');
    calls.push(
      ...(made.length > 0
        ? sitesOf(made)
        : connects.drivingLoosely(found).map(({ connect }) => connect.site)),
    );
    for (const write of found.length === 0 ? netlist.writesTo(name).slice(0, 2) : [])
      for (const leaf of leavesOf(write.value)) names.add(leaf.name);
  }
  return bestBy([...groupBy(calls, siteKey).values()], ({ length }) => length).map(
    ([site]) => site,
  );
}
