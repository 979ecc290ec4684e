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
  // In a sequence of tuples, the element's number comes before the item's.
  const head = name.includes('#') ? name : joinNames(name, ...within.map(() => '#'));
  const isInElement = isElement && name.includes('#');
  const isOfHelper = recorder.around.callers.length > 0;
  // A helper that gathers what it has computed elsewhere is not where any of that is written.
  const ofItem = (item: Value): Naming =>
    isOfHelper && item.kind === 'operation' && item.site ? { ...naming, site: item.site } : naming;
  const inner = (piece: Value, suffix?: string): Value =>
    nested(() =>
      named(
        library,
        piece,
        suffix ? joinNames(head, suffix) : name,
        suffix ? ofItem(piece) : naming,
        within,
      ),
    );
  const value = library.beforeNaming(given, name, naming, within);
  const node = (): Signal => {
    const { branches } = recorder.around;
    const loops = [...recorder.around.loops, ...within];
    return recorder.make('node', site, [name], {
      value: termOf(value),
      loops,
      isElement,
      isInElement,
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
      part.isInElement ||= isInElement;
      // A `val` within this one is nearer to the expression, and so is a helper's to another helper's.
      const isNamedWithin =
        part.kind === 'node' && part.site && (isOfHelper || holds(site, part.site));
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
