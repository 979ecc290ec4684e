import { within, type DesignTerm, type Signal } from '../../hdl/design';
import { operation } from '../../hdl/terms';
import type { Functions } from '../running/functions';
import {
  NOTHING,
  termOf,
  unknown,
  valuesOf,
  type Callable,
  type Invocation,
} from '../running/values';

/** SpinalHDL's `StateMachine`. A state is the `localparam` of its name. */
export function stateOf(machine: Signal, name: string): Signal {
  return within(machine, 'state', name);
}

type Test = (isNow: DesignTerm, isNext: DesignTerm) => DesignTerm;

const not = (term: DesignTerm): DesignTerm => operation('not', term);
const BLOCKS = new Map<string, Test>([
  ['whenIsActive', (isNow) => isNow],
  ['whenIsInactive', (isNow) => not(isNow)],
  ['whenIsNext', (_, isNext) => isNext],
  ['whenCompleted', (isNow) => operation('and', isNow, unknown())],
  ['onEntry', (isNow, isNext) => operation('and', not(isNow), isNext)],
  ['onExit', (isNow, isNext) => operation('and', isNow, not(isNext))],
]);

/** Runs a block such as `whenIsActive { … }`, and says whether `name` is one. */
export function runStateBlock(name: string, call: Invocation, state?: DesignTerm): boolean {
  const test = BLOCKS.get(name);
  if (!test) return false;
  const { recorder, site, nameAt } = call;
  const { machine } = recorder.around;
  const is = (register: string): DesignTerm =>
    machine && state ? operation('==', within(machine, register), state) : unknown();
  const guard = recorder.guard({
    site: { ...site, start: nameAt, at: nameAt, end: site.at + 1 },
    condition: test(is('stateReg'), is('stateNext')),
  });
  recorder.under([{ guard, isTaken: true }], () => valuesOf(call));
  return true;
}

export const STATE_FUNCTIONS: Functions = {
  ...Object.fromEntries(
    [...BLOCKS.keys()].map((name): [string, Callable] => [
      name,
      (call) => (runStateBlock(name, call, call.recorder.around.state), NOTHING),
    ]),
  ),
  // States name each other in a circle, so the argument is not evaluated.
  goto: ({ recorder, site, args: [target] }) => {
    const { machine } = recorder.around;
    if (!machine || !target) return NOTHING;
    const state = target.spelling ? stateOf(machine, target.spelling) : termOf(target.evaluate());
    recorder.connect(site, within(machine, 'stateNext'), state, 'forward');
    return NOTHING;
  },
};
