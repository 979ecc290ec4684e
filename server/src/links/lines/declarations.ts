import { isImplicitPort } from '../../hdl/generators';
import type { Net, Write } from '../../hdl/verilog/netlist';
import { sitesOf } from '../names/owners';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import { lendersOf } from './lenders';
import type { RuleContext } from './ruleContext';
import { linkTemporary } from './temporaries';

/** The line that declares a port, a register or a wire. */
export function linkNet(rules: RuleContext, net: Net): Answer | undefined {
  const { comparison, wiring, pins } = rules;
  const { netlist, verilog } = wiring;
  const owners = wiring.owners.of(net);
  if (netlist.isPort(net.name)) {
    const port = comparison.port(owners, net.name);
    // The clock stands beside the fields of a `FlatIO`, and is none of them.
    return port?.lacks && isImplicitPort(net.name) ? undefined : port;
  }
  const spelt = shadowedBy(wiring, net.name);
  if (spelt) return rules.answer(spelt);
  const isMadeUp = verilog.isTemporary(net.name);
  const pin = netlist.pinOf(net.name);
  if (pin) return isMadeUp ? rules.answer(pin) : pins.wire(pin);

  const definition = netlist.definitionOf(net.name);
  const writes = netlist.writesTo(net.name);
  const last = writes.at(-1);
  const isOfMemory = net.role !== 'memory' && owners.some(({ part }) => part.kind === 'memory');
  const isDeclared = owners.some(
    ({ part, isSameKind }) =>
      isSameKind && part.kind !== 'port' && (part.kind !== 'memory' || !isOfMemory),
  );
  if (definition && (isMadeUp || !isDeclared)) return rules.answer(definition);
  if (last && isMadeUp) return linkNameless(rules, last);
  if (last && !isDeclared && isOfMemory) return rules.answer(writes[0]);
  if (last && owners.length === 0 && rules.asWritten) return rules.answerOfNeighbour(last);

  const declared = declarationOf(rules, net.name);
  // A register's line leads to its `val`, and then to the field that it is.
  const field = net.role === 'register' && declared ? comparison.port(owners, net.name) : undefined;
  if (!declared || !field || field.lacks) return declared;
  return {
    ...declared,
    related: [...relatedAs('declaration', field.best), ...(field.related ?? [])],
  };
}

/** A register or a wire that the Scala declares, and that got no name from it. */
function linkNameless(rules: RuleContext, write: Write): Answer | undefined {
  const best = rules.fragments.ofTemporary(write).flatMap(({ declaredAt }) => declaredAt ?? []);
  return best.length > 0 ? { best, role: 'declaration' } : linkTemporary(rules, write);
}

export function declarationOf(
  { comparison, wiring, driving }: RuleContext,
  name: string,
  lacks?: string,
): Answer | undefined {
  const { netlist, owners } = wiring;
  const found = owners.ofName(name);
  if (netlist.isPort(name)) {
    const port = comparison.port(found, name);
    return port && { ...port, lacks: lacks ?? port.lacks };
  }
  const writes = (): Write[] => netlist.writesTo(name).filter((one) => !driving.isResetValue(one));
  const own = sitesOf(
    driving.narrowed(
      found.filter(({ isSameKind }) => isSameKind),
      writes,
    ),
  );
  if (own.length > 0) return { best: own, role: 'declaration', lacks };
  const lenders = lendersOf(wiring, found);
  return lenders.length > 0 ? { best: lenders, role: 'statement', isLent: true } : undefined;
}

/** The signal whose value a name only spells out for the simulator. */
export function shadowedBy({ verilog, netlist, owners }: Wiring, name: string): Net | undefined {
  const spelt = netlist.nets.get(verilog.conventions.shadowOf(name) ?? '');
  return spelt && owners.ofName(name).every(({ rest }) => rest !== '') ? spelt : undefined;
}
