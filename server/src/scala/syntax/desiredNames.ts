/** The text between an interpolation's `$`s; empty where the name is no literal at all. */
export type DesiredName = readonly string[];

/** `child.setDefinitionName(…)` names another module than the class's own. */
const RENAMING =
  /\b(?:desiredName\b[^=\n]{0,20}=|(?<!(?<!\bthis)\.)setDefinitionName\()\s*(?:[sf]?"([^"\n]*)")?/g;

/** The names that the classes of a text give their modules. */
export function desiredNames(text: string): DesiredName[] {
  return [...text.matchAll(RENAMING)].map(([, literal = '']) =>
    literal.split(/\$(?:\{[^}]*\}?|\w+)/).filter(Boolean),
  );
}

export function mayBeNamed(names: readonly DesiredName[], moduleName: string): boolean {
  return names.some(
    (pieces) =>
      /[A-Za-z]/.test(pieces.join('')) && pieces.every((piece) => moduleName.includes(piece)),
  );
}
