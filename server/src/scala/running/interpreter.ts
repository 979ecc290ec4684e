import type { Proviso } from '../../hdl/design';
import type { Site } from '../../hdl/site';
import { nested, spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import {
  allWithin,
  PREVIOUS,
  type Assignment,
  type Block,
  type Branches,
  type Call,
  type Case,
  type Chain,
  type Expression,
  type Lambda,
  type Select,
  type Template,
} from '../syntax/tree';
import { Computations } from './computations';
import { declare, destructure, NO_OVERLOAD } from './definitions';
import type { Evaluator, HardwareLibrary } from './evaluator';
import { declaredClassOf } from './fields';
import { Lookup } from './lookup';
import { apply, method } from './methods';
import { named } from './naming';
import { numberIn, provisosOf } from './numbers';
import { UserObject } from './objects';
import { Recorder } from './recorder';
import type { PlacedTemplate, Program, Scope } from './scope';
import {
  callable,
  either,
  isOutOfSight,
  NOTHING,
  unknown,
  valuesOf,
  writtenAt,
  type Argument,
  type Invocation,
  type Member,
  type Value,
} from './values';

const LIBRARY_PACKAGE = /^(?:chisel3|util|experimental|mutable)$/;

/**
 * Runs a module's Scala once, without its parameters: both branches of every `if`, and one turn of
 * every loop that stands for all. What it cannot follow becomes an unknown value, never an error.
 */
export class Interpreter implements Evaluator {
  readonly recorder: Recorder;
  readonly computations: Computations;
  private readonly lookup = new Lookup(this);
  private readonly singletons = new Map<Template, Value>();
  /** Why some of the code that was reached had not been read. Completes "it …". */
  unread?: string;

  constructor(
    readonly program: Program,
    readonly library: HardwareLibrary,
  ) {
    this.recorder = new Recorder(library);
    this.computations = new Computations(this.recorder);
  }

  findClass(path: readonly string[], scope: Scope): PlacedTemplate | undefined {
    return this.lookup.findClass(path, scope);
  }

  inScope(name: string, scope: Scope): Member | undefined {
    return this.lookup.inScope(name, scope);
  }

  anyObjectOf(placed: PlacedTemplate): Value {
    return getOrCreate(this.singletons, placed.template, () => new UserObject(this, placed));
  }

  singleton(placed: PlacedTemplate): Value {
    return getOrCreate(
      this.singletons,
      placed.template,
      () => this.library.singleton?.(this, placed) ?? new UserObject(this, placed),
    );
  }

  argument(expression: Expression, scope: Scope): Argument {
    const isNamed = expression.kind === 'assignment' && expression.target.kind === 'name';
    return {
      name: isNamed && expression.target.kind === 'name' ? expression.target.name : undefined,
      spelling: () =>
        expression.kind === 'name' && this.inScope(expression.name, scope)?.site
          ? expression.name
          : undefined,
      asCall:
        expression.kind === 'call' &&
        expression.args[0]?.kind === 'block' &&
        expression.at === expression.args[0].start
          ? () => ({
              callee: this.argument(expression.callee, scope),
              invocation: this.invocation(expression, scope),
            })
          : undefined,
      evaluate: () => this.evaluate(isNamed ? expression.value : expression, scope),
    };
  }

  run(statement: Expression, scope: Scope): Value {
    return this.evaluate(statement, scope, true);
  }

  evaluate(expression: Expression, scope: Scope, isStatement = false): Value {
    return nested(() => this.valueOf(expression, scope, isStatement));
  }

  private valueOf(expression: Expression, scope: Scope, isStatement: boolean): Value {
    switch (expression.kind) {
      case 'name':
        return (
          this.lookup.value(expression.name, scope, expression.at) ?? this.foreign(expression.name)
        );
      case 'literal':
        if (expression.number !== undefined) return numberIn(expression.number);
        return expression.string === undefined
          ? unknown()
          : { kind: 'text', text: expression.string };
      case 'select':
      case 'call': {
        const invocation = this.invocation(expression, scope);
        return writtenAt(
          invocation,
          expression.kind === 'call'
            ? this.call(expression, invocation, scope, isStatement)
            : this.select(expression, invocation, scope, false, isStatement),
        );
      }
      case 'block':
        return this.block(expression, scope);
      case 'lambda':
        return this.lambda(expression, scope);
      case 'if':
        return this.condition(expression, scope);
      case 'match':
        return this.cases(
          expression.cases,
          this.evaluate(expression.subject, scope),
          scope,
          expression.subject,
        );
      case 'tuple':
        return {
          kind: 'tuple',
          items: expression.items.map((item) => this.evaluate(item, scope)),
          site: scope.siteOf(expression),
        };
      case 'new':
        return this.construct(
          { template: expression.template, scope },
          [],
          scope.siteOf(expression),
        );
      case 'assignment':
        return this.assign(expression, scope);
      case 'chain':
        return this.chain(expression, scope, isStatement);
      case 'unread':
        this.unread ??= expression.reason;
        return unknown();
      default:
        return NOTHING;
    }
  }

  private construct(placed: PlacedTemplate, args: readonly Argument[], site: Site): Value {
    return this.library.construct(this, new UserObject(this, placed, args), site);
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
      unseen: this.library.unseen,
    };
  }

  private call(
    { callee }: Call,
    invocation: Invocation,
    scope: Scope,
    isStatement: boolean,
  ): Value {
    const known = 'name' in callee ? this.library.knownCall?.(callee.name, invocation) : undefined;
    if (known) return known;
    if (callee.kind === 'select') return this.select(callee, invocation, scope, true, isStatement);
    const value = withMethod(this.evaluate(callee, scope), 'apply');
    const asCaseClass = (): Value | undefined => {
      const found = callee.kind === 'name' ? this.findClass([callee.name], scope) : undefined;
      return found && this.construct(found, invocation.args, invocation.site);
    };
    const isCompanion =
      value.kind === 'object'
        ? !value.member('apply')
        : value.kind === 'signal' && isOutOfSight(value);
    const made = isCompanion ? asCaseClass() : undefined;
    if (made) return made;
    const hasNames = invocation.args.some(({ name }) => name !== undefined);
    const use = { isCalled: true, mayBeMethod: true, isStatement };
    const result =
      hasNames && value.kind === 'signal'
        ? method(this.library, value, 'apply', invocation, use)
        : apply(this.library, value, invocation);
    // A companion's `apply` adds to that of its case class.
    if (result !== NO_OVERLOAD) return result;
    return (value.kind === 'object' && asCaseClass()) || unknown();
  }

  private select(
    select: Select,
    invocation: Invocation,
    scope: Scope,
    isCalled: boolean,
    isStatement: boolean,
  ): Value {
    const { library, lookup } = this;
    const { target, name } = select;
    const use = {
      isCalled,
      isStatement,
      mayBeMethod: this.program.hasMethod(name),
    };
    const special = library.specialForm(this, select, invocation, scope, use);
    if (special) return special;
    const targetName = target.kind === 'name' || target.kind === 'select' ? target.name : '';
    const finish = (value: Value): Value => (isCalled ? apply(library, value, invocation) : value);
    const qualified = targetName && lookup.builtIn(`${targetName}.${name}`);
    if (qualified) return finish(qualified);

    const receiver = this.evaluate(target, scope);
    if (receiver.kind === 'signal' && isOutOfSight(receiver) && /^[A-Z]/.test(name)) {
      // The receiver may be a package.
      const object = this.lookup.topLevel(name, 'object', scope.unit.file, targetName);
      if (object) return finish(this.singleton(object));
      const builtIn = LIBRARY_PACKAGE.test(targetName) && lookup.builtIn(name);
      if (builtIn) return finish(builtIn);
    }
    const field = isCalled || receiver.kind !== 'operation' ? undefined : declaredClassOf(receiver);
    const parameter = field instanceof UserObject ? field.parameter(name) : undefined;
    if (parameter) return parameter;
    return method(
      library,
      use.mayBeMethod && isCalled ? withMethod(receiver, name) : receiver,
      name,
      invocation,
      use,
    );
  }

  private block({ statements }: Block, outer: Scope): Value {
    const scope = outer.inner();
    const { around } = this.recorder;
    let result: Value | undefined;
    for (const step of declare(this, statements, scope, scope.values, () => around, true))
      result = step();
    return result ?? NOTHING;
  }

  private chain({ pieces }: Chain, outer: Scope, isStatement: boolean): Value {
    return pieces.reduce((previous, piece, at) => {
      const scope = outer.inner();
      scope.set(PREVIOUS, previous);
      return this.evaluate(piece, scope, isStatement && at === pieces.length - 1);
    }, NOTHING);
  }

  private lambda({ cases }: Lambda, scope: Scope): Value {
    return callable((invocation) => {
      const items = valuesOf(invocation);
      return this.cases(cases, items.length === 1 ? items[0] : { kind: 'tuple', items }, scope);
    });
  }

  private cases(cases: readonly Case[], subject: Value, outer: Scope, written?: Expression): Value {
    const take = ({ pattern, body }: Case): Value => {
      const scope = outer.inner();
      destructure(pattern, subject, (name, _, piece) => scope.set(name, piece));
      return this.evaluate(body, scope, body.kind === 'call');
    };
    if (cases.length === 1) return take(cases[0]);
    const provisos = this.fork(cases, outer, written);
    return either(cases.map((one, at) => this.recorder.perhaps(() => take(one), provisos[at])));
  }

  /** An `if` without an `else` has a second branch all the same. */
  private fork(
    cases: readonly Case[],
    scope: Scope,
    subject?: Expression,
    known: readonly Proviso[] = [],
  ): readonly Proviso[] {
    const branches = [...cases, ...(cases.length < 2 ? [undefined] : [])].map((one, at) => ({
      counter: known[at]?.counter,
      site: one && scope.siteOf(one.body),
    }));
    return this.recorder.fork(branches, subject !== undefined && isFixed(subject, scope));
  }

  private condition({ subject, cases }: Branches, scope: Scope): Value {
    const isComparison =
      subject.kind === 'call' &&
      subject.callee.kind === 'select' &&
      subject.callee.target.kind === 'name' &&
      subject.args.length === 1;
    const known =
      isComparison && subject.callee.kind === 'select'
        ? provisosOf(
            this.evaluate(subject.callee.target, scope),
            subject.callee.name,
            this.evaluate(subject.args[0], scope),
          )
        : [];
    const provisos = this.fork(cases, scope, subject, known);
    return either(
      cases.map(({ body }, index) =>
        this.recorder.perhaps(() => this.run(body, scope), provisos[index]),
      ),
    );
  }

  /** The assignment may not run, or may run many times, so the old value stays a possibility. */
  private assign({ target, value }: Assignment, scope: Scope): Value {
    const since = this.recorder.serial;
    const given = this.evaluate(value, scope);
    if (target.kind !== 'name') return NOTHING;
    const { name } = target;
    const owner = scope.search((at) =>
      at.values.has(name) || at.self?.member(name) ? at : undefined,
    );
    // SpinalHDL names what a class's `var` holds in the end.
    const isNamed = owner?.self && !this.library.namesLocals && given.kind === 'signal';
    const naming = { recorder: this.recorder, site: scope.siteOf(target), since };
    const assigned = isNamed ? named(this.library, given, name, naming) : given;
    const old = this.lookup.inScope(name, scope)?.value() ?? NOTHING;
    owner?.set(name, either([assigned, old]));
    return NOTHING;
  }
}

/** It reads nothing but the parameters and members of an object that is made once. */
function isFixed(subject: Expression, scope: Scope): boolean {
  const parts = allWithin([subject]);
  spend(parts.length);
  return parts.every((part) => {
    if (part.kind !== 'name') return true;
    const home = scope.search((at) =>
      at.values.has(part.name) || at.self?.member(part.name) ? at : undefined,
    );
    return home?.self?.isMadeOnce === true;
  });
}

/** In place of an unknown value, an object of the class that it is declared with, if that has a method. */
function withMethod(value: Value, name: string): Value {
  const declared = value.kind === 'operation' ? declaredClassOf(value) : undefined;
  const member =
    declared instanceof UserObject && !declared.lineage.includes('Bundle')
      ? declared.member(name)
      : undefined;
  return declared && member && !member.site ? declared : value;
}
