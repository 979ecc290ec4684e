import { flattened } from './signalName';

/** What the last parts of a printed name may be called in the Verilog. */
export interface PlainName {
  readonly name: string;
  /**
   * `net`: the signal itself. `pad`: a port's buffer. `cell`: a flip-flop, named after any net that it drives. `register`: a cell
   * named after a register, which the signal must then be. `logic`: a cell that is only named after it.
   */
  readonly kind: 'net' | 'pad' | 'cell' | 'register' | 'logic';
}

const PIN =
  /^(?:[A-Z][A-Z\d_]*|d|qn?|cl?k|ce|ena?|clrn|sclr|sload|asdata|datain|regout|clocked_on|next_state)(?:\[\d+\])?$/;
/** A distributed memory has cells within its cell. */
const MOST_PIN_PARTS = 2;
const INDICES = String.raw`(?:\[\d+\])*`;
const FLIP_FLOP = String.raw`_(?:SB_DFF[A-Z]*|TRELLIS_FF|DFF[A-Z]*|FD[A-Z]+)_Q(?:_\d+)?`;
/** Yosys after `rename -wire` and after `autoname`, and Quartus. */
const CELL = new RegExp(
  String.raw`^([\w$]+?${INDICES})(?:\$_[A-Z]\w*|${FLIP_FLOP}(?:_DFFLC)?|~(?:reg0|_?duplicate\w*))$`,
  'i',
);
/** The pads of nextpnr and the buffers of Vivado, which stand for their port. */
const PAD = new RegExp(
  String.raw`^([\w$]+?${INDICES})(?:\$(?:sb_io|tr_io|SB_IO_\w+|TRELLIS_IO_\w+)|_[IO]BUFT?${INDICES}(?:_inst)?)$`,
);
/** An iCE40 packs a flip-flop with the LUT that feeds it, under the LUT's name. */
const PACKED = new RegExp(`(${FLIP_FLOP})_D_SB_LUT4_O(?:_\\d+)?_LC$`);
/** Bits, replicas, and the slices of a memory or a shift register. */
const AFTER_REG =
  /^(?:\[\d+\]|_(?:\d+|rep|replica|lopt|inv|r\d|[bu]ram|srl\d+|n|[CP]|LDC)?(?![a-zA-Z\d]))*$/;
const STATE_MACHINE = /^FSM_(?:sequential|onehot|gray|johnson)_/;
const LOGIC =
  /_i_\d|_(?:SB_[A-Z]|TRELLIS_|LUT\d|CCU2|PFUMX|L6MUX|ALU_|DFF[A-Z]*_|CARRY|MUX[F\d])|_carry|_[bf]ret|~|\$/;

export function isPin(part: string): boolean {
  return PIN.test(part);
}

/** The likeliest first. With `isFlipFlop`, the name is known to hold one, as a path's end does. */
export function spellingsOf(parts: readonly string[], isFlipFlop: boolean): PlainName[] {
  const spellings = spell(parts.join('_'), 'net');
  for (let pins = 0; pins <= MOST_PIN_PARTS && pins < parts.length; pins++) {
    if (pins > 0 && !isPin(parts[parts.length - pins])) break;
    const name = parts.slice(0, parts.length - pins).join('_');
    const cell = (isFlipFlop ? name.replace(PACKED, '$1') : name).replace(STATE_MACHINE, '');
    spellings.push(
      ...spell(CELL.exec(cell)?.[1], 'cell'),
      ...spell(PAD.exec(cell)?.[1], 'pad'),
      ...registersBehind(cell),
      ...spell(pins > 0 ? cell : undefined, 'cell'),
      ...namesakesOf(cell),
    );
  }
  return spellings;
}

/** Vivado and Design Compiler add `_reg`, also to a name that has it. */
function registersBehind(cell: string): PlainName[] {
  return [...cell.matchAll(/_reg(?![a-zA-Z\d])/g)].reverse().flatMap(({ index }) => {
    const rest = cell.slice(index + '_reg'.length);
    const indices = /^(?:\[\d+\])+/.exec(rest)?.[0] ?? '';
    return AFTER_REG.test(rest) ? spell(cell.slice(0, index) + indices, 'register') : [];
  });
}

function namesakesOf(cell: string): PlainName[] {
  const stem = cell.slice(0, Math.max(0, cell.search(LOGIC)));
  const names = [...spell(stem, 'logic'), ...registersBehind(stem)];
  return names.map(({ name }) => ({ name, kind: 'logic' }));
}

/** Each index in turn may be a `Vec`'s, which is part of the name, or a bit's, which is not. */
function spell(name: string | undefined, kind: PlainName['kind']): PlainName[] {
  const [, stem, tail] = /^(.+?)((?:\[\d+\])*)$/.exec(name ?? '') ?? [];
  if (stem === undefined) return [];
  const indices = tail.match(/\[\d+\]/g) ?? [];
  return Array.from({ length: indices.length + 1 }, (_, kept) => ({
    name: flattened([stem + indices.slice(0, kept).join('')]),
    kind,
  }));
}
