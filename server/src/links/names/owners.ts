import type { Conventions } from '../../hdl/conventions';
import type { Design, Part, PartKind, Recursion, Renaming } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { isImplicitPort } from '../../hdl/generators';
import type { LineRange } from '../../hdl/lines';
import type { Cell, Net, NetKind, Netlist, Pin } from '../../hdl/verilog/netlist';
import { bestBy, getOrCreate, groupBy, keptFor, uniqueBy } from '../../support/collections';
import { headsOf } from '../../support/nameHeads';
import type { Comments } from '../modules/comments';
import type { VerilogModule } from '../modules/verilogModule';
import { NO_TURNS, numbersIn, spell } from './flatNames';

/** The part of a design that a name of the Verilog belongs to. */
export interface Owner {
  readonly part: Part;
  /** What follows the part's own name, as `_in_bits` does in `io_in_bits`. */
  readonly rest: string;
  /** How much of the name the Scala does not spell, where that is less than `rest`. */
  readonly unexplained?: number;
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
/** As in `cpu_pipeline_decode_to_execute_PC`. */
const MOST_STAGE_WORDS = 8;
/** Of more parts of one name, only a comment can tell the right one. */
const MOST_NAMESAKES = 256;

// An owner loses 1 for each character of the name that it leaves unexplained.
/** A comment that names only the declaration outweighs any name. */
const OWN_COMMENT = 4096;
/** One that also names what the line reads only breaks a tie of names. */
const SHARED_COMMENT = 0.5;
/** Of `WRITE_DATA` and `DATA`, which end a name alike, the longer is meant. */
const LONGER_NAME = 0.001;
/** The kind of the part breaks a tie of both. */
const KIND = 0.25;

const partsByName = keptFor((design: Design) => {
  const byName = new Map<string, Part[]>();
  for (const part of design.parts) {
    // A number in a prefix may be absent: diplomacy numbers a node's ports only if there are several.
    for (const name of new Set(part.names.flatMap((own) => [own, own.replace(/_#(?=_)/g, '')]))) {
      const key = name.includes('#') ? name.replace(NUMBERS, '#') : name;
      getOrCreate(byName, key.replace(/^_?(?=.)/, '_'), (): Part[] => []).push(part);
    }
  }
  return byName;
});

/** Finds the parts behind a module's names, by the names themselves and by their lines' comments. */
export class Owners {
  private readonly netlist: Netlist;
  private readonly conventions: Conventions;
  private readonly byName: ReadonlyMap<string, Part[]>;
  /** With every name that one of them extends. */
  private names?: Set<string>;
  private unnamed?: Part[];
  private readonly hasStages: boolean;
  private portWords?: Set<string>;
  private readonly renamed: Map<string, Renaming[]>;
  private readonly recursions: readonly Recursion[];
  private readonly comments: Comments;
  private readonly byKind = new Map<NetKind | 'cell', Part[]>();
  private readonly known = new Map<Net | Cell, Owner[]>();

  constructor(
    private readonly design: Design,
    { netlist, conventions, comments }: VerilogModule,
    private readonly commentsOn: CommentsOn,
  ) {
    [this.netlist, this.conventions, this.comments] = [netlist, conventions, comments];
    this.hasStages = design.parts.some(({ isInStages }) => isInStages);
    this.renamed = groupBy(design.renamings ?? [], ({ name }) => `_${name}`);
    this.byName = partsByName(design);
    this.recursions = uniqueBy(
      design.recursions ?? [],
      ({ prefix, step }) => `${prefix} ${step}`,
    ).slice(0, MOST_OWNERS);
  }

  ofName(name: string): Owner[] {
    const pin = this.netlist.pinOf(name);
    if (pin) return this.ofPin(pin);
    const net = this.netlist.nets.get(name);
    return net ? this.of(net) : this.search(name, 'register', []);
  }

  /** A black box's ports lack the `io` that its Scala has. */
  ofPin({ cell, port }: Pin): Owner[] {
    const rests =
      port.startsWith('io_') ||
      (isImplicitPort(port) && cell.pins.some((pin) => pin.port.startsWith('io_')))
        ? [`_${port}`]
        : [`_${port}`, `_io_${port}`];
    // The Scala compiler makes way for a port such as `io_extra` by renaming `io` to `io_`.
    if (/^[^_]+__/.test(port)) rests.push(`_${port.replace('__', '_')}`);
    return this.of(cell).flatMap((owner) =>
      rests.map((rest) => ({ ...owner, rest: owner.rest + rest })),
    );
  }

  of(item: Net | Cell): Owner[] {
    const lines = [{ first: item.first, last: item.first }];
    return getOrCreate(this.known, item, () => {
      if (item.kind === 'net')
        return this.ofNet(item, lines).map((owner) => ({
          ...owner,
          rest: owner.rest + (item.within ?? ''),
        }));
      const found = this.search(item.name, 'cell', lines);
      return found.length > 0 ? found : this.unnamedInstance(item);
    });
  }

  private ofNet({ name, role }: Net, lines: readonly LineRange[]): Owner[] {
    const { conventions, netlist } = this;
    const found = this.search(name, role, lines);
    const plain = conventions.withoutPrefix(name);
    if (!conventions.hasLoosePorts || plain.startsWith('io_')) return found;
    // After `noIoPrefix()`, the ports and what is derived from them lack their first word.
    this.portWords ??= new Set(
      [...netlist.nets.keys()].filter((own) => netlist.isPort(own)).map(firstWordOf),
    );
    const isPort = netlist.isPort(name);
    if (!this.portWords.has(firstWordOf(plain))) return found;
    const fields = [...headsOf(`_${plain}`)].map((head) => head.slice(1));
    const [io] = this.search(`io_${plain}`, role, lines);
    const field =
      io?.rest === `_${plain}` ? fields.find((one) => one && io.part.hasField?.(one)) : undefined;
    const unexplained = field ? plain.length - field.length : (io?.unexplained ?? Infinity);
    const rival = found[0]?.unexplained ?? Infinity;
    const isOfIo =
      field || unexplained < plain.length
        ? isPort
          ? found[0]?.part.kind !== 'port'
          : unexplained < rival
        : isPort && found.length === 0 && !io?.part.hasField && !isImplicitPort(name);
    return isOfIo ? this.search(`io_${plain}`, role, lines) : found;
  }

  /** An instance that no `val` names is called after its module, which `desiredName` may have renamed. */
  private unnamedInstance({ name, module }: Cell): Owner[] {
    const [stem, rest = ''] = name.split(/(_\d+)$/);
    const all = (this.unnamed ??= this.instancesWithoutCells());
    const ofClass = all.filter(({ classes = [] }) => classes.some((own) => module.startsWith(own)));
    const isDefaultName = stem === module.replace(/_\d+$/, '');
    // SpinalHDL's `setName` may have given it any name.
    if (!isDefaultName && !this.conventions.hasLoosePorts) return [];
    const parts = ofClass.length > 0 || all.length > 1 || !isDefaultName ? ofClass : all;
    return parts.slice(0, MOST_OWNERS).map((part) => ({ part, rest, isSameKind: true }));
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
    const whole = `_${this.withoutRecursion(this.conventions.withoutPrefix(name))}`;
    const isPort = kind === 'input' || kind === 'output';
    const inStages = (this.hasStages ? tailsOf(whole) : [])
      .flatMap((tail) => this.spelling(tail, kind))
      .filter(({ part }) => part.isInStages);
    const spelt = [...this.spelling(whole, kind), ...inStages];
    // What a library derives from a port is no port.
    const hasPort =
      isPort && spelt.some(({ part }) => part.kind === 'port' && part.names[0] !== '');
    // `out_valid_mask` is a field of `out` sooner than something that is named after a bit `out_valid`.
    const isFieldOfGround = ({ part, rest }: Owner): boolean =>
      part.isGround === true && /[a-z]/.test(rest);
    const mayBeField = spelt.some(
      ({ part, isSameKind }) => isSameKind && !part.isGround && /register|wire/.test(part.kind),
    );
    const named = spelt
      .filter((owner) => !mayBeField || !isFieldOfGround(owner))
      .filter(({ part }) => !hasPort || part.kind !== 'foreign' || !part.value)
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
      const renamed = this.partsFor(kind).filter((part) => names(part.madeAt));
      if (renamed.length > 0)
        return renamed
          .slice(0, MOST_OWNERS)
          .map((part) => ({ part, rest: restAfterRenaming(whole, kind, part), isSameKind: true }));
    }
    const scoreOf = (owner: Owner): number =>
      (trustsComment ? OWN_COMMENT : SHARED_COMMENT) * Number(isConfirmed(owner)) +
      KIND * (owner.part.kind === 'foreign' ? -1 : Number(owner.isSameKind)) -
      (owner.unexplained ?? owner.rest.length) +
      (owner.part.isInStages ? LONGER_NAME * owner.part.names[0].length : 0);
    return this.byOrder(bestBy(named, scoreOf), whole).slice(0, MOST_OWNERS);
  }

  private partsFor(kind: NetKind | 'cell'): Part[] {
    return getOrCreate(this.byKind, kind, () =>
      this.design.parts.filter((part) => part.madeAt && KINDS[kind].includes(part.kind)),
    );
  }

  /** The name as it is at the deepest level of a recursion that was followed. */
  private withoutRecursion(name: string): string {
    let short = name;
    for (const { prefix, step } of this.recursions)
      while (short.startsWith(`${prefix}${step}_`))
        short = prefix + short.slice(prefix.length + step.length);
    return short;
  }

  /** The parts that spell the start of a name. */
  private spelling(whole: string, kind: NetKind | 'cell'): Owner[] {
    return [...headsOf(whole)].flatMap((head) => {
      const pattern = head.replace(NUMBERS, '#');
      const parts = this.byName.get(head) ?? this.byName.get(pattern) ?? [];
      // The Scala compiler adds a `_` to a name that is a keyword.
      const rest = whole.slice(head.length).replace(/^_(?=_|$)/, '');
      const ownerOf = (part: Part, inner: string): Owner => ({
        part,
        rest:
          inner +
          (part.isCarried ? rest.replace(/_(?:bypass|overloaded|s2mBuffer)(?=_|$)/, '') : rest),
        unexplained: rest.length,
        isSameKind: this.isOfKind(part, kind, rest),
      });
      const numbers = (): string =>
        numbersIn(head)
          .map((number) => `_${number}`)
          .join('');
      return [
        ...parts
          .slice(0, MOST_NAMESAKES)
          .map((part) =>
            ownerOf(part, part.isInElement && !this.byName.has(head) ? numbers() : ''),
          ),
        ...(this.renamed.get(head) ?? this.renamed.get(pattern) ?? []).map(({ signal }) =>
          ownerOf(
            signal.part,
            spell(signal, NO_TURNS, () => `_${numbersIn(head).at(-1) ?? 0}`),
          ),
        ),
      ];
    });
  }

  /** Chisel numbers things of one name as they come: `REG`, `REG_1`. That holds if all are accounted for. */
  private byOrder(tied: Owner[], name: string): Owner[] {
    if (
      tied.length < 2 ||
      tied.some(({ part, rest }) => part.loops.length > 0 || rest !== tied[0].rest)
    )
      return tied;
    const numbersAll = this.conventions.keepsStatements;
    if (
      !numbersAll &&
      tied.some(({ part }) => part.kind !== 'register' && part.kind !== 'instance')
    )
      return tied;
    const stem = name.slice(1, name.length - tied[0].rest.length);
    this.names ??= new Set(
      [...this.netlist.nets.values(), ...this.netlist.cells.values()]
        .filter((item) => numbersAll || item.kind === 'cell' || item.role === 'register')
        .map((item) => this.conventions.withoutPrefix(item.name))
        .flatMap((own) => [...headsOf(own)]),
    );
    const isThere = (number: number): boolean =>
      this.names?.has(number === 0 ? stem : `${stem}_${number}`) === true;
    const [numbered = '', number = 0] = /^_(\d+)(?=_|$)/.exec(tied[0].rest) ?? [];
    // SpinalHDL goes on counting from the modules of that name.
    let [first, end] = [Number(number), Number(number) + 1];
    while (first > 0 && isThere(first - 1)) first--;
    while (isThere(end)) end++;
    // An expression that is written many times is made once, by the first.
    if (numbersAll && end === 1 && tied.every(({ part }) => part.kind === 'node'))
      return tied.slice(0, 1);
    if (end - first !== tied.length || (first > 0 && !numbersAll)) return tied;
    const owner = tied[Number(number) - first];
    return owner ? [{ ...owner, rest: owner.rest.slice(numbered.length) }] : tied;
  }

  private isOfKind(part: Part, kind: NetKind | 'cell', rest: string): boolean {
    if (this.conventions.hasLoosePorts && kind !== 'cell' && kind !== 'memory') {
      // `setAsReg` may come later, and be for one field only.
      const isSignal = /^(?:wire|register)$/.test(part.kind);
      if (isSignal || (part.kind === 'node' && kind !== 'register')) return true;
    }
    if (kind !== 'cell' || part.kind === 'memory') return KINDS[kind].includes(part.kind);
    return KINDS[kind].includes(part.kind) && /^(?:_\d+)*$/.test(rest);
  }
}

/** `_a_b_c` gives `_b_c` and `_c`. */
function tailsOf(name: string): string[] {
  return [...name.matchAll(/(?<!^)_/g)]
    .slice(0, MOST_STAGE_WORDS)
    .map(({ index }) => name.slice(index));
}

const firstWordOf = (name: string): string => name.split('_', 1)[0];

/** Where only the comment shows the part: `desiredName`, or a Chisel that names little. */
function restAfterRenaming(name: string, kind: NetKind | 'cell', { names }: Part): string {
  if (kind === 'cell') return /_\d+$/.exec(name)?.[0] ?? '';
  const own = names.find((known) => `${name}_`.includes(`_${known}_`));
  if (own === undefined) return name.replace(/^_[^_]*(?:_\d+(?=_|$))?/, '');
  return name.slice(`${name}_`.indexOf(`_${own}_`) + own.length + 1);
}

export function sitesOf(owners: readonly Owner[]): Site[] {
  return owners.flatMap(({ part }) => part.site ?? []);
}
