/** Offsets in a Scala file; in FIRRTL, line numbers. */
export interface Site {
  readonly path: string;
  readonly start: number;
  readonly end: number;
  /** Where to put the cursor. */
  readonly at: number;
  /** A better place for the cursor, where only one expression of a statement is meant. */
  readonly focus?: number;
  /** It is of an expression in a method, which any number of statements may call. */
  readonly isInHelper?: boolean;
}

export function pointAt(path: string, at: number): Site {
  return { path, start: at, end: at + 1, at };
}

export function holds(outer: Site | undefined, { path, at }: Site): boolean {
  return outer !== undefined && outer.start <= at && at < outer.end && outer.path === path;
}

export function siteKey({ path, at }: Site): string {
  return `${at} ${path}`;
}

/** A statement with the cursor on one of its expressions. One that is written elsewhere is its own place. */
export function focusedOn(statement: Site, expression?: Site): Site {
  if (!expression) return statement;
  return holds(statement, expression) ? { ...statement, focus: expression.at } : expression;
}
