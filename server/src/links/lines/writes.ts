import { holds } from '../../hdl/site';
import type { Pin, Write } from '../../hdl/verilog/netlist';
import { sitesOf, type Owner } from '../names/owners';
import type { Wiring } from '../names/wiring';
import { merged, relatedAs, type Answer } from './answer';
import { declarationOf, shadowedBy } from './declarations';
import { foldedInto } from './driving';
import { callsFeeding } from './lenders';
import type { RuleContext } from './ruleContext';
import { linkTemporary } from './temporaries';

const MOST_BRANCHES = 16;
const MOST_COPIES = 24;

export function linkPin(rules: RuleContext, pin: Pin): Answer | undefined {
  const {
    pins,
    wiring: { netlist },
  } = rules;
  const ofMemory = pins.memory(pin);
  if (ofMemory) return ofMemory;
  if (netlist.isOutput(pin)) return pins.output(pin);
  // The Scala compiler and SpinalHDL connect a wire of the pin's name, and assign it further down.
  const wire =
    pin.value?.kind === 'net' && netlist.pinOf(pin.value.name) === pin ? pin.value.name : '';
  const writes = netlist.writesTo(wire).slice(-MOST_BRANCHES).reverse();
  return writes.length > 0
    ? merged(writes.map((write) => rules.answer(write)))
    : pins.input(pin, pin);
}

/** An `assign`, or a write within an `always`. */
export function linkWrite(rules: RuleContext, write: Write): Answer | undefined {
  const { wiring, driving } = rules;
  const { netlist, verilog } = wiring;
  const { target } = write;
  const isMadeUp = verilog.isTemporary(target);
  if (write.timing === 'start') return isMadeUp ? undefined : declarationOf(rules, target);
  if (driving.isResetValue(write)) {
    const net = netlist.nets.get(target);
    return isMadeUp ? net && rules.answerOfNeighbour(net) : declarationOf(rules, target);
  }
  const spelt = shadowedBy(wiring, target);
  if (spelt) return rules.answer(spelt);
  const pin = netlist.pinOf(target);
  if (pin) return rules.pins.input(pin, write);
  const owners = driving.ownersOf(write);
  if (isCarriedOn(wiring, write, owners)) return { best: sitesOf(owners), role: 'declaration' };
  const memories = owners.filter(({ part }) => part.kind === 'memory');
  if (memories.length > 0 && (!isMadeUp || rules.asWritten))
    return linkAccess(rules, write, memories);
  return isMadeUp ? linkTemporary(rules, write) : linkNamed(rules, write, owners);
}

function linkNamed(rules: RuleContext, write: Write, owners: readonly Owner[]): Answer | undefined {
  const { wiring, driving } = rules;
  const own = owners.filter(({ isSameKind }) => isSameKind);
  const [nodes, ofLibrary] = (['node', 'foreign'] as const).map((kind) =>
    own.filter(({ part }) => part.kind === kind),
  );
  const hasOwnValue = sitesOf(ofLibrary).length + nodes.length > 0;
  const driven =
    own.length > 0 && !(hasOwnValue && isNoConnects(rules, write))
      ? driving.answer(write)
      : undefined;
  if (driven) return withProbed(wiring, driven, write, own);
  if (nodes.length > 0) {
    const values = nodes.flatMap(({ part }) => (part.value ? wiring.read(part.value) : []));
    // A helper's `val`s get the name of the one that calls it in front, and the comment knows which.
    const names = wiring.commentsOn([write]);
    const isInHelper =
      nodes.every(({ part, rest }) => rest !== '' && !names(part.site)) &&
      rules.comparison.namesUnknownCode(write);
    const operator = nodes.length > 1 ? rules.comparison.operatorOf(write) : undefined;
    const computing = sitesOf(nodes).filter((site) => operator && holds(site, operator));
    return {
      best: computing.length > 0 ? computing : sitesOf(nodes),
      role: 'statement',
      doubt: isInHelper ? 'inHelper' : undefined,
      related: relatedAs('folded', foldedInto(values)),
    };
  }
  const feeding = owners.length === 0 ? callsFeeding(wiring, [write.value]) : [];
  if (feeding.length > 0) return { best: feeding, role: 'statement', doubt: 'inHelper' };
  if (own.length === 0 && wiring.netlist.nets.get(write.target)?.role === 'wire')
    return linkTemporary(rules, write);
  if (hasOwnValue) return { best: sitesOf(ofLibrary), role: 'statement' };
  return declarationOf(rules, write.target, `connect to ${write.target}`);
}

/** A library drives its own signals too, beside the user's connects to them. */
function isNoConnects({ driving, wiring, asWritten }: RuleContext, write: Write): boolean {
  const { doubt, isByDefault = false, drivers } = driving.choose(write);
  const isRegister = wiring.netlist.nets.get(write.target)?.role === 'register';
  return (
    isByDefault ||
    (asWritten !== undefined && doubt === 'contradicted') ||
    (isRegister && drivers.every(({ isReversed }) => isReversed))
  );
}

/** A wire that is kept for a probe is all that is left of its `val`, and of the probe's `define`. */
function withProbed(
  { verilog, connects, names }: Wiring,
  answer: Answer,
  { target }: Write,
  owners: readonly Owner[],
): Answer {
  if (!verilog.conventions.isProbe(target) || owners[0].rest === '') return answer;
  const defines = connects
    .reading(owners)
    .filter(
      ({ other }) =>
        other?.kind === 'signal' && other.part.kind === 'port' && !names.of(other.part),
    )
    .map(({ connect }) => connect.site);
  const related = [...relatedAs('declaration', sitesOf(owners)), ...relatedAs('folded', defines)];
  return { ...answer, related: [...related, ...(answer.related ?? [])] };
}

/** One stage's copy of a payload is given another's. */
function isCarriedOn(
  { netlist, owners, verilog }: Wiring,
  { value }: Write,
  [owner]: readonly Owner[],
): boolean {
  let source = owner?.part.isCarried ? value : undefined;
  for (let copies = 0; source?.kind === 'net' && verilog.isTemporary(source.name); copies++)
    source = copies < MOST_COPIES ? netlist.definitionOf(source.name)?.value : undefined;
  return source?.kind === 'net' && owners.ofName(source.name)[0]?.part === owner.part;
}

function linkAccess(
  { wiring, pins }: RuleContext,
  write: Write,
  memories: readonly Owner[],
): Answer | undefined {
  const { netlist, logic, conventions } = wiring.verilog;
  const isStore = netlist.nets.get(write.target)?.role === 'memory';
  const named = isStore && write.value.kind === 'net' ? write.value.name : write.target;
  const { inputs, mask = '' } = conventions.wiresOfAccess(named);
  const lines = inputs.flatMap((name) => netlist.writesTo(name));
  const wanted = isStore || netlist.nets.has(mask) ? 'write' : 'read';
  return pins.access(
    memories,
    wanted,
    lines.map(({ value }) => logic.ofTerm(value)),
    lines,
  );
}
