import { isImplicitPort } from '../../hdl/generators';
import type { Cell, Item, Pin } from '../../hdl/verilog/netlist';
import {
  plainStatementsIn,
  wordsOf,
  type PlainStatement,
} from '../../scala/syntax/plainStatements';
import { bestBy, getOrCreate } from '../../support/collections';
import { classNamesFor } from '../classes/classNames';
import type { InstanceVal, InstanceVals } from '../elsewhere/instanceVals';
import type { VerilogModule } from '../modules/verilogModule';
import { driverOf, pinOn } from '../names/lineSubject';
import { placed, type PlacedStatement } from '../program/plainIndex';
import type { Testimony, Witness } from './testimony';

const BY_NAME_ALONE =
  'A guess: the code that made this instance could not be followed, and this has its name or its class.';

interface FoundVals {
  readonly vals: InstanceVal[];
  readonly isSure: boolean;
}

/**
 * An instance that the run of the module's class does not make, because a framework calls the code
 * that does. Its `val` is found by its name and its class, and its connects beside that `val`.
 */
export class InstanceWitness implements Witness {
  private readonly found = new Map<Cell, Promise<FoundVals>>();

  constructor(
    private readonly verilog: VerilogModule,
    private readonly moduleName: string,
    private readonly vals: InstanceVals,
    private readonly isMadeInRun: (cell: Cell) => boolean,
  ) {}

  async testify(item?: Item): Promise<Testimony | undefined> {
    const { netlist, conventions } = this.verilog;
    const pin = item && pinOn(item, netlist);
    const cell = item?.kind === 'cell' ? item : pin?.cell;
    if (!item || !cell || this.isMadeInRun(cell)) return undefined;
    const { vals, isSure } = await getOrCreate(this.found, cell, () => this.valsOf(cell));
    if (vals.length === 0) return undefined;
    const isConnected = pin !== undefined && item.kind !== 'net' && !isImplicitPort(pin.port);
    const connects =
      isConnected && !conventions.isFrameworks(pin.port)
        ? vals.flatMap((val) => connectsTo(pin, val))
        : [];
    const role = connects.length > 0 ? 'statement' : 'declaration';
    const best = (connects.length > 0 ? connects : vals).map(
      ({ site }) => ({ site, role, witness: 'names' }) as const,
    );
    if (isConnected && connects.length === 0)
      return {
        certainty: 'nearest',
        best,
        related: [],
        lacks: driverOf(pin, this.verilog),
      };
    return isSure
      ? { certainty: 'likely', best, related: [] }
      : { certainty: 'guess', best, related: [], doubt: BY_NAME_ALONE };
  }

  private async valsOf(cell: Cell): Promise<FoundVals> {
    const commented = this.verilog.comments.sitesOn({ first: cell.first, last: cell.first });
    const located = (await Promise.all(commented.map((site) => this.vals.at(site)))).flat();
    if (located.length > 0) return { vals: located, isSure: true };
    const named = await this.valsNamedAs(cell);
    // A comment that leads elsewhere may be of a `Module(…)` that has no `val`.
    if (commented.length > 0) return { vals: named?.isSure ? named.vals : [], isSure: false };
    if (named) return named;
    // `suggestName` may have given it any name.
    for (const className of classNamesFor(cell.module)) {
      const vals = await this.vals.ofClass(className);
      if (vals.length > 0) return { vals, isSure: false };
    }
    return { vals: [], isSure: false };
  }

  private async valsNamedAs(cell: Cell): Promise<FoundVals | undefined> {
    const words = cell.name.replace(/(?:_\d+)+$/, '').split('_');
    // Chisel puts the names of the `val`s that are being defined in front.
    for (const name of words.map((_, at) => words.slice(at).join('_'))) {
      const all = await this.vals.named(name);
      if (all.length === 0) continue;
      const [own, parents] = [classNamesFor(cell.module), classNamesFor(this.moduleName)];
      const isOfClass = (val: InstanceVal): boolean => own.some((one) => val.words.has(one));
      // A function that makes a node is called from anywhere, and another class keeps its instances to itself.
      const homeOf = ({ section }: InstanceVal): number =>
        parents.includes(section.name) ? 2 : Number(section.kind === 'object');
      // A factory is named after what it makes, as `MonitorBuilder` is.
      const isOfFactory = ({ words: used }: InstanceVal): boolean =>
        [...used].some((word) => own.some((one) => word.includes(one)));
      const vals = bestBy(
        all,
        (val) => 4 * (Number(isOfClass(val)) + Number(isOfFactory(val))) + homeOf(val),
      );
      if (isOfClass(vals[0]) || name === words.join('_'))
        return { vals, isSure: isOfClass(vals[0]) && name === words.join('_') };
    }
    return undefined;
  }
}

/** Those beside the instance's `val` that spell the longest start of a pin's name. */
function connectsTo({ port }: Pin, { unit, statement: val }: InstanceVal): PlacedStatement[] {
  const words = [...val.spellings[0], ...wordsOf(port)];
  const lengthOf = ({ spellings }: PlainStatement): number =>
    Math.max(
      0,
      ...spellings.map((own) => (own.every((word, at) => word === words[at]) ? own.length : 0)),
    );
  const beside = plainStatementsIn(unit.statements).filter(
    (one) => one.kind === 'connect' && one.at > val.at && lengthOf(one) > val.spellings[0].length,
  );
  return bestBy(beside, lengthOf).map((one) => placed(unit, one));
}
