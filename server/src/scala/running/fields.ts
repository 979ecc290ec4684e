import type { Part, Signal } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { nested, spend } from '../../support/budget';
import { DONT_CARE, objectWith, optionsOf, type ScalaObject, type Value } from './values';

/** Where a port's name was followed to. */
export interface Field {
  /** Of the deepest `val` that was reached; absent if the name is the port's own. */
  readonly site?: Site;
  /** Of the `val`s on the way to it. */
  readonly outer: readonly Site[];
  /** What is left of the name. */
  readonly rest: string;
}

const STREAM_FIELDS = /^_(?:valid|ready|last)$/;
/** Chisel's `bits`, and SpinalHDL's `payload` and `fragment`. */
const STREAM_CONTENT = /^(?:bits|payload|fragment)$/;
const DEEPEST = 32;

/** A library's Bundle. The deepest field in the user's code is the one that has this type. */
export const LIBRARY_TYPE: Value = objectWith('', {});

const PART_TYPES = new WeakMap<Part, Value>();

/** Notes what a part was made from: a Chisel type, or an instance's class. */
export function withType(signal: Signal, type: Value): Signal {
  PART_TYPES.set(signal.part, type);
  return signal;
}

const LATE_TYPES = new WeakMap<Value, () => Value | undefined>();

/** Notes how to find out what an unknown value is, should it be used as a type. */
export function withTypesFrom(value: Value, find: () => Value | undefined): Value {
  LATE_TYPES.set(value, find);
  return value;
}

const DECLARED_CLASSES = new WeakMap<Value, () => Value | undefined>();

/** Notes the class that an unknown parameter is declared with, should its members be needed. */
export function withDeclaredClass(value: Value, find: () => Value | undefined): Value {
  if (value !== DONT_CARE && !DECLARED_CLASSES.has(value)) DECLARED_CLASSES.set(value, find);
  return value;
}

export function declaredClassOf(value: Value): Value | undefined {
  return DECLARED_CLASSES.get(value)?.();
}

/** The types that a value stands for: a signal, as in `chiselTypeOf(x)`, stands for its own. */
function typesIn(value: Value | undefined, depth: number): Value[] {
  if (!value || depth > DEEPEST) return [];
  return nested(() =>
    optionsOf(value).flatMap((option) => {
      if (option.kind === 'signal') return typesOf(option, depth + 1);
      if (option.kind === 'operation' || option.kind === 'constant') {
        const origin =
          LATE_TYPES.get(option)?.() ??
          (option.kind === 'operation' && option.operator === 'same'
            ? option.operands[0]
            : undefined);
        return typesIn(origin, depth + 1);
      }
      return option.kind === 'many' ? [option, ...typesIn(option.element, depth + 1)] : [option];
    }),
  );
}

export function typesOf({ part, steps }: Signal, depth = 0): Value[] {
  spend(steps.length);
  return steps.reduce(
    (types, step) =>
      types.flatMap((type) => {
        const inner = typeof step === 'string' ? fieldType(type, step) : elementType(type);
        const isSkipped = typeof step !== 'string' && step.isOptional && !inner;
        return isSkipped ? [type] : typesIn(inner, depth + 1);
      }),
    typesIn(PART_TYPES.get(part) ?? part.value, depth + 1),
  );
}

function fieldType(type: Value, name: string): Value | undefined {
  if (type.kind === 'stream') return STREAM_CONTENT.test(name) ? type.content : undefined;
  return type.kind === 'object' ? type.member(name)?.value() : undefined;
}

function elementType(type: Value): Value | undefined {
  if (type.kind === 'many') return type.element;
  if (type.kind === 'list') return { kind: 'either', options: type.items };
  return type.kind === 'vec' ? type.content : undefined;
}

/** The fields that `rest`, as in `_cmd_bits_addr`, may name in a part. Several if they fit alike. */
export function fieldsNamed(part: Part, rest: string): Field[] {
  // The copies in a sequence are numbered before their fields.
  const own = part.isElement
    ? rest.replace(new RegExp(`^(?:_\\d+(?=_|$)){0,${part.loops.length}}`), '')
    : rest;
  return fieldsOfType(PART_TYPES.get(part) ?? part.value, own);
}

export function fieldsOfType(type: Value | undefined, rest: string): Field[] {
  const found = follow(type, { rest, outer: [] }, 0);
  const shortest = Math.min(...found.map((field) => field.rest.length));
  return found.filter((field) => field.rest.length === shortest);
}

function follow(value: Value | undefined, reached: Field, depth: number): Field[] {
  const { rest } = reached;
  if (rest === '' || depth > DEEPEST) return [reached];
  spend(rest.length);
  const deeper = nested(() =>
    typesIn(value, depth).flatMap((type) => {
      if (type === LIBRARY_TYPE) return [{ ...reached, rest: '' }];
      const isStream =
        type.kind === 'stream' ||
        (type.kind === 'object' && type.member('bits') !== undefined && !type.member('bits')?.site);
      const found = cutsOf(rest).flatMap(([name, after]) => {
        const inner = /^\d+$/.test(name) ? elementType(type) : fieldType(type, name);
        // Of an object's other members, only a library's `bits` is a field.
        const site = type.kind === 'object' ? siteOfField(type, name) : undefined;
        const isField =
          inner !== undefined && (type.kind !== 'object' || site !== undefined || name === 'bits');
        const outer = site && reached.site ? [...reached.outer, reached.site] : reached.outer;
        return isField
          ? follow(inner, { site: site ?? reached.site, outer, rest: after }, depth + 1)
          : [];
      });
      const isHandshake = isStream && found.length === 0 && STREAM_FIELDS.test(rest);
      return isHandshake ? [{ ...reached, rest: '' }] : found;
    }),
  );
  return deeper.length > 0 ? deeper : [reached];
}

function siteOfField(type: ScalaObject, name: string): Site | undefined {
  const { site, getter } = type.member(name) ?? {};
  if (!getter || !type.member('elements')) return site;
  return type.member(getter.reads ?? '')?.site ?? getter.site;
}

/** A field's name may have `_` in it, so every cut is tried. */
function cutsOf(rest: string): [name: string, after: string][] {
  return [...rest.matchAll(/(?<!^)_|$/g)].map(({ index }) => [
    rest.slice(1, index),
    rest.slice(index),
  ]);
}

/** For finding the field of one port, which may run the classes of its Bundles. */
export const FIELD_LIMITS = { steps: 200_000, depth: 300 };
