import type { Conventions } from '../../hdl/conventions';
import type { Design, Part, PartKind, Site } from '../../hdl/design';
import type { LineRange } from '../../hdl/lines';
import type { Cell, Net, NetKind, Netlist, Pin } from '../../hdl/verilog/netlist';
import { bestBy, getOrCreate } from '../../support/collections';
import type { Comments } from '../modules/comments';
import type { VerilogModule } from '../modules/verilogModule';
import { headsOf } from './flatNames';

/** The part of a design that a name of the Verilog belongs to. */
export interface Owner {
  readonly part: Part;
  /** What follows the part's own name, as `_in_bits` does in `io_in_bits`. */
  readonly rest: string;
  /** The part is of the name's kind. Otherwise its statement made the thing, and lent it its name. */
  readonly isSameKind: boolean;
}

/** Tells whether the comments of some lines name a place. */
export type CommentsOn = (lines: readonly LineRange[]) => (site?: Site) => boolean;

const KINDS: Record<NetKind | 'cell', readonly PartKind[]> = {
  input: ['port', 'foreign'],
  output: ['port', 'foreign'],
  register: ['register', 'foreign'],
  memory: ['memory'],
  wire: ['wire', 'node', 'port', 'memory', 'foreign'],
  cell: ['instance', 'memory', 'foreign'],
};
const NUMBERS = /(?<=_)\d+(?=_|$)/g;
const MOST_OWNERS = 32;
/** Of more parts of one name, only a comment can tell the right one. */
const MOST_NAMESAKES = 256;

// An owner loses 1 for each character of the name that it leaves unexplained.
/** A comment that names only the declaration outweighs any name. */
const OWN_COMMENT = 4096;
/** One that also names what the line reads only breaks a tie of names. */
const SHARED_COMMENT = 0.5;
/** The kind of the part breaks a tie of both. */
const KIND = 0.25;

/** Finds the parts behind a module's names, by the names themselves and by their lines' comments. */
export class Owners {
  private readonly netlist: Netlist;
  private readonly conventions: Conventions;
  private readonly byName = new Map<string, Part[]>();
  /** With every name that one of them extends. */
  private names?: Set<string>;
  private unnamed?: Part[];
  private readonly comments: Comments;
  private readonly known = new Map<Net | Cell, Owner[]>();

  constructor(
    private readonly design: Design,
    { netlist, conventions, comments }: VerilogModule,
    private readonly commentsOn: CommentsOn,
  ) {
    [this.netlist, this.conventions, this.comments] = [netlist, conventions, comments];
    for (const part of design.parts) {
      // A number in a prefix may be absent: diplomacy numbers a node's ports only if there are several.
      for (const name of new Set(part.names.flatMap((own) => [own, own.replace(/_#(?=_)/g, '')]))) {
        const key = name.includes('#') ? name.replace(NUMBERS, '#') : name;
        getOrCreate(this.byName, key.replace(/^_?(?=.)/, '_'), (): Part[] => []).push(part);
      }
    }
  }

  ofName(name: string): Owner[] {
    const pin = this.netlist.pinOf(name);
    if (pin) return this.ofPin(pin);
    const net = this.netlist.nets.get(name);
    return net ? this.of(net) : this.search(name, 'register', []);
  }

  /** A black box's ports lack the `io` that its Scala has. */
  ofPin({ cell, port }: Pin): Owner[] {
    const rests = port.startsWith('io_') ? [`_${port}`] : [`_${port}`, `_io_${port}`];
    // The Scala compiler makes way for a port such as `io_extra` by renaming `io` to `io_`.
    if (/^[^_]+__/.test(port)) rests.push(`_${port.replace('__', '_')}`);
    return this.of(cell).flatMap((owner) =>
      rests.map((rest) => ({ ...owner, rest: owner.rest + rest })),
    );
  }

  of(item: Net | Cell): Owner[] {
    const lines = [{ first: item.first, last: item.first }];
    return getOrCreate(this.known, item, () => {
      const found = this.search(item.name, item.kind === 'cell' ? 'cell' : item.role, lines);
      return found.length === 0 && item.kind === 'cell' ? this.unnamedInstance(item) : found;
    });
  }

  /** An instance that no `val` names is called after its module, which `desiredName` may have renamed. */
  private unnamedInstance({ name, module }: Cell): Owner[] {
    const [stem, rest = ''] = name.split(/(_\d+)$/);
    if (stem !== module.replace(/_\d+$/, '')) return [];
    const [part, rival] = (this.unnamed ??= this.instancesWithoutCells());
    return part && !rival ? [{ part, rest, isSameKind: true }] : [];
  }

  private instancesWithoutCells(): Part[] {
    const stems = new Set(
      [...this.netlist.cells.keys()].map((own) => own.replace(/(?:_\d+)+$/, '')),
    );
    return this.design.parts.filter(
      ({ kind, names }) =>
        kind === 'instance' && !names.some((own) => stems.has(own.replace(/(?:_[#\d]+)+$/, ''))),
    );
  }

  private search(name: string, kind: NetKind | 'cell', lines: readonly LineRange[]): Owner[] {
    const whole = `_${this.conventions.withoutPrefix(name)}`;
    const isPort = kind === 'input' || kind === 'output';
    const named = [...headsOf(whole)]
      .flatMap((head) => {
        const parts = this.byName.get(head) ?? this.byName.get(head.replace(NUMBERS, '#')) ?? [];
        // The Scala compiler adds a `_` to a name that is a keyword.
        const rest = whole.slice(head.length).replace(/^_(?=_|$)/, '');
        return parts
          .slice(0, MOST_NAMESAKES)
          .map((part) => ({ part, rest, isSameKind: this.isOfKind(part, kind, rest) }));
      })
      .filter(({ part, isSameKind }) => isSameKind || (!isPort && part.names[0] !== ''));

    // A wire's comment also names all that it reads, and many ports share one.
    const trustsComment = kind !== 'wire' && !isPort;
    const isPlain = named.length === 1 && named[0].isSameKind && named[0].rest === '';
    const names =
      isPlain || isPort || named.length < Number(!trustsComment) * 2
        ? () => false
        : this.commentsOn(lines);
    const isConfirmed = ({ part, isSameKind }: Owner): boolean => isSameKind && names(part.madeAt);
    const hasComment = (): boolean => lines.some((one) => this.comments.on(one).length > 0);
    if (trustsComment && !isPlain && !named.some(isConfirmed) && hasComment()) {
      const renamed = this.design.parts.filter(
        (part) => KINDS[kind].includes(part.kind) && names(part.madeAt),
      );
      if (renamed.length > 0)
        return renamed
          .slice(0, MOST_OWNERS)
          .map((part) => ({ part, rest: restAfterRenaming(whole, kind, part), isSameKind: true }));
    }
    const scoreOf = (owner: Owner): number =>
      (trustsComment ? OWN_COMMENT : SHARED_COMMENT) * Number(isConfirmed(owner)) +
      KIND * (owner.part.kind === 'foreign' ? -1 : Number(owner.isSameKind)) -
      owner.rest.length;
    return this.byOrder(bestBy(named, scoreOf), whole).slice(0, MOST_OWNERS);
  }

  /** Chisel numbers things of one name as they come: `REG`, `REG_1`. That holds if all are accounted for. */
  private byOrder(tied: Owner[], name: string): Owner[] {
    if (
      tied.length < 2 ||
      tied.some(({ part, rest }) => part.loops.length > 0 || rest !== tied[0].rest)
    )
      return tied;
    if (tied.some(({ part }) => part.kind !== 'register' && part.kind !== 'instance')) return tied;
    const stem = name.slice(1, name.length - tied[0].rest.length);
    this.names ??= new Set(
      [...this.netlist.nets.values(), ...this.netlist.cells.values()]
        .filter((item) => item.kind === 'cell' || item.role === 'register')
        .map((item) => item.name)
        .flatMap((own) => [...headsOf(own)]),
    );
    const isThere = (number: number): boolean =>
      this.names?.has(number === 0 ? stem : `${stem}_${number}`) === true;
    if (!tied.every((_, number) => isThere(number)) || isThere(tied.length)) return tied;
    const [numbered = '', number = 0] = /^_(\d+)(?=_|$)/.exec(tied[0].rest) ?? [];
    const owner = tied[Number(number)];
    return owner ? [{ ...owner, rest: owner.rest.slice(numbered.length) }] : tied;
  }

  private isOfKind(part: Part, kind: NetKind | 'cell', rest: string): boolean {
    if (kind !== 'cell' || part.kind === 'memory') return KINDS[kind].includes(part.kind);
    return KINDS[kind].includes(part.kind) && /^(?:_\d+)*$/.test(rest);
  }
}

/** Where only the comment shows the part: `desiredName`, or a Chisel that names little. */
function restAfterRenaming(name: string, kind: NetKind | 'cell', { names }: Part): string {
  if (kind === 'cell') return /_\d+$/.exec(name)?.[0] ?? '';
  const own = names.find((known) => `${name}_`.includes(`_${known}_`));
  if (own === undefined) return name.replace(/^_[^_]*(?:_\d+(?=_|$))?/, '');
  return name.slice(`${name}_`.indexOf(`_${own}_`) + own.length + 1);
}
