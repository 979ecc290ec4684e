import type { Part } from '../../hdl/design';
import type { NetTerm } from '../../hdl/verilog/expressions';
import { getOrCreate } from '../../support/collections';
import { breathe } from '../../support/pacing';
import type { VerilogModule } from '../modules/verilogModule';
import { keyIn } from './flatNames';
import type { Owner, Owners } from './owners';

/** What the Verilog has of one part, by what follows the part's own name. */
export interface PartNames {
  readonly exact: Map<string, NetTerm>;
  /** By that without its numbers. */
  readonly alike: Map<string, string[]>;
  /** The module's outputs and its instances' inputs. */
  readonly driven: Set<string>;
  /** Other parts may own these names as well, so a number in one may be another's. */
  isShared?: boolean;
  /** Another `val` has its name, and the Verilog's wire may be that one's. */
  hasNamesake?: boolean;
  /** All stages' copies, of what a pipeline carries. */
  readonly copies: Map<string, NetTerm[]>;
}

/** The owners of a module's names, turned round. */
export class VerilogNames {
  private readonly byPart = new Map<Part, PartNames>();
  private readonly onlyOwners = new Set<Part>();

  constructor(
    private readonly verilog: VerilogModule,
    private readonly owners: Owners,
  ) {}

  of(part: Part): PartNames | undefined {
    return this.byPart.get(part);
  }

  /** The Verilog has a name that no other part could have made. */
  isOnlyOwner(part: Part): boolean {
    return this.onlyOwners.has(part);
  }

  async learn(): Promise<void> {
    const { owners } = this;
    const { netlist } = this.verilog;
    for (const item of netlist.items) {
      if (item.kind === 'pin') this.add(owners.ofPin(item), item.value, !netlist.isOutput(item));
      else if (item.kind === 'cell') this.add(owners.of(item), undefined, false);
      else if (
        item.kind !== 'net' ||
        this.verilog.isTemporary(item.name) ||
        netlist.pinOf(item.name)
      )
        continue;
      else this.add(owners.of(item), item, item.role === 'output');
      await breathe();
    }
  }

  private add(owners: readonly Owner[], term: NetTerm | undefined, isDriven: boolean): void {
    const [only, other] = owners;
    // What merely starts with the name of a wire or an expression may be something else.
    const isOwn =
      only?.isSameKind &&
      (only.rest === '' || /register|instance|memory|port/.test(only.part.kind));
    if (isOwn && !other) this.onlyOwners.add(only.part);
    for (const { part, rest, isSameKind } of owners) {
      const names = getOrCreate(this.byPart, part, (): PartNames => ({
        exact: new Map(),
        alike: new Map(),
        driven: new Set(),
        copies: new Map(),
      }));
      names.isShared ||= other !== undefined && part.kind === 'register' && /^_\d+$/.test(rest);
      names.hasNamesake ||=
        part.kind === 'node' &&
        rest === '' &&
        owners.some((one) => one.part.site?.at !== part.site?.at);
      if (term && part.isCarried) getOrCreate(names.copies, rest, (): NetTerm[] => []).push(term);
      if (!term || !isSameKind || names.exact.has(rest)) continue;
      names.exact.set(rest, term);
      getOrCreate(names.alike, keyIn(rest), (): string[] => []).push(rest);
      if (isDriven) names.driven.add(rest);
    }
  }
}
