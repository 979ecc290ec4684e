import { readApplication, readFirrtlExpression, readReference, readType } from './readExpressions';
import type { FirrtlTokens } from './tokens';
import { UNKNOWN_TYPE, type Action, type Declared, type Expression, type Type } from './tree';

type Read = (tokens: FirrtlTokens) => Declared | Action | undefined;

/** Whether the next word is a keyword. Up to version 2 a statement may start with a signal called `reg` or `when`. */
export function isKeyword(tokens: FirrtlTokens): boolean {
  const after = tokens.peek(1);
  return !/^(?:<[=-]|[.[])$/.test(after) && !(after === 'is' && tokens.peek(2) === 'invalid');
}

/** A statement that opens no block. Absent for one that says nothing of the hardware, such as `skip`. */
export function readStatement(tokens: FirrtlTokens): Declared | Action | undefined {
  if (!isKeyword(tokens)) return readOldConnect(tokens);
  if (tokens.peek(1) === '(') {
    const call = readApplication(tokens);
    if (tokens.take(':')) tokens.name();
    return { kind: 'command', call };
  }
  const read = BY_KEYWORD.get(tokens.peek()) ?? tokens.fail('a statement');
  tokens.next();
  return read(tokens);
}

function readOldConnect(tokens: FirrtlTokens): Action {
  const sink = readReference(tokens);
  if (tokens.take('is')) return (tokens.expect('invalid'), { kind: 'connect', sink });
  if (!tokens.take('<-')) tokens.expect('<=');
  return { kind: 'connect', sink, value: readFirrtlExpression(tokens) };
}

function nextExpression(tokens: FirrtlTokens): Expression {
  tokens.take(',');
  return readFirrtlExpression(tokens);
}

function readNameAndType(tokens: FirrtlTokens): { name: string; type: Type } {
  const name = tokens.name();
  tokens.expect(':');
  return { name, type: readType(tokens) };
}

function typed(kind: 'input' | 'output' | 'wire'): Read {
  return (tokens) => {
    const { name, type } = readNameAndType(tokens);
    if (tokens.peek() === 'domains') tokens.skipRest();
    return { kind, name, type };
  };
}

function register(hasReset: boolean): Read {
  return (tokens) => {
    const { name, type } = readNameAndType(tokens);
    const clock = nextExpression(tokens);
    const reset = hasReset
      ? { signal: nextExpression(tokens), value: nextExpression(tokens) }
      : readOldReset(tokens);
    return { kind: 'register', name, type, clock, reset };
  };
}

/** `with : (reset => (signal, value))`. Chisel 3 gives a register without a reset the signal 0. */
function readOldReset(tokens: FirrtlTokens): { signal: Expression; value: Expression } | undefined {
  if (!tokens.take('with')) return undefined;
  tokens.expect(':');
  const isBracketed = tokens.take('(');
  for (const token of ['reset', '=>', '(']) tokens.expect(token);
  const [signal, value] = [nextExpression(tokens), nextExpression(tokens)];
  tokens.expect(')');
  if (isBracketed) tokens.expect(')');
  return signal.kind === 'literal' && signal.value === 0n ? undefined : { signal, value };
}

const instance: Read = (tokens) => {
  const name = tokens.name();
  tokens.expect('of');
  const module = tokens.name();
  // The other modules of an `instchoice` have the same ports.
  if (tokens.take(',')) tokens.skipRest();
  return { kind: 'instance', name, module };
};

const memory: Read = (tokens) => {
  const name = tokens.name();
  tokens.expect(':');
  const ports: { name: string; kind: string }[] = [];
  let [word, depth, readLatency]: [Type, number, number] = [UNKNOWN_TYPE, 0, 0];
  while (!tokens.isDone) {
    const key = tokens.next();
    tokens.expect('=>');
    if (key === 'data-type') word = readType(tokens);
    else if (key === 'depth') depth = tokens.wholeNumber();
    else if (key === 'read-latency') readLatency = tokens.wholeNumber();
    else if (!/^(?:reader|writer|readwriter)$/.test(key)) tokens.next();
    else
      while (!tokens.isDone && tokens.peek(1) !== '=>')
        ports.push({ name: tokens.name(), kind: key });
  }
  return { kind: 'memory', name, word, depth, readLatency, ports };
};

function chiselMemory(readLatency: number): Read {
  return (tokens) => {
    const { name, type } = readNameAndType(tokens);
    if (type.kind !== 'vector') return tokens.fail("the memory's depth");
    tokens.take(',');
    if (/^(?:old|new|undefined)$/.test(tokens.peek())) tokens.next();
    return { kind: 'memory', name, word: type.element, depth: type.length, readLatency };
  };
}

function memoryPort(direction: string): Read {
  return (tokens) => {
    tokens.expect('mport');
    const name = tokens.name();
    tokens.expect('=');
    const memory = tokens.name();
    tokens.expect('[');
    const address = readFirrtlExpression(tokens);
    tokens.expect(']');
    return { kind: 'memoryPort', direction, name, memory, address, clock: nextExpression(tokens) };
  };
}

const connect: Read = (tokens) => {
  const sink = readReference(tokens);
  tokens.take('=');
  return { kind: 'connect', sink, value: nextExpression(tokens) };
};

const node: Read = (tokens) => {
  const name = tokens.name();
  tokens.expect('=');
  return { kind: 'node', name, value: readFirrtlExpression(tokens) };
};

const noHardware: Read = (tokens) => void tokens.skipRest();

const BY_KEYWORD = new Map<string, Read>(
  Object.entries({
    input: typed('input'),
    output: typed('output'),
    wire: typed('wire'),
    reg: register(false),
    regreset: register(true),
    node,
    inst: instance,
    instchoice: instance,
    object: instance,
    mem: memory,
    cmem: chiselMemory(0),
    smem: chiselMemory(1),
    infer: memoryPort('infer'),
    read: memoryPort('read'),
    write: memoryPort('write'),
    rdwr: memoryPort('rdwr'),
    connect,
    define: connect,
    propassign: connect,
    invalidate: (tokens) => ({ kind: 'connect', sink: readReference(tokens) }),
    skip: () => undefined,
    defname: noHardware,
    parameter: noHardware,
    intrinsic: noHardware,
    propassert: noHardware,
    domain: noHardware,
    domain_define: noHardware,
  } satisfies Record<string, Read>),
);
