import type { Index, Signal, Step } from '../../hdl/design';
import { holds, type Site } from '../../hdl/site';
import { nested } from '../../support/budget';
import type { HardwareLibrary, Naming } from './evaluator';
import { joinNames, type Draft } from './recorder';
import { either, termOf, type Value } from './values';

/** Names the hardware that a `val` made. What it only refers to keeps its name. */
export function named(
  library: HardwareLibrary,
  given: Value,
  name: string,
  naming: Naming,
  within: readonly Index[] = [],
): Value {
  const { recorder, site, since } = naming;
  const isElement = within.length > 0;
  const inner = (piece: Value, suffix = ''): Value =>
    nested(() => named(library, piece, joinNames(name, suffix), naming, within));
  const value = library.beforeNaming(given, name, naming, within);
  const node = (): Signal => {
    const { branches } = recorder.around;
    const loops = [...recorder.around.loops, ...within];
    return recorder.make('node', site, [name], {
      value: termOf(value),
      loops,
      isElement,
      branches,
    });
  };
  switch (value.kind) {
    case 'signal': {
      const part = value.part as Draft;
      if (part.serial < since) {
        // What looks like an element or a field may be a bit or a method's result, which gets a wire.
        const last = value.steps.at(-1);
        if (typeof last === 'object' || (last && library.hasImplicitFields)) node();
        return withReadNamed(value, site);
      }
      part.names = [...new Set([...recorder.namesFor(name), ...part.names])];
      part.isElement ||= isElement;
      // A `val` within this one is nearer to the expression.
      const isNamedWithin = part.kind === 'node' && part.site && holds(site, part.site);
      if (part.site === part.madeAt && !isNamedWithin) part.site = site;
      return value;
    }
    case 'operation':
      return node();
    case 'many': {
      const element = nested(() =>
        named(library, value.element, name, naming, [...within, value.counter]),
      );
      return element === value.element ? value : { ...value, element };
    }
    case 'list':
      return { ...value, items: value.items.map((item, index) => inner(item, `${index}`)) };
    case 'tuple':
      return {
        ...value,
        items: value.items.map((item, index) => inner(item, `${index + library.firstOfTuple}`)),
      };
    case 'either':
      return value.options.length === 0
        ? value
        : either(value.options.map((option) => inner(option)));
    default:
      return value;
  }
}

/** `val word = bank(address)` makes nothing, but it is where that read is written. */
function withReadNamed(signal: Signal, namedAt: Site): Signal {
  const isRead = (step: Step): step is Index =>
    typeof step !== 'string' && step.hardware !== undefined && !step.namedAt;
  if (!signal.steps.some(isRead)) return signal;
  return {
    ...signal,
    steps: signal.steps.map((step) => (isRead(step) ? { ...step, namedAt } : step)),
  };
}
