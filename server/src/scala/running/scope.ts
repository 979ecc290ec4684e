import type { Site } from '../../hdl/site';
import { spend } from '../../support/budget';
import type { Contents } from '../syntax/sections';
import type { Expression, Extent, Template } from '../syntax/tree';
import type { Member, ScalaObject, Value } from './values';

export interface ScalaFile extends Contents {
  readonly path: string;
}

/** One parsed section of a file. */
export interface Unit {
  readonly file: ScalaFile;
  /** Of the section in the file. */
  readonly offset: number;
  readonly statements: readonly Expression[];
}

/** The rest of the program. An answer may be missing only because it has yet to be loaded. */
export interface Program {
  /** The top-level definition that a name means in a file. */
  find(name: string, kind: Template['kind'], from: ScalaFile, qualifier?: string): Unit | undefined;
  /** Some of the sections that have `new` of a class. */
  makersOf(className: string): readonly Unit[];
  /** Whether any class has a method of this name. */
  hasMethod(name: string): boolean;
  /** Rises with each answer that was missing for that reason. */
  readonly pendingCount: number;
  /** Rises each time that work is begun again, with more loaded. */
  readonly attempt: number;
  /** Counts one more answer that is missing: something that was made without one has been used. */
  notePending(): void;
}

export interface PlacedTemplate {
  readonly template: Template;
  readonly scope: Scope;
}

/** The names that one block, function or class body brings. */
export class Scope {
  readonly values = new Map<string, Member>();
  readonly classes = new Map<string, PlacedTemplate>();
  /** Each with the offset from which on it holds. */
  readonly imports: { readonly from: number; readonly value: () => Value | undefined }[] = [];

  constructor(
    readonly unit: Unit,
    readonly parent?: Scope,
    /** For a class body: the object, whose inherited members are in scope too. */
    readonly self?: ScalaObject,
  ) {}

  inner(self?: ScalaObject): Scope {
    return new Scope(this.unit, this, self);
  }

  set(name: string, value: Value): void {
    this.values.set(name, { value: () => value });
  }

  /** The first answer from this scope outwards. */
  search<T>(look: (scope: Scope) => T | undefined): T | undefined {
    let found = look(this);
    for (let outer = this.parent; found === undefined && outer; outer = outer.parent) {
      spend();
      found = look(outer);
    }
    return found;
  }

  siteOf({ start, end, at }: Extent): Site {
    const { file, offset } = this.unit;
    return { path: file.path, start: offset + start, end: offset + end, at: offset + at };
  }
}
