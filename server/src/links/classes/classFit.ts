import { isImplicitPort } from '../../hdl/generators';
import type { Cell, Item, Net, Netlist } from '../../hdl/verilog/netlist';
import { wordsOf } from '../../scala/syntax/plainStatements';
import { evenSample, filterInTurn } from '../../support/collections';
import { breathe } from '../../support/pacing';
import type { FirrtlComparison } from '../designs/firrtlComparison';
import type { ScalaComparison } from '../designs/scalaComparison';
import { LineRules } from '../lines/lineRules';
import type { VerilogModule } from '../modules/verilogModule';
import type { Owner } from '../names/owners';
import type { ScalaProgram } from '../program/scalaProgram';
import type { ClassOutline } from './classOutline';

/** Each is a share from 0 to 1, and absent where the module has no such thing. */
export interface ClassFit {
  /** Of the ports, those that are the class's fields. */
  readonly ports?: number;
  /** The same, but for the ports that start with the name of none of the class's. */
  readonly declaredPorts?: number;
  /** Of the registers, instances and named wires, those that the class makes. */
  readonly inner?: number;
  /** Of the writes and input pins, those that a connect of the class accounts for. */
  readonly wiring?: number;
}

const MOST_CHECKED = 48;
const NEARLY_ALL = 0.9;
const MOST = 0.7;
const HALF = 0.5;
const SOME = 1 / 3;

export async function classFitOf(
  comparison: ScalaComparison,
  program: ScalaProgram,
): Promise<ClassFit> {
  const { owners, verilog } = comparison.wiring;
  const rules = new LineRules(comparison);
  const settledShareOf = <T>(
    all: readonly T[],
    test: (one: T) => boolean,
  ): Promise<number | undefined> =>
    shareOf(all, async (one) => {
      const isSo = await program.settled(() => test(one));
      await breathe();
      return isSo;
    });
  // Every module has an `io`, so a port counts only if its field is found.
  const isField = ({ part, rest }: Owner): boolean =>
    (part.kind === 'port' || verilog.conventions.hasLoosePorts) &&
    comparison.run.fieldsNamed(part, rest).some((field) => field.site ?? field.rest === '');
  const isMade = ({ part, rest }: Owner): boolean =>
    part.site !== undefined && (part.kind !== 'port' || isField({ part, rest, isSameKind: true }));
  // A script may have renamed the ports of an AXI bus.
  const isPort = (port: Net): boolean => owners.of(port).some(isField) || isAccountedFor(port);
  const isAccountedFor = (item: Item): boolean => {
    const answer = rules.answerWithinLimits(item);
    return answer !== undefined && !answer.lacks && answer.doubt !== 'contradicted';
  };
  return {
    ports: await settledShareOf(portsIn(verilog), isPort),
    declaredPorts: await settledShareOf(
      portsIn(verilog).filter((port) => owners.of(port).length > 0),
      isPort,
    ),
    inner: await settledShareOf(innerIn(verilog), (item) => owners.of(item).some(isMade)),
    wiring: await settledShareOf(sinksIn(verilog), isAccountedFor),
  };
}

/**
 * Whether the module is the class's. A class that was edited since still fits in most, and another
 * project's class of that name has some of the ports, and little of what is behind them.
 */
export function isProof(
  { ports, declaredPorts, inner, wiring }: ClassFit,
  isVouchedFor: boolean,
): boolean {
  const shares = [ports, inner, wiring].filter((share) => share !== undefined);
  if (shares.length === 0) return isVouchedFor;
  if (isVouchedFor) return shares.every((share) => share >= HALF) || (ports ?? 0) >= NEARLY_ALL;
  const behind = [inner, wiring].filter((share) => share !== undefined);
  // `BoringUtils` adds ports that no Bundle has.
  if (behind.length === 2 && behind.every((share) => share >= NEARLY_ALL))
    return (ports ?? 1) >= SOME && (declaredPorts ?? 1) >= MOST;
  const least = (ports ?? 0) >= NEARLY_ALL ? HALF : MOST;
  return (ports ?? 1) >= MOST && behind.every((share) => share >= least);
}

/** No other class could fit much better. */
export function isFlawless({ ports = 1, inner, wiring }: ClassFit): boolean {
  return (
    (inner ?? wiring) !== undefined &&
    [ports, inner ?? 1, wiring ?? 1].every((share) => share >= NEARLY_ALL)
  );
}

/** The run accounts for so much of the module that the class is worth a guess. */
export function isPlausible({ ports = 1, inner, wiring }: ClassFit): boolean {
  const behind = Math.max(inner ?? 0, wiring ?? 0);
  return ports >= NEARLY_ALL ? behind >= SOME : ports >= SOME && behind >= HALF;
}

/**
 * Whether a class that is not proven may be the module's all the same, by its syntax alone: half of
 * the ports end in one of its `val`s, and so do some of the names behind them.
 */
export async function sharesNames(outline: ClassOutline, verilog: VerilogModule): Promise<boolean> {
  const hasVal = async ({ name }: Net | Cell, isPort: boolean): Promise<boolean> =>
    (await outline.valsFor(wordsOf(name), isPort)).length > 0;
  const ports = await shareOf(ownPortsIn(verilog.netlist), (port) => hasVal(port, true));
  const inner = await shareOf(innerIn(verilog), (item) => hasVal(item, false));
  return (ports ?? inner ?? 0) >= HALF && (inner ?? 1) >= SOME;
}

/** Of a sample of some things, the share that pass a test. Absent if there are none. */
async function shareOf<T>(
  all: readonly T[],
  test: (one: T) => Promise<boolean>,
): Promise<number | undefined> {
  const sample = evenSample(all, MOST_CHECKED);
  return sample.length > 0 ? (await filterInTurn(sample, test)).length / sample.length : undefined;
}

export function scoreOf({ ports = 0, inner = 0, wiring = 0 }: ClassFit): number {
  return ports + inner + wiring;
}

/** Without positions to compare, a `.fir` is of the same build if it has all of the module's names. */
export function hasAllNames({ wiring: { owners, verilog } }: FirrtlComparison): boolean {
  const names = [...portsIn(verilog), ...innerIn(verilog)].filter(
    (item) => item.kind === 'cell' || item.role !== 'wire',
  );
  return names.every((item) => owners.of(item).length > 0);
}

function ownPortsIn(netlist: Netlist): Net[] {
  return [...netlist.nets.values()].filter(
    ({ name }) => netlist.isPort(name) && !isImplicitPort(name),
  );
}

/** Those that a framework adds are no fields of the class. */
function portsIn({ netlist, conventions }: VerilogModule): Net[] {
  return ownPortsIn(netlist).filter(({ name }) => !conventions.isFrameworks(name));
}

const isAuthors = (name: string, { isTemporary }: VerilogModule): boolean =>
  !isTemporary(name) && !/^_|^initvar$/.test(name);

function innerIn(verilog: VerilogModule): (Net | Cell)[] {
  const { netlist } = verilog;
  const nets = [...netlist.nets.values()].filter(
    ({ name }) => !netlist.isPort(name) && !netlist.pinOf(name),
  );
  const cells = [...netlist.cells.values()].filter(
    ({ name }) => !verilog.conventions.isFrameworksCell(name),
  );
  return [...nets, ...cells].filter(({ name }) => isAuthors(name, verilog));
}

function sinksIn(verilog: VerilogModule): Item[] {
  const { netlist, conventions } = verilog;
  return netlist.items.filter((item) =>
    item.kind === 'pin'
      ? !netlist.isOutput(item) &&
        !isImplicitPort(item.port) &&
        !conventions.isFrameworksCell(item.cell.name) &&
        !conventions.isFrameworks(item.port)
      : item.kind === 'write' && item.timing !== 'start' && isAuthors(item.target, verilog),
  );
}
