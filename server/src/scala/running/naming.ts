import { alternativesOf, type Index, type Site } from '../../hdl/design';
import { withType } from './fields';
import { joinNames, type Draft, type Recorder } from './recorder';
import { either, termOf, type Value } from './values';

/** A `val` that is being defined. */
export interface Naming {
  readonly recorder: Recorder;
  readonly site: Site;
  /** The serial number of the first part that its right-hand side made. */
  readonly since: number;
}

/** Names what a `val` made, as Chisel's compiler plugin does. What it only refers to keeps its name. */
export function named(
  value: Value,
  name: string,
  naming: Naming,
  within: readonly Index[] = [],
): Value {
  const { recorder, site, since } = naming;
  const isElement = within.length > 0;
  const inner = (piece: Value, suffix = ''): Value =>
    named(piece, joinNames(name, suffix), naming, within);
  switch (value.kind) {
    case 'signal': {
      const part = value.part as Draft;
      if (part.serial < since) return value;
      part.names = [...new Set([...recorder.namesFor(name), ...part.names])];
      part.isElement ||= isElement;
      // In SpinalHDL, it is its fields' directions that make a Bundle a port.
      if (recorder.isSpinal && part.kind === 'wire' && name === 'io') part.kind = 'port';
      if (part.site === part.madeAt) part.site = site;
      return value;
    }
    case 'constant':
    case 'operation': {
      // Only in SpinalHDL is `val done = False` a signal, which a `when` may go on to assign.
      if (value.kind === 'constant' && !recorder.isSpinal) return value;
      const { branches } = recorder.around;
      const loops = [...recorder.around.loops, ...within];
      return recorder.make('node', site, [name], { value, loops, isElement, branches });
    }
    case 'object':
      // `Chisel._` takes a Bundle of this name for the module's ports, without `IO`.
      return name === 'io' ? withType(recorder.make('port', site, [name]), value) : value;
    case 'many': {
      const element = named(value.element, name, naming, [...within, value.counter]);
      return element === value.element ? value : { ...value, element };
    }
    case 'list':
      return { ...value, items: value.items.map((item, index) => inner(item, `${index}`)) };
    case 'tuple':
      return { ...value, items: value.items.map((item, index) => inner(item, `${index + 1}`)) };
    case 'either':
      return value.options.length === 0
        ? value
        : either(value.options.map((option) => inner(option)));
    default:
      return value;
  }
}

/** What Chisel calls a connect's sink, with `#` for its numbers. */
export function prefixFor(sink: Value): string {
  const [signal] = alternativesOf(termOf(sink));
  if (!signal) return '';
  const { part, steps } = signal;
  const words = steps.map((step) => (typeof step === 'string' ? step : step.hardware ? '' : '#'));
  return joinNames(part.names[0] ?? '', part.isElement ? '#' : '', ...words);
}
