import type { PartKind, Signal } from '../../hdl/design';
import { withType } from '../running/fields';
import { each, lastArgument, type Functions } from '../running/functions';
import type { Draft } from '../running/recorder';
import {
  isOutOfSight,
  NOTHING,
  opaque,
  optionsOf,
  termOf,
  valuesOf,
  type Callable,
  type Invocation,
  type Value,
} from '../running/values';
import { BRANCHING } from './branching';

/** A type or a module's class makes no hardware in the module that names it. */
export const typeGiven: Callable = (invocation) =>
  invocation.recorder.within({ isMuted: true }, () => lastArgument(invocation));

export function declaring(
  kind: PartKind,
  defaultNames: string[],
  details?: Partial<Draft>,
): Callable {
  return (invocation) => {
    const type = typeGiven(invocation);
    const made = invocation.recorder.make(kind, invocation.site, defaultNames, details);
    if (isGroundType(type)) (made.part as Draft).isGround = true;
    return withType(made, type);
  };
}

/** `UInt(8.W)`, `Bool()`, or a literal of a known value. */
function isGroundType(type: Value): boolean {
  if (type.kind === 'constant') return type.value !== undefined;
  const named =
    type.kind === 'operation' && /^(?:call|bits)$/.test(type.operator) ? type.operands[0] : type;
  return (
    named?.kind === 'signal' &&
    isOutOfSight(named) &&
    /^(?:[US]Int|Bool)$/.test(named.part.names[0])
  );
}

/** A register that the call itself drives, when `enable` holds. */
export function delayed(
  { recorder, site }: Invocation,
  name: string,
  next: Value,
  reset?: Value,
  enable?: Value,
): Signal {
  const hasReset = reset !== undefined;
  const register = withType(recorder.make('register', site, [name], { hasReset }), next);
  const guard = enable && recorder.guard({ site, condition: termOf(enable) });
  recorder.under(guard ? [{ guard, isTaken: true }] : [], () =>
    recorder.connect(site, register, termOf(next), 'forward'),
  );
  return register;
}

export const effect: Callable = (call) => {
  const values = valuesOf(call);
  const texts = values.flatMap(optionsOf).flatMap((one) => (one.kind === 'text' ? one.text : []));
  const operands = values.filter(({ kind }) => kind !== 'text').map(termOf);
  call.recorder.effect(call.site, operands, texts);
  return NOTHING;
};

/** The functions that mean the same in Chisel and in SpinalHDL. */
export const HARDWARE_FUNCTIONS: Functions = {
  ...BRANCHING,
  RegInit: declaring('register', ['REG'], { hasReset: true }),
  Mux: (invocation) => opaque('mux', valuesOf(invocation)),
  Cat: (invocation) => opaque('concat', valuesOf(invocation)),
  ...each('assert assume cover', effect),
};
