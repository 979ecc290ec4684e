import { alternativesOf, type Branch, type DesignTerm, type Part } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { leavesOf } from '../../hdl/terms';
import { groupBy } from '../../support/collections';
import type { Wiring } from '../names/wiring';

/** The statements of a FIRRTL module on which nothing that is left in the Verilog depends. */
export function deadStatements({ design, netlist, owners }: Wiring): Site[] {
  const live = new Set<Part>();
  const liveSites = new Set<Site>();
  const reach = (term?: DesignTerm): void => {
    for (const { part, steps } of term ? leavesOf(term) : []) {
      live.add(part);
      for (const step of steps) if (typeof step !== 'string') reach(step.hardware);
    }
  };
  const reachGuards = (branches: readonly Branch[]): void => {
    for (const { guard } of branches)
      if (liveSites.size < liveSites.add(guard.site).size) reach(guard.condition);
  };
  for (const item of [...netlist.nets.values(), ...netlist.cells.values()])
    for (const { part } of owners.of(item)) live.add(part);
  for (const { branches, operands } of design.effects) {
    reachGuards(branches);
    operands.forEach(reach);
  }

  // A connect of Bundles may drive fields of either side.
  const ends = design.connects.flatMap((connect) =>
    [connect.sink, connect.value].flatMap((side, at) =>
      alternativesOf(side)
        .filter(({ part }) => at === 0 || part.kind === 'instance' || part.kind === 'port')
        .map(({ part }) => ({ part, connect, at })),
    ),
  );
  const byPart = groupBy(
    ends.filter(
      ({ at, connect }) => at === 0 || alternativesOf(connect.sink)[0]?.part.kind === 'wire',
    ),
    ({ part }) => part,
  );
  for (const part of live) {
    if (part.site) liveSites.add(part.site);
    reach(part.value);
    for (const { connect } of byPart.get(part) ?? []) {
      liveSites.add(connect.site);
      [connect.sink, connect.value].forEach(reach);
      reachGuards(connect.branches);
    }
  }
  const all = [
    ...design.parts.flatMap(({ site }) => site ?? []),
    ...design.connects.map(({ site }) => site),
    ...design.guards.map(({ site }) => site),
  ];
  return all.filter((site) => !liveSites.has(site));
}
