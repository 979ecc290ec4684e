import { shifted, type Index, type Loop, type Step } from '../../hdl/design';
import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { either, number, opaque, type Value } from './values';

const DEEPEST_SUBSTITUTION = 12;

/** A value as it is in the turn of a loop in which the counter is `turn`. */
export function substitute(value: Value, loop: Loop, turn: Index, depth = 0): Value {
  const inIndex = (index: Index): Index =>
    index.loop === loop ? shifted(turn, index.offset, index.isOptional === true) : index;
  const inStep = (step: Step): Step => (typeof step === 'string' ? step : inIndex(step));
  const inValue = (inner: Value): Value => substitute(inner, loop, turn, depth + 1);
  if (depth > DEEPEST_SUBSTITUTION || !loopsIn(value).includes(loop)) return value;
  spend();
  switch (value.kind) {
    case 'signal':
      return {
        kind: 'signal',
        part: value.part,
        copy: value.copy.map(inIndex),
        steps: value.steps.map(inStep),
      };
    case 'operation':
      return opaque(value.operator, value.operands.map(inValue), value.site);
    case 'number':
      return number(inIndex(value.index));
    case 'list':
    case 'tuple':
      return { kind: value.kind, items: value.items.map(inValue), site: value.site };
    case 'many':
      return { kind: 'many', counter: value.counter, element: inValue(value.element) };
    case 'either':
      return either(value.options.map(inValue));
    default:
      return value;
  }
}

const knownLoops = new WeakMap<Value, readonly Loop[]>();

/** The loops on whose turns a value depends. Most of a large value depends on none, and need not be copied. */
function loopsIn(value: Value, depth = 0): readonly Loop[] {
  if (depth > DEEPEST_SUBSTITUTION) return [];
  const among = (values: readonly Value[]): readonly Loop[] =>
    getOrCreate(knownLoops, value, () => {
      spend(values.length);
      return [...new Set(values.flatMap((inner) => loopsIn(inner, depth + 1)))];
    });
  switch (value.kind) {
    case 'signal':
      return [...value.copy, ...value.steps].flatMap(
        (step) => (typeof step !== 'string' && step.loop) || [],
      );
    case 'number':
      return value.index.loop ? [value.index.loop] : [];
    case 'operation':
      return among(value.operands);
    case 'list':
    case 'tuple':
      return among(value.items);
    case 'either':
      return among(value.options);
    case 'many':
      return loopsIn(value.element, depth + 1);
    default:
      return [];
  }
}
