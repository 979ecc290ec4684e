import type { Index } from '../../hdl/design';
import { spend } from '../../support/budget';
import type { ClassObject, Naming } from '../running/evaluator';
import { runConstructor } from '../running/objects';
import { joinNames, type Recorder } from '../running/recorder';
import type { Value } from '../running/values';

/** The parts that an object's constructor made, and how their names started then. */
interface Contents {
  readonly prefix: string;
  readonly first: number;
  readonly end: number;
}

/** Each level of Areas adds to a part's names. */
const MOST_NAMES = 8;
const contents = new WeakMap<Value, Contents>();

/** Runs the constructor of an `Area`, or of any other class whose hardware is its maker's. */
export function runArea(recorder: Recorder, area: ClassObject): void {
  const [{ prefix }, first] = [recorder.around, recorder.serial];
  runConstructor(area);
  contents.set(area, { prefix, first, end: recorder.serial });
}

/** An `Area` is named by the `val` that ends up holding it, with its number if that is a sequence. */
export function nameArea(
  area: Value,
  name: string,
  { recorder, since }: Naming,
  within: readonly Index[],
): void {
  if ((contents.get(area)?.first ?? -1) >= since)
    renameArea(
      recorder,
      area,
      joinNames(recorder.namesFor(name)[0], ...within.map(() => '#')),
      within.length > 0,
    );
}

/** Says whether it is an `Area`. */
export function renameArea(
  recorder: Recorder,
  area: Value,
  head: string,
  isElement = false,
): boolean {
  const { prefix, first = 0, end = 0 } = contents.get(area) ?? {};
  if (prefix === undefined || head === prefix) return prefix !== undefined;
  const parts = recorder.madeBetween(first, end);
  spend(parts.length);
  for (const part of parts) {
    const own = part.names
      .filter((one) => prefix === '' || one.startsWith(`${prefix}_`))
      .slice(0, MOST_NAMES);
    part.names = [
      ...own.map((one) => joinNames(head, one.slice(prefix.length).replace(/^_/, ''))),
      ...part.names,
    ];
    if (isElement && own.length > 0) part.isElement = part.isInElement = true;
  }
  return true;
}
