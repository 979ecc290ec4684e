import {
  alternativesOf,
  signalOf,
  type Connect,
  type Design,
  type Part,
  type Signal,
} from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { leavesOf } from '../../hdl/terms';
import type { ClassRun } from '../../scala/running/classRun';
import { bestBy } from '../../support/collections';

/** A name of the FIRRTL, as a part of the design and what follows the part's own name. */
interface Named {
  readonly part: Part;
  readonly rest: string;
}

/** `io.out[1]` and `io_out_1` are one name. A temporary is named after the signal that it is for. */
function partsNamed({ parts }: Design, printed: string): Named[] {
  const name = printed
    .replace(/\[(\d+)\]/g, '_$1')
    .replaceAll('.', '_')
    .replace(/^_|(?:_(?:T|WIRE)(?:_\d+)?)+$/g, '');
  const named = parts.flatMap((part) =>
    part.names.flatMap((own) => {
      const pattern = new RegExp(
        `^${own.replace(/[^\w#]/g, '\\$&').replaceAll('#', '\\d+')}(?=_|$)`,
      );
      const head = own === '' || !part.site ? undefined : pattern.exec(name)?.[0];
      return head === undefined ? [] : { part, rest: name.slice(head.length) };
    }),
  );
  return bestBy(named, ({ rest }) => -rest.length);
}

/** The deepest `val` of a sink's name. The instance comes first, because its parent has to connect it. */
export function declarationsOfSink(run: ClassRun, name: string): Site[] {
  return partsNamed(run.design, name).flatMap(({ part, rest }) => {
    const fields = run.fieldsNamed(part, rest).flatMap(({ site }) => site ?? []);
    return part.kind === 'instance' || fields.length === 0
      ? [part.site ?? [], fields].flat()
      : fields;
  });
}

/** Whether a signal of the Scala may be, or hold, or lie in, the one of a name. */
function overlaps({ part, steps }: Signal, named: Named): boolean {
  const own = steps.map((step) => (typeof step === 'string' ? `_${step}` : '_#')).join('') + '_';
  const other = `${named.rest.replace(/(?<=_)\d+(?=_|$)/g, '#')}_`;
  return part === named.part && (own.startsWith(other) || other.startsWith(own));
}

/** The statements by which the signals of a cycle feed each other, in its order. */
export function statementsOfCycle({ design }: ClassRun, names: readonly string[]): Site[] {
  const members = names.flatMap((name) => partsNamed(design, name));
  const isMember = (signal: Signal): boolean => members.some((member) => overlaps(signal, member));
  /** A `val` that the message skips stands for what it reads. */
  const feeds = (signals: readonly Signal[], seen = new Set<Part>()): boolean =>
    signals.some(
      (signal) =>
        isMember(signal) ||
        (seen.size < seen.add(signal.part).size &&
          signal.part.value !== undefined &&
          feeds(leavesOf(signal.part.value), seen)),
    );
  const readBy = ({ value, branches }: Connect): Signal[] =>
    [value, ...branches.map(({ guard }) => guard.condition)].flatMap((term) =>
      term ? leavesOf(term) : [],
    );
  return members.flatMap((member) => {
    const { part } = member;
    if (part.kind === 'node')
      return feeds(part.value ? leavesOf(part.value) : [signalOf(part)]) ? (part.site ?? []) : [];
    const drives = (term: Connect['value']): boolean =>
      alternativesOf(term).some((signal) => overlaps(signal, member));
    const forward = design.connects.filter(
      (connect) => drives(connect.sink) && feeds(readBy(connect)),
    );
    const backward = design.connects.filter(
      ({ direction, sink, value }) =>
        direction !== 'forward' && direction !== 'mostly' && drives(value) && feeds(leavesOf(sink)),
    );
    return [...forward, ...backward].map(({ site }) => site);
  });
}
