import {
  alternativesOf,
  within,
  type DesignTerm,
  type Direction,
  type Signal,
  type Step,
} from '../../hdl/design';
import { constant } from '../../hdl/terms';
import type { Use } from '../running/evaluator';
import { withTypesFrom } from '../running/fields';
import { joinNames, patternOf, type Draft } from '../running/recorder';
import { indexOf } from '../running/sequences';
import {
  DONT_CARE,
  drivingTerm,
  either,
  NOTHING,
  opaque,
  termOf,
  valuesOf,
  type Invocation,
  type Value,
} from '../running/values';

export const CONNECTS = new Map<string, Direction>([
  [':=', 'mostly'],
  ['<>', 'both'],
  [':<>=', 'both'],
  [':<>', 'both'],
  [':<=', 'forward'],
  [':#=', 'forward'],
  [':>=', 'backward'],
  [':*=', 'both'],
  [':=*', 'both'],
  [':*=*', 'both'],
]);
const KEEPS_SIGNAL = /^(?:cloneType|squeeze\w*|waive\w*|exclude|unsafe|readOnly|asBools)$/;
/** They give the same hardware under other names, which may or may not be its own. */
const VIEWS = /^(?:viewAs|viewAsSupertype|getElements)$/;

/** The members of a signal or an expression that only Chisel has. Absent for any other. */
export function chiselMember(
  term: DesignTerm,
  name: string,
  invocation: Invocation,
  use: Use,
): Value | undefined {
  if (/^[USB]$/.test(name) && (term.kind !== 'signal' || /node|foreign/.test(term.part.kind)))
    return constant();
  if (KEEPS_SIGNAL.test(name)) return term;
  if (VIEWS.test(name)) {
    const view = opaque('view', [term]);
    return name === 'getElements' && use.isCalled ? view : either([term, view]);
  }
  if (name === 'asTypeOf') {
    const [type] = invocation.recorder.within({ isMuted: true }, () => valuesOf(invocation));
    return withTypesFrom(opaque('same', [term]), () => type);
  }
  if (term.kind !== 'signal') return undefined;
  if (name === 'module' && (term.part as Draft).isLazy) return { ...term, steps: [] };
  if (name === 'elements') return elementsOf(term, invocation);
  if (name === 'suggestName') return suggestName(term, invocation);
  // Without its brackets, `io.deq` is a field.
  return use.isStatement && use.isCalled && driveStream(term, name, invocation)
    ? NOTHING
    : undefined;
}

/** `pins.elements("code")`. A Bundle may have a field of that name too. */
function elementsOf(signal: Signal, invocation: Invocation): Value {
  const [key] = valuesOf(invocation);
  if (key?.kind === 'text' && /^\w+$/.test(key.text)) return within(signal, key.text);
  const field = within(signal, 'elements');
  return either([key ? within(field, indexOf(key)) : field, opaque('view', [signal])]);
}

function suggestName(signal: Signal, invocation: Invocation): Signal {
  const part = signal.part as Draft;
  const [suggested] = valuesOf(invocation);
  if (suggested?.kind === 'text' && signal.steps.length === 0) {
    const pattern = patternOf(suggested.text);
    part.names = [...part.names, joinNames(invocation.recorder.around.prefix, pattern), pattern];
  }
  return signal;
}

/** `enq`, `deq` and their like, which drive a ready-valid port. Says whether it was one. */
function driveStream(stream: Signal, name: string, invocation: Invocation): boolean {
  const { recorder, site, args } = invocation;
  if (!/^(?:no)?(?:enq|deq)$/.test(name) || args.length !== Number(name === 'enq')) return false;
  const handshake = within(stream, name.endsWith('enq') ? 'valid' : 'ready');
  recorder.connect(site, handshake, constant(Number(!name.startsWith('no'))), 'forward');
  if (name.endsWith('enq'))
    recorder.connect(
      site,
      within(stream, 'bits'),
      drivingTerm(valuesOf(invocation)[0] ?? DONT_CARE),
      'forward',
    );
  return true;
}

/** What Chisel calls a connect's sink, with `#` for its numbers. */
export function prefixFor(sink: Value): string {
  const [signal] = alternativesOf(termOf(sink));
  if (!signal) return '';
  const { part, copy, steps } = signal;
  const wordOf = (step: Step): string => {
    if (typeof step === 'string') return step;
    return step.hardware ? '' : step.min === step.max && !step.isOptional ? `${step.min}` : '#';
  };
  return joinNames(
    part.names[0] ?? '',
    ...[...(part.isElement ? copy.slice(-1) : []), ...steps].map(wordOf),
  );
}
