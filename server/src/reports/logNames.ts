import type { Span } from '../locators/parseLine';

/** A signal that a synthesis tool's message names, with no line. */
export interface LogName extends Span {
  /** As `signal` reads it, with its module in front if the message has that. */
  readonly name: string;
  readonly module?: string;
}

/** What a compiler refuses a design for, before there is any Verilog. */
export interface Refusal extends Span {
  readonly kind: 'uninitialised' | 'cycle';
  readonly module: string;
  /** The sink, or the signals of the cycle. */
  readonly names: readonly string[];
  /** The Scala that the message points at, if any. */
  readonly place?: { readonly path: string; readonly line: number };
}

/** Every line that the functions below find something in has one of these. */
export const MAY_NAME_SIGNAL =
  /\[Synth 8-|\w\.\\|cell port |not fully init|ombinational cycle|VOID\b/;

const NAME = String.raw`(?<name>[^\s'()]{1,500})`;
const MODULE = String.raw`(?<module>\w{1,200})`;
const NAMED = [
  // Yosys
  String.raw`^(?:Warning|ERROR|Latch inferred)\b.{0,80}?(?<!\w)${MODULE}\.\\${NAME}`,
  String.raw`^Warning: Resizing cell port ${MODULE}\.${NAME}`,
  // Vivado
  String.raw`[Ss]equential element \(\\?${NAME} ?\)(?: is unused and will be removed from module ${MODULE})?`,
  String.raw`\] (?:Port|Net) ${NAME} in module(?:/entity)? ${MODULE}`,
  String.raw`\] design ${MODULE} has (?:unconnected )?port ${NAME}`,
  String.raw`\] (?:Unused sequential element|multi-driven net on pin) ${NAME}`,
  String.raw`\] (?:merging (?:instance|register)|inferring latch for variable|Found unconnected internal register) '${NAME}'`,
].map((pattern) => new RegExp(pattern, 'd'));

export function logNameIn(text: string): LogName | undefined {
  for (const pattern of MAY_NAME_SIGNAL.test(text) ? NAMED : []) {
    const match = pattern.exec(text);
    const [start, end] = match?.indices?.groups?.name ?? [];
    if (!match?.groups || start === undefined || end === undefined) continue;
    const name = match.groups.name.replace(/[.:,]+$/, '');
    // Vivado numbers the copies of a module.
    const module = match.groups.module?.replace(/__(?:parameterized)?\d+$/, '');
    return { name: module ? `${module}.${name}` : name, module, start, end };
  }
  return undefined;
}

const FIRTOOL_PLACE = /^(\S[^:]{0,1024}\.(?:scala|sc)):(\d+):\d+: error: /;
const FIRTOOL_SINK = /sink "([^"]+)" not fully initialized(?: in (?:module )?"([^"]+)")?/d;
const FIRTOOL_CYCLE = /ombinational cycle.{0,80}?sample path: ([\w$]+)\.\{([^}]*)/d;
const CHISEL3_REFERENCE =
  /(?:@\[([^\]\s]{1,1024}) (\d+):[^\]]{0,200}\] )?: \[module ([\w$]+)\] +Reference \S+ is not fully initialized/;
const CHISEL3_SINK = /: ([\w$.[\]]+) <= .{0,400}?VOID\b/d;

/** Chisel 3 names the sink on the line after its module. */
export function opensRefusal(text: string): boolean {
  return text.includes('is not fully initialized') && CHISEL3_REFERENCE.test(text);
}

/** For Chisel 3, `text` is both of its lines. */
export function refusalIn(text: string): Refusal | undefined {
  if (!MAY_NAME_SIGNAL.test(text)) return undefined;
  const [, path, line] = FIRTOOL_PLACE.exec(text) ?? [];
  const placeOf = (file?: string, at?: string): Refusal['place'] =>
    file ? { path: file, line: Number(at) } : undefined;
  const spanOf = (match: RegExpExecArray, group: number): Span => {
    const [start, end] = match.indices?.[group] ?? [0, 0];
    return { start, end };
  };
  const sink = FIRTOOL_SINK.exec(text);
  if (sink)
    return {
      kind: 'uninitialised',
      module: sink[2] ?? '',
      names: [sink[1]],
      place: placeOf(path, line),
      ...spanOf(sink, 1),
    };
  const cycle = FIRTOOL_CYCLE.exec(text);
  if (cycle) {
    const names = cycle[2]
      .split('<-')
      .map((name) => name.trim())
      .filter((name) => name !== '...' && name !== '');
    return {
      kind: 'cycle',
      module: cycle[1],
      names,
      place: placeOf(path, line),
      ...spanOf(cycle, 2),
    };
  }
  const reference = opensRefusal(text) ? CHISEL3_REFERENCE.exec(text) : null;
  const field = reference && CHISEL3_SINK.exec(text);
  return field
    ? {
        kind: 'uninitialised',
        module: reference[3],
        names: [field[1]],
        place: placeOf(reference[1], reference[2]),
        ...spanOf(field, 1),
      }
    : undefined;
}
