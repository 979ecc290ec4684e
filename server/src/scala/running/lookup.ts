import { exactly, within } from '../../hdl/design';
import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { isTemplate, type Template } from '../syntax/tree';
import type { Evaluator } from './evaluator';
import { declaredClassOf, typesOf } from './fields';
import { functionIn, SCALA_FUNCTIONS } from './functions';
import { Kept } from './kept';
import { UserObject } from './objects';
import { Scope, type PlacedTemplate, type ScalaFile } from './scope';
import { NOTHING, number, type Member, type Value } from './values';

const CONSTANTS = new Map<string, Value>([
  ['true', number(exactly(1))],
  ['false', number(exactly(0))],
  ['None', NOTHING],
  ['null', NOTHING],
  ['Nil', { kind: 'list', items: [] }],
]);

/** What names mean, by Scala's rules of scope. */
export class Lookup {
  private readonly imports = new Map<ScalaFile, Kept<{ selector: string; object: Value }[]>>();

  constructor(private readonly evaluator: Evaluator) {}

  /** An import holds from where it stands: `at` is the offset of the name, within its section. */
  inScope(name: string, scope: Scope, at = Infinity): Member | undefined {
    return scope.search(
      ({ values, self, imports }) =>
        values.get(name) ??
        self?.member(name) ??
        firstOf(imports, ({ from, value }) => (from <= at ? memberOf(value(), name) : undefined)),
    );
  }

  value(name: string, scope: Scope, at?: number): Value | undefined {
    const local = this.inScope(name, scope, at)?.value() ?? CONSTANTS.get(name);
    if (local) return local;
    const object = this.topLevel(name, 'object', scope.unit.file);
    if (object) return this.evaluator.singleton(object);
    return this.builtIn(name) ?? this.imported(name, scope.unit.file)?.value();
  }

  builtIn(name: string): Value | undefined {
    return this.evaluator.library.value(name) ?? functionIn(SCALA_FUNCTIONS, name);
  }

  findClass(path: readonly string[], scope: Scope): PlacedTemplate | undefined {
    const name = path[path.length - 1];
    const qualifier = path.slice(0, -1).join('.');
    const nestedIn = (owner?: Value): PlacedTemplate | undefined =>
      owner instanceof UserObject
        ? firstOf(owner.bodies, (body) => body.scope.classes.get(name))
        : undefined;
    if (this.evaluator.library.isBaseClass(name)) return undefined;
    const { file } = scope.unit;
    if (qualifier)
      return (
        this.topLevel(name, 'class', file, qualifier) ??
        nestedIn(this.value(path[path.length - 2], scope))
      );
    return (
      scope.search(({ classes, self }) => classes.get(name) ?? nestedIn(self)) ??
      this.topLevel(name, 'class', file) ??
      firstOf(this.importedObjects(file), nestedIn)
    );
  }

  topLevel(
    name: string,
    kind: Template['kind'],
    from: ScalaFile,
    qualifier?: string,
  ): PlacedTemplate | undefined {
    const unit = this.evaluator.library.isBaseClass(name)
      ? undefined
      : this.evaluator.program.find(name, kind, from, qualifier);
    const template = unit?.statements.find(isTemplate);
    return unit && template && { template, scope: new Scope(unit) };
  }

  private imported(name: string, file: ScalaFile): Member | undefined {
    return firstOf(this.importedObjects(file, name), (object) => memberOf(object, name));
  }

  /** The objects whose members a file imports, with its package's own object. */
  private importedObjects(file: ScalaFile, member?: string): Value[] {
    const kept = getOrCreate(this.imports, file, () => new Kept(this.evaluator.program));
    const all =
      kept.get(() =>
        importedObjectsOf(file).flatMap(([name, qualifier, selector]) => {
          const placed = this.topLevel(name, 'object', file, qualifier);
          return placed ? [{ selector, object: this.evaluator.singleton(placed) }] : [];
        }),
      ) ?? [];
    spend(all.length);
    return all
      .filter(({ selector }) => selector === '_' || selector === member)
      .map(({ object }) => object);
  }
}

function memberOf(given: Value | undefined, name: string): Member | undefined {
  const value = given && (declaredClassOf(given) ?? given);
  if (value?.kind !== 'signal') return value?.kind === 'object' ? value.member(name) : undefined;
  const isField = typesOf(value).some((type) => type.kind === 'object' && type.member(name)?.site);
  return isField ? { value: () => within(value, name) } : undefined;
}

function firstOf<T, R>(items: Iterable<T>, look: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    spend();
    const found = look(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The objects that a file may import members of, with its package's own: each with its qualifier, and the member. */
export function importedObjectsOf({
  imports,
  packageName,
}: ScalaFile): [name: string, qualifier: string, selector: string][] {
  return [...imports, `${packageName}._`].flatMap((path): [string, string, string][] => {
    const [selector, name, ...outer] = path.split('.').reverse();
    return name ? [[name, outer.reverse().join('.'), selector]] : [];
  });
}
