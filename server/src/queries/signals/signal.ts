import type { PlacedModule } from '../../index/generatedFile';
import { sourceOfPort } from './blackBoxPorts';
import { withinTheScala } from './blackBoxes';
import { nothingGenerated } from '../nothingGenerated';
import { isPin } from '../../reports/cellNames';
import {
  flattened,
  parseSignalName,
  withoutIndices,
  type SignalName,
} from '../../reports/signalName';
import { uniqueBy } from '../../support/collections';
import type { Workspace } from '../../workspace';
import { outlineOf } from '../outlines';
import { commentedSourceOf, sourceOf, type LineSource } from '../sourceOf';
import { namesLike, readingsAnywhere } from './anywhere';
import type { DeadEnd, Reading } from './descent';
import { hierarchyOf, type Hierarchy } from './hierarchy';
import { locate, skipNote, type Located } from './locate';
import { registerBehind } from './registers';
import { linesOfPin, linesOfSignal, type SignalLine } from './signalLines';
import { nearNames } from './suggestions';

export interface Signal {
  /** Tells it from the other signals of an answer. */
  readonly key: string;
  readonly name: string;
  readonly module: PlacedModule;
  /** The declaration, then the lines that drive it. */
  readonly lines: readonly (Omit<SignalLine, 'scope'> & { readonly source: LineSource })[];
  /** The printed name is a logic cell's, which was only named after this. */
  readonly isHint: boolean;
  /** Why it may not be the one that was meant. */
  readonly doubt?: string;
}

export interface SignalSearch {
  /** One for each reading of the name, in each module or build in which it fits. */
  readonly signals: readonly Signal[];
  /** Why there are none, that there are more, or which levels were skipped. */
  readonly message?: string;
  readonly skipped: readonly string[];
  /** The part of the name that `suggestions` are for. */
  readonly unknown?: string;
  readonly suggestions: readonly string[];
  /** The modules were too many to link, so the sources are from the comments alone. */
  readonly isProvisional?: boolean;
}

export interface SignalOptions {
  /** The key of the one signal that is wanted. */
  readonly only?: string;
  /** Several modules are linked only if that is quick. */
  readonly isHurried?: boolean;
}

const LANGUAGES = ['verilog', 'vhdl', 'firrtl'] as const;
const MOST_MODULES = 200;
/** About a fifth of a second's work, where a module's class costs as much as `CLASS_LINES`. */
const MOST_HURRIED_LINES = 5000;
const CLASS_LINES = 500;
const NOTHING = { signals: [], skipped: [], suggestions: [] };
export const HINT =
  'A hint only: this is logic that was named after the signal, and may serve another.';

export async function findSignal(
  workspace: Workspace,
  printed: string,
  options: SignalOptions = {},
): Promise<SignalSearch> {
  const name = parseSignalName(printed);
  if (!name) return { ...NOTHING, message: `"${printed}" is not a signal name.` };
  let deadEnd: DeadEnd | undefined;
  // FIRRTL still has the names that were optimised away.
  const hierarchies = LANGUAGES.map((language) => hierarchyOf(workspace, language));
  for (const hierarchy of hierarchies) {
    const located = await locateAnywhere(hierarchy, name);
    if (located.readings.length > 0) return describe(workspace, hierarchy, located, options);
    deadEnd ??= located.deadEnd;
  }
  if (deadEnd) return explain(deadEnd);
  const unknown = withoutIndices(name.parts[name.parts.length - 1]);
  const hierarchy = hierarchies.find(({ files }) => files.length > 0);
  const suggestions = hierarchy ? nearNames(unknown, await namesLike(hierarchy, unknown)) : [];
  return {
    ...NOTHING,
    message: nothingGenerated(workspace) ?? `No signal "${unknown}" in the generated HDL.`,
    unknown,
    suggestions,
  };
}

/** A name without instances means that signal in any module. */
async function locateAnywhere(hierarchy: Hierarchy, name: SignalName): Promise<Located> {
  const located = await locate(hierarchy, name, 'any');
  const isInTop =
    located.readings.length > 0 && (located.skipped.length > 0 || name.parts[0] === 'TOP');
  if (located.isAnchored || isInTop) return located;
  const mayBeFlattened = located.readings.filter(({ scope }) => scope.parent);
  for (let at = 0; at < name.parts.length; at++) {
    const rest = { ...name, parts: name.parts.slice(at) };
    const readings = await readingsAnywhere(hierarchy, rest, MOST_MODULES);
    const skipped = name.parts.slice(0, at);
    if (readings.length > 0)
      return {
        readings:
          at === 0 && readings[0].kind !== 'net' ? [...readings, ...mayBeFlattened] : readings,
        skipped,
        isAnchored: false,
      };
    if (located.readings.length > 0) break;
  }
  return located;
}

async function describe(
  workspace: Workspace,
  hierarchy: Hierarchy,
  located: Located,
  { only, isHurried = false }: SignalOptions,
): Promise<SignalSearch> {
  const { skipped, isAnchored } = located;
  const readings = uniqueBy(
    (await withinTheScala(hierarchy, located.readings)).map((reading) =>
      reading.kind === 'cell' ? registerBehind(hierarchy, reading) : reading,
    ),
    keyOf,
  ).filter((reading) => only === undefined || keyOf(reading) === only);
  if (readings.length === 0)
    return { ...NOTHING, message: 'The generated HDL has just changed. Ask again.' };
  const isProvisional = isHurried && isSlowToLink(readings);
  const find: typeof sourceOf = isProvisional ? commentedSourceOf : sourceOf;
  const note = [skipNote(located), misspeltAmong(hierarchy, located)].filter(Boolean).join(' ');
  const signals: Signal[] = [];
  for (const reading of readings) {
    const { scope, name, kind, field, pin } = reading;
    const lines: Signal['lines'][number][] = [];
    for (const { scope: within, ...at } of pin === undefined
      ? linesOfSignal(hierarchy, scope, name)
      : linesOfPin(scope, name, pin)) {
      const port =
        pin && at.kind === 'declaration' && !isProvisional
          ? await sourceOfPort(workspace, at.file, at.line, pin)
          : undefined;
      lines.push({
        ...at,
        source: port ?? (await find(workspace, at.file, at.line, { field, scope: within })),
      });
    }
    signals.push({
      key: keyOf(reading),
      name: pin ? `${name}.${pin}` : name,
      module: scope.module,
      lines,
      isHint: kind === 'logic',
      doubt: kind === 'logic' ? HINT : (!isAnchored && note) || undefined,
    });
  }
  const names = new Set(readings.map(({ name }) => name));
  const remarks = [
    note,
    readings[0].beyond,
    hierarchy.files[0].language === 'firrtl' &&
      hierarchyOf(workspace, 'verilog').files.length > 0 &&
      'Only the FIRRTL has this name: the compiler optimised it away, or merged it into another.',
    signals.length >= MOST_MODULES &&
      `Only the first ${MOST_MODULES} modules are shown: give an instance path.`,
    readings[0].kind === 'member'
      ? 'No signal has that whole name; these begin with it.'
      : names.size > 1 && `The name can be read as ${[...names].join(' or ')}.`,
  ];
  return {
    signals,
    skipped,
    suggestions: [],
    isProvisional,
    message: remarks.filter(Boolean).join(' ') || undefined,
  };
}

function keyOf({ scope: { module }, name, pin = '' }: Reading): string {
  return `${name}${pin && `.${pin}`} ${module.name} ${module.file.path}`;
}

function isSlowToLink(readings: readonly Reading[]): boolean {
  const modules = [...new Set(readings.map(({ scope }) => scope.module))];
  const lines = modules.reduce((sum, { first, last }) => sum + CLASS_LINES + last - first, 0);
  return modules.length > 1 && lines > MOST_HURRIED_LINES;
}

function misspeltAmong(hierarchy: Hierarchy, { skipped }: Located): string | undefined {
  const last = skipped.at(-1);
  // Any short name is near some other.
  if (last === undefined || last.length < 4) return undefined;
  const near = nearNames(last, hierarchy.instanceNames).find(
    (name) => Math.abs(name.length - last.length) <= 1,
  );
  return near && `No instance "${last}" was found; is it ${near}?`;
}

function explain({ scope: { module }, parts }: DeadEnd): SignalSearch {
  const { declarations, instances } = outlineOf(module.file, module);
  const names = [...declarations.keys()];
  const isSignal =
    parts.length === 1 ||
    names.some((name) => name.startsWith(`${flattened([parts[0]])}_`) && !instances.has(name));
  const isCell = parts.slice(1).every(isPin);
  const unknown = withoutIndices(isSignal && !isCell ? parts.join('_') : parts[0]);
  const kind = isSignal || isCell ? 'signal' : 'instance';
  const suggestions = nearNames(
    unknown.replace(/_reg$|\$.*/, ''),
    kind === 'signal' ? names : instances.keys(),
  );
  return {
    ...NOTHING,
    message: `No ${kind} "${unknown}" in module ${module.name}.`,
    unknown,
    suggestions,
  };
}
