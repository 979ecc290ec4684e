import { getOrCreate } from '../../support/collections';
import {
  UNKNOWN_TYPE,
  type Application,
  type Bundle,
  type BundleField,
  type Ground,
  type Type,
} from './tree';

/** From the operands' widths and the parameters. A width that is not known is `NaN`. */
type WidthRule = (
  widths: readonly number[],
  parameters: readonly number[],
  isSigned: boolean,
) => number;
type Rule = readonly [kind: Ground['kind'] | 'same', width: WidthRule];

const one: WidthRule = () => 1;
const first: WidthRule = ([a]) => a;
const wider: WidthRule = ([a, b]) => Math.max(a, b);

/** The specification's table of primitive operations. */
const RULES = new Map<string, Rule>(
  Object.entries<Rule>({
    'add sub': ['same', ([a, b]) => Math.max(a, b) + 1],
    mul: ['same', ([a, b]) => a + b],
    div: ['same', ([a], _, isSigned) => a + Number(isSigned)],
    rem: ['same', ([a, b]) => Math.min(a, b)],
    'eq neq lt leq gt geq andr orr xorr isVariant': ['UInt', one],
    pad: ['same', ([a], [n]) => Math.max(a, n)],
    'asUInt not': ['UInt', first],
    asSInt: ['SInt', first],
    asClock: ['Clock', one],
    asAsyncReset: ['AsyncReset', one],
    asReset: ['Reset', one],
    shl: ['same', ([a], [n]) => a + n],
    shr: ['same', ([a], [n], isSigned) => Math.max(a - n, Number(isSigned))],
    dshl: ['same', ([a, b]) => a + 2 ** b - 1],
    dshr: ['same', first],
    cvt: ['SInt', ([a], _, isSigned) => a + Number(!isSigned)],
    neg: ['SInt', ([a]) => a + 1],
    'and or xor': ['UInt', wider],
    cat: ['UInt', (widths) => widths.reduce((sum, width) => sum + width, 0)],
    bits: ['UInt', (_, [high, low]) => high - low + 1],
    head: ['UInt', (_, [n]) => n],
    tail: ['UInt', ([a], [n]) => Math.max(a - n, 0)],
  }).flatMap(([names, rule]) => names.split(' ').map((name) => [name, rule] as const)),
);

/** From this version on, shifting all bits out of a `UInt` leaves none, where it used to leave one. */
const EMPTY_SHIFT_VERSION = 4;
const WIDEST = 2 ** 31;

export function isGround(type: Type): type is Ground {
  return /^[A-Z]/.test(type.kind);
}

export function widthOf(type: Type): number | undefined {
  return isGround(type) ? type.width : undefined;
}

/** `version` is the file's major version. */
export function typeOfApplication(
  { operator, parameters, texts, type }: Application,
  operands: readonly Type[],
  version: number,
): Type {
  const [a = UNKNOWN_TYPE, b = UNKNOWN_TYPE, c = UNKNOWN_TYPE] = operands;
  if (type) return type;
  if (operator === 'mux') return eitherType(b, c);
  if (operator === 'validif') return b;
  if (operator === 'probe' || operator === 'rwprobe') return { kind: 'probe', content: a };
  if (operator === 'read') return a.kind === 'probe' ? a.content : UNKNOWN_TYPE;
  if (operator === 'contentOf' && a.kind === 'enum')
    return a.variants.find(({ name }) => name === texts[0])?.type ?? UNKNOWN_TYPE;
  const [kind, rule] = RULES.get(operator) ?? [];
  const own = kind === 'same' && isGround(a) ? a.kind : kind;
  if (!own || !rule || own === 'same') return UNKNOWN_TYPE;
  const widths = operands.map((operand) => widthOf(operand) ?? NaN);
  const least = operator === 'shr' && version < EMPTY_SHIFT_VERSION ? 1 : 0;
  return ground(own, Math.max(least, rule(widths, parameters, a.kind === 'SInt')));
}

function ground(kind: Ground['kind'], width: number): Ground {
  return { kind, width: width < WIDEST ? width : undefined };
}

function eitherType(a: Type, b: Type): Type {
  if (a === b) return a;
  if (isGround(a)) return ground(a.kind, Math.max(a.width ?? NaN, widthOf(b) ?? NaN));
  if (a.kind === 'vector' && b.kind === 'vector')
    return { ...a, element: eitherType(a.element, b.element) };
  if (a.kind !== 'bundle' || b.kind !== 'bundle') return a;
  const fields = a.fields.map((field, at) => ({
    ...field,
    type: eitherType(field.type, b.fields[at]?.type ?? UNKNOWN_TYPE),
  }));
  return { kind: 'bundle', fields };
}

/** Of a field, or with no name of an element. A probe's is a probe. */
export function typeWithin(type: Type, field?: string): Type {
  if (type.kind === 'probe') return { kind: 'probe', content: typeWithin(type.content, field) };
  if (field === undefined) return type.kind === 'vector' ? type.element : UNKNOWN_TYPE;
  return (type.kind === 'bundle' && fieldNamed(type, field)?.type) || UNKNOWN_TYPE;
}

const fieldsByName = new WeakMap<Bundle, Map<string, BundleField>>();

export function fieldNamed(bundle: Bundle, name: string): BundleField | undefined {
  return getOrCreate(
    fieldsByName,
    bundle,
    () => new Map(bundle.fields.map((field) => [field.name, field])),
  ).get(name);
}

/** Whether anything in it may flow backwards. */
export function mayHaveFlips(type: Type): boolean {
  if (type.kind === 'bundle')
    return type.fields.some((field) => field.isFlipped || mayHaveFlips(field.type));
  return type.kind === 'vector' ? mayHaveFlips(type.element) : type.kind === 'other';
}

/** The ports of a `mem`, as its fields. */
export function typeOfMemory(
  word: Type,
  depth: number,
  ports: readonly { name: string; kind: string }[],
): Bundle {
  const bit: Ground = { kind: 'UInt', width: 1 };
  const maskOf = (type: Type): Type => {
    if (type.kind === 'vector') return { ...type, element: maskOf(type.element) };
    if (type.kind !== 'bundle') return bit;
    return {
      ...type,
      fields: type.fields.map((field) => ({ ...field, type: maskOf(field.type) })),
    };
  };
  const field = (name: string, type: Type, isFlipped = false): BundleField => ({
    name,
    type,
    isFlipped,
  });
  const common = [
    field('addr', { kind: 'UInt', width: Math.max(1, Math.ceil(Math.log2(depth))) }),
    field('en', bit),
    field('clk', { kind: 'Clock', width: 1 }),
  ];
  const own: Record<string, BundleField[]> = {
    reader: [field('data', word, true)],
    writer: [field('data', word), field('mask', maskOf(word))],
    readwriter: [
      field('rdata', word, true),
      field('wmode', bit),
      field('wdata', word),
      field('wmask', maskOf(word)),
    ],
  };
  const fields = ports.map(({ name, kind }) =>
    field(name, { kind: 'bundle', fields: [...common, ...own[kind]] }, true),
  );
  return { kind: 'bundle', fields };
}
