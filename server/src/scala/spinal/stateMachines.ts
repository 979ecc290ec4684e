import { within, type DesignTerm, type Signal } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { constant, operation } from '../../hdl/terms';
import { each, type Functions } from '../running/functions';
import { joinNames, type Recorder } from '../running/recorder';
import {
  NOTHING,
  termOf,
  unknown,
  valuesOf,
  type Argument,
  type Callable,
  type Invocation,
} from '../running/values';

type Test = (isNow: DesignTerm, isNext: DesignTerm) => DesignTerm;

const not = (term: DesignTerm): DesignTerm => operation('not', term);
const BLOCKS = new Map<string, Test>([
  ['whenIsActive', (isNow) => isNow],
  ['whenIsInactive', (isNow) => not(isNow)],
  ['whenIsNext', (_, isNext) => isNext],
  ['whenCompleted', (isNow) => isNow],
  ['onEntry', (isNow, isNext) => operation('and', not(isNow), isNext)],
  ['onExit', (isNow, isNext) => operation('and', isNow, not(isNext))],
]);

/** A state is the `localparam` of its name. */
function stateOf(machine: Signal, name: string): DesignTerm {
  return { ...constant(), symbol: { group: machine.part.names.at(-1) ?? '', name } };
}

const isIn = (machine: Signal, register: string, state: DesignTerm): DesignTerm =>
  operation('==', within(machine, register), state);

/** A state that is being made, which takes the name of its `val`. It is a case of the machine's `switch`. */
export function newState(recorder: Recorder, site: Site): DesignTerm | undefined {
  const { machine, prefix } = recorder.around;
  if (!machine) return undefined;
  const group = machine.part.names.at(-1) ?? '';
  const name = prefix.slice(group.length).replace(/^_/, '');
  const state = stateOf(machine, name);
  recorder.guard({
    site,
    condition: isIn(machine, 'stateReg', state),
    switchSite: machine.part.madeAt,
  });
  recorder.make('foreign', site, [], {
    names: ['onEntry', 'onExit'].map((event) => joinNames(group, event, name)),
  });
  return state;
}

/** Runs a block such as `whenIsActive { … }`, and says whether `name` is one. */
export function runStateBlock(name: string, call: Invocation, state?: DesignTerm): boolean {
  const test = BLOCKS.get(name);
  if (!test) return false;
  const { recorder, nameAt } = call;
  const { machine } = recorder.around;
  const is = (register: string): DesignTerm =>
    machine && state ? isIn(machine, register, state) : unknown();
  const site = { ...call.site, start: nameAt, at: nameAt, end: call.site.at + 1 };
  const isCase = name === 'whenIsActive' || name === 'whenCompleted';
  const guards = [
    {
      site,
      condition: test(is('stateReg'), is('stateNext')),
      switchSite: isCase ? machine?.part.madeAt : undefined,
    },
    ...(name === 'whenCompleted' ? [{ site, condition: unknown() }] : []),
  ];
  recorder.under(
    guards.map((guard) => ({ guard: recorder.guard(guard), isTaken: true })),
    () => valuesOf(call).forEach((value) => recorder.discard(value)),
  );
  return true;
}

/** States name each other in a circle, so one that is a `val` is not evaluated. */
function stateNamed(machine: Signal, target: Argument): DesignTerm {
  const name = target.spelling?.();
  return name ? stateOf(machine, name) : termOf(target.evaluate());
}

export const STATE_FUNCTIONS: Functions = {
  ...Object.fromEntries(
    [...BLOCKS.keys()].map((name): [string, Callable] => [
      name,
      (call) => (runStateBlock(name, call, call.recorder.around.state), NOTHING),
    ]),
  ),
  ...each(
    'State StateEntryPoint makeInstantEntry',
    ({ recorder, site }) => newState(recorder, site) ?? unknown(),
  ),
  ...each('goto forceGoto', ({ recorder, site, args: [target] }) => {
    const { machine } = recorder.around;
    if (machine && target)
      recorder.connect(site, within(machine, 'stateNext'), stateNamed(machine, target), 'forward');
    return NOTHING;
  }),
  ...each('exit exitFsm', ({ recorder, site }) => {
    const { machine } = recorder.around;
    if (!machine) return NOTHING;
    recorder.connect(site, within(machine, 'wantExit'), constant(1), 'forward');
    recorder.connect(site, within(machine, 'stateNext'), stateOf(machine, 'BOOT'), 'forward');
    return NOTHING;
  }),
  isActive: ({ recorder: { around }, args: [target] }) =>
    around.machine && target
      ? isIn(around.machine, 'stateReg', stateNamed(around.machine, target))
      : unknown(),
};
