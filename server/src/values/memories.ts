import { widthOf } from '../hdl/firrtl/operationTypes';
import type { Declaration, Type } from '../hdl/firrtl/tree';
import type { Variable, Wave, WaveScope } from '../waves/wave';
import { follow, type Steps } from './circuit';
import { isActive, type Evaluate } from './drivers';
import { declarationOf, type Cell, type Instance } from './instance';
import { isKnown, type Unknown, type Value } from './operations';
import { NO_CLOCK, variableBehind } from './registers';

export type MemoryPort = Extract<Declaration, { kind: 'memoryPort' }>;

const READ_DATA = ['R0_data', 'R1_data', 'RW0_rdata', 'RW1_rdata'];
const NOT_DUMPED: Unknown = {
  reason: "its memory is not in the waveform; raise the simulator's limit on dumped arrays",
};
export const UNDEFINED: Unknown = { reason: 'it is x or z, or depends on a signal that is' };

function bitsIn(type: Type): number {
  if (type.kind === 'vector') return type.length * bitsIn(type.element);
  return type.kind === 'bundle'
    ? type.fields.reduce((sum, field) => sum + bitsIn(field.type), 0)
    : (widthOf(type) ?? NaN);
}

/** firtool packs a word into one number: a Bundle's first field at the top, and a Vec's first element at the bottom. */
function lowestBitOf(type: Type, [step, ...rest]: Steps): number {
  if (step === undefined) return 0;
  if (type.kind === 'vector')
    return Number(step) * bitsIn(type.element) + lowestBitOf(type.element, rest);
  const at = type.kind === 'bundle' ? type.fields.findIndex(({ name }) => name === step) : -1;
  if (type.kind !== 'bundle' || at < 0) return NaN;
  const below = bitsIn({ kind: 'bundle', fields: type.fields.slice(at + 1) });
  return below + lowestBitOf(type.fields[at].type, rest);
}

function partOf(wave: Wave, variable: Variable, word: Type, steps: Steps, time: number): Value {
  const lowest = lowestBitOf(word, steps);
  if (Number.isNaN(lowest) || bitsIn(word) !== variable.width)
    return { reason: 'the compiler has rearranged its memory' };
  const bits = wave.valueAt(variable, time);
  return bits === undefined ? UNDEFINED : bits >> BigInt(lowest);
}

/** firtool makes a module of a memory, or one of each of its fields. */
function arrayOf(
  { scope: outer, prefix }: Instance,
  memory: string,
  word: Type,
  steps: Steps,
): { scope: WaveScope; word: Type; steps: Steps } | undefined {
  for (let length = 0; length <= steps.length; length++) {
    const field = steps.slice(0, length);
    const scope = outer?.children.get([prefix + memory, ...field, 'ext'].join('_'));
    if (scope) return { scope, word: follow(word, field).type, steps: steps.slice(length) };
  }
  return undefined;
}

/** The steps of `cell` start with the address. The value is not yet cut to its width. */
export function wordOf(
  wave: Wave,
  { instance, name, steps: [address, ...steps] }: Cell,
  time: number,
): Value {
  const word = follow(instance.model.typeOfName(name), [0]).type;
  const array = arrayOf(instance, name, word, steps);
  const packed = array?.scope.variables.get(`Memory[${address}]`);
  if (array && packed) return partOf(wave, packed, array.word, array.steps, time);
  // Chisel 3 has an array for each field.
  const own = instance.scope?.variables.get(
    `${[instance.prefix + name, ...steps].join('_')}[${address}]`,
  );
  return own ? partOf(wave, own, follow(word, steps).type, [], time) : NOT_DUMPED;
}

/** What a port reads: what the memory's only read port gave, or else the word at its address. */
export function readOf(
  wave: Wave,
  at: (time: number) => Evaluate,
  cell: Cell,
  port: MemoryPort,
  time: number,
): Value {
  const { instance, steps } = cell;
  const memory = declarationOf({ instance, name: port.memory, steps: [] });
  if (memory?.kind !== 'memory') return NOT_DUMPED;
  const array = isOnlyRead(instance, port) && arrayOf(instance, port.memory, memory.word, steps);
  const outputs = array ? READ_DATA.flatMap((name) => array.scope.variables.get(name) ?? []) : [];
  if (array && outputs.length === 1) return partOf(wave, outputs[0], array.word, array.steps, time);
  let asked = time;
  if (memory.readLatency > 0) {
    const clock = variableBehind(instance, port.clock);
    const edge = clock && wave.riseUpTo(clock, time);
    if (edge === undefined) return clock ? { reason: 'nothing has been read yet' } : NO_CLOCK;
    const activity = isActive(at((asked = edge - 1)), instance, port.block, memory.block);
    if (activity !== true)
      return 'when' in activity
        ? { reason: 'its read was not enabled at the last edge' }
        : activity;
  } else if (isActive(at(time), instance, port.block, memory.block) !== true)
    return { reason: 'its read is not enabled' };
  const address = at(asked)(instance, port.address);
  if (!isKnown(address)) return address;
  if (address >= memory.depth) return { reason: 'its address is outside of the memory' };
  return wordOf(wave, { instance, name: port.memory, steps: [Number(address), ...steps] }, time);
}

function isOnlyRead({ model }: Instance, port: MemoryPort): boolean {
  const isRead = (one: Declaration): boolean =>
    one.kind === 'memoryPort' &&
    one.memory === port.memory &&
    one.direction !== 'write' &&
    (one.direction !== 'infer' ||
      !model.connects.get(one.name)?.some(({ sink }) => sink.name === one.name));
  return [...model.declarations.values()].every((one) => one === port || !isRead(one));
}
