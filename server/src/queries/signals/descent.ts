import { prefixesOf } from '../../hdl/skimming/moduleOutline';
import { spellingsOf, type PlainName } from '../../reports/cellNames';
import { flattened, withoutIndices } from '../../reports/signalName';
import { uniqueBy } from '../../support/collections';
import { mayBeGenerated } from '../../links/modules/recognising';
import { outlineDeclaring, outlineOf } from '../outlines';
import type { Hierarchy, Scope } from './hierarchy';

/** One signal that a name may mean. */
export interface Reading {
  readonly scope: Scope;
  readonly name: string;
  /** What the name goes on to select, where the signal is a struct. */
  readonly field?: string;
  /** Where `name` is a black box's instance: its port, or `''` for something deeper in it. */
  readonly pin?: string;
  /** That the path goes on where no Scala does, as a sentence. */
  readonly beyond?: string;
  /** `member`: the name is a Bundle's or a Vec's, and this is one of its signals. */
  readonly kind: PlainName['kind'] | 'member';
}

/** What a name is known to be: typed by a user, an end of a timing path, or a net in a netlist. */
export type Naming = 'any' | 'end' | 'net';

/** Where a name led no further. */
export interface DeadEnd {
  readonly scope: Scope;
  readonly parts: readonly string[];
}

const MOST_MEMBERS = 64;
const MOST_STEPS = 2000;

/** Follows one name down from a module, through every way of cutting it into instances and a signal. */
export class Descent {
  deadEnd?: DeadEnd;
  private steps = 0;

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly naming: Naming,
    private readonly isSynthesised = false,
  ) {}

  from(scope: Scope, parts: readonly string[]): Reading[] {
    if (parts.length === 0 || ++this.steps > MOST_STEPS) return [];
    const { hierarchy } = this;
    const below = this.through(parts, (name) => hierarchy.child(scope, name));
    if (below.length > 0) return below;

    const boxed = this.inBlackBoxes(scope, parts);
    // Chisel 3 has a wire for each pin, which is spelt as the path is.
    if (boxed.some(({ pin }) => pin)) return boxed;

    const here = this.signalsIn(scope, parts);
    const isSettled = here.some(({ kind }) => kind !== 'register' && kind !== 'logic');
    const readings = [...here, ...(isSettled ? [] : this.unflattened(scope, parts))];
    const sure = readings.filter(({ kind }) => kind !== 'logic');
    if (readings.length > 0) return sure.length > 0 ? sure : readings;

    const fields = this.fieldsIn(scope, parts);
    if (fields.length > 0) return fields;

    // A wrapper is often named after the module in it: `TOP.Top.Top`.
    const written = this.through(parts, (name) =>
      hierarchy.child(scope, name)
        ? undefined
        : (hierarchy.writtenChild(scope, name) ?? (name === scope.module.name ? scope : undefined)),
    );
    if (written.length > 0) return written;
    if (boxed.length > 0) return boxed;
    if (!this.deadEnd || parts.length < this.deadEnd.parts.length) this.deadEnd = { scope, parts };
    return this.naming === 'any' ? this.membersOf(scope, parts) : [];
  }

  /** Those whose modules are nowhere in the workspace. */
  private inBlackBoxes(scope: Scope, parts: readonly string[]): Reading[] {
    if (this.naming === 'net' || !mayBeGenerated(scope.module.file)) return [];
    return [...instanceCuts(parts)].flatMap(([name, rest]) => {
      const instance = outlineDeclaring(scope.module, name).instances.get(name);
      return instance && this.hierarchy.named(instance.module).length === 0
        ? inBlackBox(scope, name, rest)
        : [];
    });
  }

  private through(
    parts: readonly string[],
    childOf: (name: string) => Scope | undefined,
  ): Reading[] {
    return [...instanceCuts(parts)].flatMap(([name, rest]) => {
      const child = childOf(name);
      return child ? this.from(child, rest) : [];
    });
  }

  /** firtool keeps a Bundle as a struct if it is asked to. */
  private fieldsIn(scope: Scope, [first, ...rest]: readonly string[]): Reading[] {
    const name = withoutIndices(first);
    const line =
      rest.length > 0 ? outlineDeclaring(scope.module, name).declarations.get(name) : undefined;
    const text = line === undefined ? '' : scope.module.file.line(line);
    const words = new Set(/\bstruct\b/.test(text) ? text.match(/[\w$]+/g) : []);
    const isField = words.size > 0 && rest.every((part) => words.has(withoutIndices(part)));
    return isField
      ? [{ scope, name, kind: 'net', field: flattened([first, ...rest]).slice(name.length) }]
      : [];
  }

  /** Design Compiler joins the levels of a flattened design with `_`. */
  private unflattened(scope: Scope, [first, ...rest]: readonly string[]): Reading[] {
    return [...first.matchAll(/(?<=.)_(?=.)/g)].flatMap(({ index }) => {
      const child = this.hierarchy.child(scope, first.slice(0, index));
      const { deadEnd } = this;
      const readings = child ? this.from(child, [first.slice(index + 1), ...rest]) : [];
      this.deadEnd = deadEnd;
      return readings.filter(({ kind }) => kind !== 'member');
    });
  }

  private signalsIn(scope: Scope, parts: readonly string[]): Reading[] {
    const { naming } = this;
    const isDeclared = ({ name, kind }: PlainName): boolean => {
      const { declarations, registers, instances, drivers } = outlineDeclaring(scope.module, name);
      if (kind === 'register') return registers.has(name);
      if (declarations.has(name) && (!instances.has(name) || (kind === 'net' && naming === 'any')))
        return true;
      return (
        scope.module.file.language === 'firrtl' &&
        drivers.has(name) &&
        [...prefixesOf(name)].some((prefix) => declarations.has(prefix))
      );
    };
    const found = spellingsOf(parts, naming === 'end').filter(isDeclared);
    const net = found.find(({ kind }) => kind === 'net');
    const cell = found.find(({ kind }) => kind !== 'net' && kind !== 'logic');
    // `level_reg[3]` is a bit of `level_reg` in a waveform, and a cell of `level` after synthesis.
    const spellings =
      naming === 'net'
        ? [net]
        : naming === 'end'
          ? [cell ?? net ?? found[0]]
          : this.isSynthesised
            ? [cell, net ?? (cell ? undefined : found[0])]
            : [net ?? cell ?? found[0], parts.at(-1)?.endsWith(']') ? cell : undefined];
    return uniqueBy(
      spellings.flatMap((spelling) => (spelling ? { ...spelling, scope } : [])),
      ({ name }) => name,
    );
  }

  /** The Scala's name may be a Bundle's, a Vec's, or that of a memory that firtool made a module of. */
  private membersOf(scope: Scope, parts: readonly string[]): Reading[] {
    const memory = this.hierarchy.child(scope, `${withoutIndices(parts.join('_'))}_ext`);
    if (memory) return this.signalsIn(memory, ['Memory']);
    const prefix = `${flattened(parts)}_`;
    const { declarations, instances } = outlineDeclaring(scope.module, prefix);
    const members = [...declarations.keys()].filter(
      (name) => name.startsWith(prefix) && !instances.has(name),
    );
    return members.slice(0, MOST_MEMBERS).map((name) => ({ scope, name, kind: 'member' }));
  }
}

/** As far as the Scala goes: to the port that `rest` names, or else to the instance. */
export function inBlackBox(scope: Scope, instance: string, rest: readonly string[]): Reading {
  const { connections, instances } = outlineOf(scope.module.file, scope.module);
  const port = withoutIndices(rest.join('_'));
  const pins = connections.filter((one) => one.instance.name === instance).map((one) => one.port);
  // The Scala has an `io` in front.
  const pin = [port, port.replace(/^io_/, '')].find((one) => pins.includes(one));
  const beyond = `${instance} is a black box (${instances.get(instance)?.module}), so the Scala knows nothing of ${rest.join('.')} in it.`;
  return { scope, name: instance, kind: 'net', pin: pin ?? '', beyond: pin ? undefined : beyond };
}

/** Each instance's name that the first parts may spell, with what then remains. */
export function* instanceCuts(parts: readonly string[]): Generator<[string, readonly string[]]> {
  if (parts.length > 1 && parts[0].includes('[')) yield [withoutIndices(parts[0]), parts.slice(1)];
  for (let length = 1; length < parts.length; length++)
    yield [flattened(parts.slice(0, length)), parts.slice(length)];
}
