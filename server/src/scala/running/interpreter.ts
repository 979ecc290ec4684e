import { getOrCreate } from '../../support/collections';
import { builtInFunction } from '../builtIns';
import { declare, destructure } from './definitions';
import { NODE_NAME, nodePorts } from '../chisel/diplomacy';
import type { Evaluator } from './evaluator';
import { Lookup } from './lookup';
import { apply, method } from './methods';
import { numberIn, provisosOf } from './numbers';
import { UserObject } from './objects';
import { Recorder } from './recorder';
import type { PlacedTemplate, Program, Scope } from './scope';
import { asPort, DIRECTION } from '../spinal/functions';
import type {
  Assignment,
  Block,
  Branches,
  Call,
  Case,
  Expression,
  Lambda,
  Select,
  Template,
} from '../syntax/tree';
import {
  callable,
  either,
  NOTHING,
  unknown,
  valuesOf,
  type Argument,
  type Invocation,
  type Value,
} from './values';

/** Several times what the largest module of a real core takes. */
const MOST_STEPS = 500_000;
const DEEPEST = 300;

/**
 * Runs a module's Scala once, without its parameters: both branches of every `if`, and one turn of
 * every loop that stands for all. What it cannot follow becomes an unknown value, never an error.
 */
export class Interpreter implements Evaluator {
  readonly recorder = new Recorder();
  private readonly lookup = new Lookup(this);
  private readonly singletons = new Map<Template, Value>();
  private steps = 0;
  private depth = 0;

  constructor(readonly program: Program) {}

  /** Gives a later question, such as that for a port's field, its own allowance. */
  resetSteps(): void {
    this.steps = 0;
  }

  findClass(path: readonly string[], scope: Scope): PlacedTemplate | undefined {
    return this.lookup.findClass(path, scope);
  }

  singleton(placed: PlacedTemplate): Value {
    return getOrCreate(this.singletons, placed.template, () => new UserObject(this, placed));
  }

  argument(expression: Expression, scope: Scope): Argument {
    const isNamed = expression.kind === 'assignment' && expression.target.kind === 'name';
    return {
      name: isNamed && expression.target.kind === 'name' ? expression.target.name : undefined,
      spelling: expression.kind === 'name' ? expression.name : undefined,
      evaluate: () => this.evaluate(isNamed ? expression.value : expression, scope),
    };
  }

  run(statement: Expression, scope: Scope): Value {
    return this.evaluate(statement, scope, true);
  }

  evaluate(expression: Expression, scope: Scope, isStatement = false): Value {
    if (++this.steps > MOST_STEPS || this.depth > DEEPEST) return unknown();
    this.depth++;
    try {
      return this.valueOf(expression, scope, isStatement);
    } finally {
      this.depth--;
    }
  }

  private valueOf(expression: Expression, scope: Scope, isStatement: boolean): Value {
    switch (expression.kind) {
      case 'name':
        return this.lookup.value(expression.name, scope) ?? this.foreign(expression.name);
      case 'literal':
        if (expression.number !== undefined) return numberIn(expression.number);
        return expression.string === undefined
          ? unknown()
          : { kind: 'text', text: expression.string };
      case 'select':
        return this.select(
          expression,
          this.invocation(expression, scope),
          scope,
          false,
          isStatement,
        );
      case 'call':
        return this.call(expression, scope, isStatement);
      case 'block':
        return this.block(expression, scope);
      case 'lambda':
        return this.lambda(expression, scope);
      case 'if':
        return this.condition(expression, scope);
      case 'match':
        return this.cases(expression.cases, this.evaluate(expression.subject, scope), scope);
      case 'tuple':
        return { kind: 'tuple', items: expression.items.map((item) => this.evaluate(item, scope)) };
      case 'new':
        return new UserObject(this, { template: expression.template, scope }, []).construct(
          scope.siteOf(expression),
        );
      case 'assignment':
        return this.assign(expression, scope);
      default:
        return NOTHING;
    }
  }

  /** Inherited from a class that is not here, or imported from one. */
  private foreign(name: string): Value {
    return this.recorder.once(name, () => this.recorder.make('foreign', undefined, [name]));
  }

  private invocation(expression: Call | Select, scope: Scope): Invocation {
    const [callee, args] =
      expression.kind === 'call' ? [expression.callee, expression.args] : [expression, []];
    return {
      args: args.map((argument) => this.argument(argument, scope)),
      site: scope.siteOf(expression),
      nameAt: scope.unit.offset + callee.at,
      recorder: this.recorder,
    };
  }

  private call(call: Call, scope: Scope, isStatement: boolean): Value {
    const { callee } = call;
    const invocation = this.invocation(call, scope);
    if (callee.kind === 'select') return this.select(callee, invocation, scope, true, isStatement);
    const value = this.evaluate(callee, scope);
    const isCompanion =
      value.kind === 'object'
        ? !value.member('apply')
        : value.kind === 'signal' && value.part.kind === 'foreign';
    const caseClass =
      callee.kind === 'name' && isCompanion ? this.findClass([callee.name], scope) : undefined;
    if (caseClass)
      return new UserObject(this, caseClass, invocation.args).construct(invocation.site);
    const hasNames = invocation.args.some(({ name }) => name !== undefined);
    return hasNames && value.kind === 'signal'
      ? method(value, 'apply', invocation, { isCalled: true, mayBeMethod: true, isStatement })
      : apply(value, invocation);
  }

  private select(
    { target, name }: Select,
    invocation: Invocation,
    scope: Scope,
    isCalled: boolean,
    isStatement: boolean,
  ): Value {
    const targetName = target.kind === 'name' || target.kind === 'select' ? target.name : '';
    const finish = (value: Value): Value => (isCalled ? apply(value, invocation) : value);
    if (
      (name === 'in' || name === 'out') &&
      this.recorder.isDiplomatic &&
      NODE_NAME.test(targetName)
    )
      return finish(
        nodePorts(this.recorder, targetName, name, this.memberNamed(target, scope)?.site),
      );
    if (
      this.recorder.isSpinal &&
      target.kind === 'name' &&
      DIRECTION.test(targetName) &&
      !this.lookup.inScope(targetName, scope)
    )
      return asPort(invocation, this.portType(name, invocation, scope));
    const qualified = targetName && builtInFunction(this.recorder, `${targetName}.${name}`);
    if (qualified) return finish(callable(qualified));

    const receiver = this.evaluate(target, scope);
    if (receiver.kind === 'signal' && receiver.part.kind === 'foreign' && /^[A-Z]/.test(name)) {
      // The receiver may be a package.
      const object = this.lookup.topLevel(name, 'object', scope.unit.file, targetName);
      if (object) return finish(this.singleton(object));
      const builtIn =
        /^(?:chisel3|util|experimental|mutable)$/.test(targetName) &&
        builtInFunction(this.recorder, name);
      if (builtIn) return finish(callable(builtIn));
    }
    const mayBeMethod = (isCalled || isStatement) && this.program.hasMethod(name);
    return method(receiver, name, invocation, { isCalled, mayBeMethod, isStatement });
  }

  /** `in UInt(8 bits)` reads as a method `UInt` of `in`, and `out port x` as a method `port`. */
  private portType(name: string, invocation: Invocation, scope: Scope): Value {
    if (name === 'port') return valuesOf(invocation)[0] ?? unknown();
    const builtIn = builtInFunction(this.recorder, name);
    if (builtIn) return builtIn(invocation);
    const found = this.findClass([name], scope);
    return found ? new UserObject(this, found, invocation.args) : unknown();
  }

  private memberNamed(expression: Expression, scope: Scope): ReturnType<Lookup['inScope']> {
    if (expression.kind === 'name') return this.lookup.inScope(expression.name, scope);
    if (expression.kind !== 'select') return undefined;
    const owner = this.evaluate(expression.target, scope);
    return owner.kind === 'object' ? owner.member(expression.name) : undefined;
  }

  private block({ statements }: Block, outer: Scope): Value {
    const scope = outer.inner();
    const { around } = this.recorder;
    let result: Value | undefined;
    for (const step of declare(this, statements, scope, scope.values, () => around))
      result = step();
    return result ?? NOTHING;
  }

  private lambda({ cases }: Lambda, scope: Scope): Value {
    return callable((invocation) => {
      const items = valuesOf(invocation);
      return this.cases(cases, items.length === 1 ? items[0] : { kind: 'tuple', items }, scope);
    });
  }

  private cases(cases: readonly Case[], subject: Value, outer: Scope): Value {
    const take = ({ pattern, body }: Case): Value => {
      const scope = outer.inner();
      destructure(pattern, subject, (name, _, piece) => scope.set(name, piece));
      return this.evaluate(body, scope, body.kind === 'call');
    };
    if (cases.length === 1) return take(cases[0]);
    return either(cases.map((one) => this.recorder.perhaps(() => take(one))));
  }

  private condition({ subject, cases }: Branches, scope: Scope): Value {
    const isComparison =
      subject.kind === 'call' &&
      subject.callee.kind === 'select' &&
      subject.callee.target.kind === 'name' &&
      subject.args.length === 1;
    const provisos =
      isComparison && subject.callee.kind === 'select'
        ? provisosOf(
            this.evaluate(subject.callee.target, scope),
            subject.callee.name,
            this.evaluate(subject.args[0], scope),
          )
        : [];
    return either(
      cases.map(({ body }, index) =>
        this.recorder.perhaps(() => this.run(body, scope), provisos[index]),
      ),
    );
  }

  /** The assignment may not run, or may run many times, so the old value stays a possibility. */
  private assign({ target, value }: Assignment, scope: Scope): Value {
    const assigned = this.evaluate(value, scope);
    if (target.kind !== 'name') return NOTHING;
    const { name } = target;
    const owner = scope.search((at) =>
      at.values.has(name) || at.self?.member(name) ? at : undefined,
    );
    const old = this.lookup.inScope(name, scope)?.value() ?? NOTHING;
    owner?.set(name, either([assigned, old]));
    return NOTHING;
  }
}
