import { getOrCreate } from '../../support/collections';
import {
  allWithin,
  bindingsOf,
  childrenOf,
  isTemplate,
  type Expression,
  type Extent,
  type Template,
} from './tree';

/** A `val`, a connect or the head of a `when`, as the text alone shows it. */
export interface PlainStatement extends Extent {
  readonly kind: 'val' | 'connect' | 'when';
  /** The words of the `val`'s name, or of each side that the connect may drive. */
  readonly spellings: readonly (readonly string[])[];
  /** Its value or its condition. */
  readonly value?: Expression;
  /** The innermost `val` whose value holds it. */
  readonly holder?: PlainStatement;
  /** The innermost `when` around it. */
  readonly when?: PlainStatement;
  /** The innermost class around it, named or not. */
  readonly template?: Template;
  /** It stands straight in that class's body. */
  readonly isMember?: boolean;
}

type Around = Pick<PlainStatement, 'holder' | 'when' | 'template' | 'isMember'>;

const ONE_WAY = /^(?::=|:<=|:#=|\\=)$/;
const BOTH_WAYS = /^(?:<>|:<>=?|:>=|:\*=\*?|:=\*)$/;
/** Within an expression these are shifts. */
const STREAMS = /^(?:<[-/]{0,2}<|>[-/]{0,2}>)$/;
const WHENS = /^(?:when|elsewhen|is)$/;
/** They add nothing to a signal's name. */
const SILENT = /^(?:this|get|head|last|module)$/;
const MOST_WORDS = 64;

const known = new WeakMap<readonly Expression[], PlainStatement[]>();

/** In the order of the text. */
export function plainStatementsIn(statements: readonly Expression[]): PlainStatement[] {
  return getOrCreate(known, statements, () => collect(statements).sort((a, b) => a.at - b.at));
}

function collect(statements: readonly Expression[]): PlainStatement[] {
  const found: PlainStatement[] = [];
  const pending = statements.map((one): [Expression, Around, boolean] => [one, {}, true]);
  for (const [expression, around, isStatement] of pending) {
    const own = statementsOf(expression, isStatement).map((one) => Object.assign(one, around));
    for (const one of own) found.push(one);
    const [first] = own;
    const inner = isTemplate(expression)
      ? { ...around, template: expression, isMember: true }
      : first?.kind === 'val' || around.isMember
        ? { ...around, holder: first?.kind === 'val' ? first : around.holder, isMember: false }
        : around;
    const hasStatements = expression.kind === 'block' || isTemplate(expression);
    for (const child of childrenOf(expression)) {
      const isBody =
        first?.kind === 'when' && expression.kind === 'call' && child !== expression.callee;
      pending.push([child, isBody ? { ...inner, when: first } : inner, hasStatements || isBody]);
    }
  }
  return found;
}

function statementsOf(expression: Expression, isStatement: boolean): PlainStatement[] {
  const { start, end } = expression;
  if (expression.kind === 'val') {
    const { patterns, value } = expression;
    return patterns
      .flatMap(bindingsOf)
      .map(({ name, at }) => ({ kind: 'val', spellings: [wordsOf(name)], value, start, end, at }));
  }
  if (expression.kind !== 'call') return [];
  const { callee, args, at } = expression;
  const keyword = callee.kind === 'call' ? callee.callee : undefined;
  if (
    callee.kind === 'call' &&
    (keyword?.kind === 'name' || keyword?.kind === 'select') &&
    WHENS.test(keyword.name)
  )
    return [
      {
        kind: 'when',
        spellings: [],
        value: callee.args[0],
        start: keyword.at,
        end: at + 1,
        at: keyword.at,
      },
    ];
  if (callee.kind !== 'select' || args.length !== 1) return [];
  const isTwoWay = BOTH_WAYS.test(callee.name) || (isStatement && STREAMS.test(callee.name));
  if (!isTwoWay && !ONE_WAY.test(callee.name)) return [];
  const sides = isTwoWay ? [callee.target, args[0]] : [callee.target];
  const spellings = sides.map(spellingOf).filter(({ length }) => length > 0);
  return [{ kind: 'connect', spellings, value: args[0], start, end, at }];
}

/** `io_lanes_3_out` has the words `io`, `lanes` and `out`. */
export function wordsOf(name: string): string[] {
  return name.split('_').filter((word) => !/^\d*$/.test(word));
}

/** `io.lanes(i).out` has the same words. Empty for what is not a path. */
function spellingOf(side: Expression): string[] {
  const names: string[] = [];
  let at = side;
  while (at.kind === 'call' || at.kind === 'select') {
    if (at.kind === 'select') names.push(at.name);
    at = at.kind === 'call' ? at.callee : at.target;
  }
  if (at.kind !== 'name') return [];
  const path = [at.name, ...names.reverse()].filter((name) => !SILENT.test(name));
  return path.every((name) => /^[\w$]+$/.test(name)) ? path.flatMap(wordsOf) : [];
}

/** The words of the names and the numbers in a statement's value. */
export function wordsReadBy({ value }: PlainStatement): Set<string> {
  const words = new Set<string>();
  const pending = value ? [value] : [];
  for (const one of pending) {
    if (words.size >= MOST_WORDS || pending.length > 16 * MOST_WORDS) break;
    if (one.kind === 'literal' && one.number !== undefined) words.add(`${Number(one.number)}`);
    if (one.kind === 'name' || one.kind === 'select')
      for (const word of wordsOf(one.name)) words.add(word);
    for (const child of childrenOf(one)) pending.push(child);
  }
  return words;
}

/** A class's own `val` whose value names a type, as `UInt(8.W)` and `new Command` do. */
export function mayBeField({ isMember, value }: PlainStatement): boolean {
  const isType = (one: Expression): boolean =>
    one.kind === 'new' ||
    ((one.kind === 'name' || one.kind === 'select') && /^[A-Z][a-zI]|^(?:in|out)$/.test(one.name));
  return isMember === true && value !== undefined && allWithin([value]).some(isType);
}
