import type { Wave } from '../waves/wave';
import { connectsTo, decisionsAround, isActive, winnerOf, type Evaluate } from './drivers';
import { declarationOf, type Cell } from './instance';
import type { MemoryPort } from './memories';
import { isKnown, type Unknown } from './operations';
import { NO_CLOCK, variableBehind, type Load } from './registers';

/** The last write to a memory's word, whose address is the first step of `word`. Each port has its own clock. */
export function lastWriteOf(
  wave: Wave,
  at: (time: number) => Evaluate,
  word: Cell,
  time: number,
  mostEdges: number,
): Load | Unknown {
  const { instance, name: memory } = word;
  const [address, ...steps] = word.steps;
  const outer = declarationOf(word)?.block;
  const ports = [...instance.model.declarations.values()].filter(
    (one): one is MemoryPort =>
      one.kind === 'memoryPort' &&
      one.memory === memory &&
      connectsTo({ instance, name: one.name, steps }).length > 0,
  );
  const writeAt = (port: MemoryPort, edge: number): Load | Unknown | undefined => {
    const evaluate = at(edge - 1);
    const activity = isActive(evaluate, instance, port.block, outer);
    if (activity !== true && 'when' in activity) return undefined;
    const target = evaluate(instance, port.address);
    if (isKnown(target) && target !== BigInt(address)) return undefined;
    const winner = winnerOf(evaluate, { instance, name: port.name, steps });
    if (!winner || 'reason' in winner) return winner;
    if (!isKnown(target)) return target;
    const decisions = [...decisionsAround(port.block, outer), ...winner.decisions];
    return activity === true
      ? { time: edge, before: edge - 1, winner: { ...winner, decisions } }
      : activity;
  };

  const clocks = ports.flatMap((port) => variableBehind(instance, port.clock) ?? []);
  if (clocks.length < ports.length) return NO_CLOCK;
  for (let edges = 0, upTo = time; edges < mostEdges; edges++) {
    const rises = clocks.map((clock) => wave.riseUpTo(clock, upTo) ?? -1);
    const edge = Math.max(-1, ...rises);
    if (edge < 0) return { reason: 'nothing has been written to this word yet' };
    const [write, rival] = ports.flatMap(
      (port, at) => (rises[at] === edge && writeAt(port, edge)) || [],
    );
    if (rival) return { reason: 'two ports may have written this word at one clock edge' };
    if (write) return write;
    upTo = edge - 1;
  }
  return { reason: `it was last written more than ${mostEdges} cycles ago` };
}
