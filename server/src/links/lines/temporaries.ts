import type { Site } from '../../hdl/design';
import { isTemporary } from '../../hdl/generators';
import { leavesOf } from '../../hdl/terms';
import type { Item, Netlist, Write } from '../../hdl/verilog/netlist';
import { bestBy, getOrCreate } from '../../support/collections';
import type { Id } from '../logic/logic';
import type { Statement } from '../names/statements';
import type { Wiring } from '../names/wiring';
import type { Answer } from './answer';

/** Likeness is rough, so statements that are this close are a choice. */
const SAME_LIKENESS = 0.25;
const MOST_USES = 6;
const MOST_PASSED = 48;

export interface TemporaryClues {
  /** The statements that its comment points into. */
  readonly commented: readonly Statement[];
  /** Its comment points at an expression that is in no statement, such as a helper's result. */
  readonly isInHelper: boolean;
  /** The statements whose name it bears. */
  readonly namesakes: readonly Site[];
  readonly answerFor: (item: Item) => Answer | undefined;
}

/** The statement behind a wire that the compiler made up. */
export class Temporaries {
  private readonly values = new Map<Statement, Id>();
  private readers?: Map<string, Item[]>;

  constructor(private readonly wiring: Wiring) {}

  answer(
    write: Write,
    { commented, isInHelper, namesakes, answerFor }: TemporaryClues,
  ): Answer | undefined {
    const { logic } = this.wiring;
    const id = logic.ofTerm(write.value);
    const isNamesake = ({ site }: Statement): boolean => namesakes.includes(site);
    if (commented.some(isNamesake)) return answerOf(commented.filter(isNamesake));
    const computing = bestBy(
      commented.filter((statement) => logic.contains(this.valueOf(statement), id)),
      // Of a statement and those that go on to use its value, it is the first.
      (statement) => logic.likeness(this.valueOf(statement), id),
      SAME_LIKENESS,
    );
    if (computing.length > 0) return answerOf(computing, namesakes);
    if (namesakes.length === 1) return { best: namesakes, role: 'statement' };

    const answers = this.usesOf(write.target)
      .flatMap((use) => answerFor(use) ?? [])
      .filter(({ lacks }) => !lacks);
    const reached = new Set(
      answers.flatMap(({ best, related = [] }) => [...best, ...related.map(({ site }) => site)]),
    );
    const flowing = commented.filter(({ site }) => reached.has(site));
    // The other statements in its comment compute its operands, or share a constant with it.
    const candidates = flowing.length > 0 || answers.length > 0 ? flowing : commented;
    if (candidates.length > 0)
      return answerOf(bestBy(candidates, ({ kind }) => Number(kind !== 'guard')).reverse());
    // The comment knows where the expression is written, which is wanted before where it is read.
    const used = isInHelper ? [] : answers.flatMap(({ best }) => best);
    const both = namesakes.filter((site) => reached.has(site));
    const best = [both, namesakes, used].find(({ length }) => length > 0);
    return best && { best, role: best === used ? answers[0].role : 'statement' };
  }

  private valueOf(statement: Statement): Id {
    const { wiring } = this;
    return getOrCreate(this.values, statement, () =>
      statement.term ? wiring.read(statement.term).id : wiring.logic.unknown(),
    );
  }

  /** The first few lines that its value reaches, through other temporaries too. */
  private usesOf(name: string): Item[] {
    const readers = (this.readers ??= readersIn(this.wiring.netlist));
    const uses = new Set<Item>();
    const passed = new Set([name]);
    for (const next of passed) {
      for (const item of readers.get(next) ?? []) {
        if (item.kind === 'write' && isTemporary(item.target)) passed.add(item.target);
        else uses.add(item);
        if (uses.size >= MOST_USES || passed.size > MOST_PASSED) return [...uses];
      }
    }
    return [...uses];
  }
}

function answerOf(statements: readonly Statement[], more: readonly Site[] = []): Answer {
  const best = [...statements.map(({ site }) => site), ...(more.length === 1 ? more : [])];
  return { best, role: statements[0].kind === 'guard' ? 'condition' : 'statement' };
}

function readersIn({ items }: Netlist): Map<string, Item[]> {
  const readers = new Map<string, Item[]>();
  for (const item of items) {
    const term =
      item.kind === 'decision' ? item.condition : 'value' in item ? item.value : undefined;
    if (!term || (item.kind === 'write' && item.timing === 'start')) continue;
    for (const name of new Set(leavesOf(term).map((leaf) => leaf.name)))
      getOrCreate(readers, name, (): Item[] => []).push(item);
  }
  return readers;
}
