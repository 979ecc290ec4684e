import type { Site } from '../../hdl/site';
import { patternOf } from '../../scala/running/recorder';
import { Scope, type Unit } from '../../scala/running/scope';
import {
  type Expression,
  allWithin,
  expressionsAround,
  isTemplate,
  type Call,
} from '../../scala/syntax/tree';
import { getOrCreate } from '../../support/collections';

const BINDS = /^:(?:=|\*=|=\*|\*=\*)$/;

type Label = readonly string[];

/** `sink := Buffer() := source`, as the text alone shows it. */
export interface BindingChain {
  /** The names in each node's expression, from the sink to the source. */
  readonly nodes: readonly (readonly string[])[];
  /** The strings in each node's expression, as `labels` has them. `bus.coupleTo("uart")` makes a scope of that name. */
  readonly scopes: readonly (readonly Label[])[];
  /** Each operator, between the nodes of its number and of the next. */
  readonly bindings: readonly Site[];
  /** The strings that the calls around it are given, as the text between their `$`s. A scope is named so. */
  readonly labels: readonly Label[];
  readonly sectionName: string;
  /** It stands in a class that is a module of its own, and so binds only what is within that. */
  readonly isInModule: boolean;
}

const known = new WeakMap<Unit, BindingChain[]>();

export function bindingChainsIn(unit: Unit): BindingChain[] {
  return getOrCreate(known, unit, () => {
    const all = allWithin(unit.statements).filter(isBinding);
    const inner = new Set<Expression>(all.flatMap(sidesOf));
    return all.filter((one) => !inner.has(one)).flatMap((one) => chainOf(one, unit) ?? []);
  });
}

function isBinding(expression: Expression): expression is Call {
  return (
    expression.kind === 'call' &&
    expression.callee.kind === 'select' &&
    BINDS.test(expression.callee.name) &&
    expression.args.length === 1
  );
}

function sidesOf({ callee, args }: Call): Expression[] {
  return callee.kind === 'select' ? [callee.target, args[0]] : [];
}

/** Nothing for a connect of hardware. */
function chainOf(whole: Call, unit: Unit): BindingChain | undefined {
  const [nodes, operators]: [Expression[], Call[]] = [[], []];
  const pending: Expression[] = [whole];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (!isBinding(next)) nodes.push(next);
    else {
      operators.push(next);
      pending.push(...sidesOf(next).reverse());
    }
  }
  const names = nodes.map(pathOf);
  if (names.some((path) => path.some((name) => /^(?:io|module|bits|valid|ready)$/.test(name))))
    return undefined;
  const around = expressionsAround(unit.statements, whole.at);
  const home = around.find(isTemplate);
  const scope = new Scope(unit);
  return {
    nodes: names,
    scopes: nodes.map((node) => labelsOf([node])),
    bindings: operators
      .sort((a, b) => a.at - b.at)
      .map(({ at }, place) =>
        scope.siteOf({ start: nodes[place].start, end: nodes[place + 1].end, at }),
      ),
    labels: labelsOf(around),
    sectionName: home?.name ?? '',
    isInModule: home?.kind === 'class' && home.parents[0]?.path.at(-1) === 'LazyModule',
  };
}

function labelsOf(calls: readonly Expression[]): Label[] {
  return calls
    .flatMap((one) => (one.kind === 'call' ? [one, one.callee] : []))
    .flatMap((one) => (one.kind === 'call' ? one.args : []))
    .flatMap((one) => (one.kind === 'literal' && one.string ? one.string : []))
    .map((text) => patternOf(text).split('#').filter(Boolean));
}

/** `bus.node` gives `bus` and `node`, and `Buffer(depth)` gives `Buffer`. */
function pathOf(node: Expression): string[] {
  const names: string[] = [];
  let at: Expression | undefined = node;
  while (at && at.kind !== 'name') {
    if (at.kind === 'select') names.push(at.name);
    at =
      at.kind === 'call'
        ? at.callee
        : at.kind === 'select'
          ? at.target
          : at.kind === 'block'
            ? at.statements.at(-1)
            : undefined;
  }
  return [...(at ? [at.name] : []), ...names.reverse()];
}
