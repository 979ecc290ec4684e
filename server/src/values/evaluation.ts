import { isGround } from '../hdl/firrtl/operationTypes';
import type { Application, Expression } from '../hdl/firrtl/tree';
import { getOrCreate } from '../support/collections';
import type { Wave } from '../waves/wave';
import type { Steps } from './circuit';
import { connectsTo, pathOf, sinkOf, winnerOf, type Evaluate, type Winner } from './drivers';
import { cellOf, declarationOf, keyOf, typeOfCell, type Cell, type Instance } from './instance';
import { readOf, UNDEFINED, wordOf } from './memories';
import {
  fitted,
  hasWidth,
  isKnown,
  NO_WIDTH,
  operate,
  type Operand,
  type Unknown,
  type Value,
} from './operations';
import { lastLoadOf, type Load, type Register } from './registers';

/** For a register that the compiler dropped, because nothing reads it or it never changes. */
const MOST_EDGES_BACK = 64;
const DEEPEST = 500;
const MOST_STEPS = 400_000;
const MOST_KEPT_TIMES = 256;
const TOO_FAR: Unknown = { reason: 'it is too far from any signal in the waveform' };

/** The values of a design's signals: from the waveform where it has them, and else from the `.fir`. It serves one question. */
export class Evaluation {
  private readonly known = new Map<number, Map<string, Value>>();
  private depth = 0;
  private steps = 0;

  constructor(
    readonly wave: Wave,
    private readonly hasRace: (edge: number) => boolean,
  ) {}

  /** Each signal that is asked for has a budget of its own. */
  valueOf(cell: Cell, time: number): Value {
    if (this.depth === 0) this.steps = 0;
    const type = typeOfCell(cell);
    if (!isGround(type)) return { reason: 'it is no number, or its index is out of range' };
    if (type.width === 0) return 0n;
    const variable = cell.instance.variableOf(cell);
    if (variable) return fitted(this.wave.valueAt(variable, time) ?? UNDEFINED, type);
    if (this.known.size > MOST_KEPT_TIMES && this.depth === 0) this.known.clear();
    const [values, key] = [
      getOrCreate(this.known, time, () => new Map<string, Value>()),
      keyOf(cell),
    ];
    const value = values.get(key) ?? this.recomputed(cell, time);
    // Another question may be nearer to the waveform's signals.
    if (value !== TOO_FAR) values.set(key, value);
    return value;
  }

  /** From what it reads, even if the waveform has it. */
  recomputed(cell: Cell, time: number): Value {
    const type = typeOfCell(cell);
    if (this.depth >= DEEPEST || ++this.steps > MOST_STEPS) return TOO_FAR;
    if (!isGround(type)) return NO_WIDTH;
    this.depth++;
    try {
      return fitted(this.computed(cell, time), type);
    } finally {
      this.depth--;
    }
  }

  readonly at =
    (time: number): Evaluate =>
    (instance, expression, rest = []) =>
      this.ofExpression(instance, expression, rest, time);

  lastLoadOf(cell: Cell, register: Register, time: number, mostEdges: number): Load | Unknown {
    return lastLoadOf(this.wave, this.at, cell, register, time, mostEdges);
  }

  private computed(cell: Cell, time: number): Value {
    const { instance, steps } = cell;
    const declaration = declarationOf(cell);
    if (instance.model.parsed.skipped.length > 0)
      return {
        reason: `line ${instance.model.parsed.skipped[0].line + 1} of the .fir could not be read`,
      };
    if (declaration?.kind === 'node')
      return this.ofExpression(instance, declaration.value, steps, time);
    if (declaration?.kind === 'memory' && !declaration.ports) return wordOf(this.wave, cell, time);
    if (
      declaration?.kind === 'memoryPort' &&
      declaration.direction !== 'write' &&
      (declaration.direction !== 'infer' || connectsTo(cell).length === 0)
    )
      return readOf(this.wave, this.at, cell, declaration, time);
    if (declaration?.kind === 'register') {
      const load = this.lastLoadOf(cell, declaration, time, MOST_EDGES_BACK);
      if ('reason' in load)
        return load === TOO_FAR
          ? load
          : { reason: `the register is not in the waveform, and ${load.reason}` };
      if (load.before < load.time && this.hasRace(load.time))
        return {
          reason:
            'the register is not in the waveform, and an input changed at its very clock edge',
        };
      if (load.winner) return this.ofWinner(load.winner, load.before);
      return declaration.reset
        ? this.ofExpression(instance, declaration.reset.value, steps, load.before)
        : UNDEFINED;
    }
    const sink = sinkOf(cell);
    const winner = sink && winnerOf(this.at(time), sink);
    if (!winner)
      return { reason: 'it is not in the waveform, and nothing in the design drives it now' };
    return 'reason' in winner ? winner : this.ofWinner(winner, time);
  }

  private ofWinner({ instance, value, rest }: Winner, time: number): Value {
    return value
      ? this.ofExpression(instance, value, rest, time)
      : { reason: 'it is DontCare now, or depends on a signal that is' };
  }

  private ofExpression(
    instance: Instance,
    expression: Expression,
    rest: Steps,
    time: number,
  ): Value {
    if (expression.kind === 'literal') return expression.value ?? { reason: 'it is no number' };
    if (expression.kind === 'application')
      return this.ofApplication(instance, expression, rest, time);
    const path = pathOf(this.at(time), instance, expression, rest);
    return 'reason' in path ? path : this.valueOf(cellOf(instance, path), time);
  }

  private ofApplication(
    instance: Instance,
    application: Application,
    rest: Steps,
    time: number,
  ): Value {
    const { operator, operands, parameters } = application;
    const of = (operand?: Expression, steps: Steps = []): Value =>
      operand ? this.ofExpression(instance, operand, steps, time) : NO_WIDTH;
    if (/^(?:read|(?:rw)?probe)$/.test(operator)) return of(operands[0], rest);
    if (operator === 'mux' || operator === 'validif') {
      const condition = of(operands[0]);
      if (!isKnown(condition)) return condition;
      return condition === 0n && operator === 'validif'
        ? UNDEFINED
        : of(operands[condition === 0n ? 2 : 1], rest);
    }
    const values: Operand[] = [];
    let unknown: Unknown | undefined;
    for (const operand of operands) {
      const [type, value] = [instance.model.typeOf(operand), of(operand)];
      if (!isKnown(value)) unknown ??= value;
      else if (!isGround(type) || !hasWidth(type)) unknown ??= NO_WIDTH;
      else values.push({ value, width: type.width ?? 0 });
      if (value === TOO_FAR) return value;
    }
    const result = instance.model.typeOf(application);
    if (!unknown)
      return operate(operator, values, parameters, isGround(result) ? result : { kind: 'UInt' });
    // As in a simulator, `false && x` is false, and `true || x` is true.
    const decides = ({ value }: Operand): boolean =>
      operator === 'and'
        ? value === 0n
        : operator === 'or' && value === 1n && isGround(result) && result.width === 1;
    return values.find(decides)?.value ?? unknown;
  }
}
