import { isBalanced } from './brackets';

/** A top-level class, trait or object. Only those that are needed get parsed. */
export interface Section {
  readonly name: string;
  readonly kind: 'class' | 'object';
  readonly nameAt: number;
  readonly start: number;
  readonly end: number;
}

/** What a plain scan shows of a file. */
export interface Contents {
  /** Dotted; empty for the default package. */
  readonly packageName: string;
  /** `a.b.C`, or `a.b._` for a wildcard. */
  readonly imports: readonly string[];
  readonly sections: readonly Section[];
}

const NOTABLE =
  /[{}]|\b(?:package\s+(?!object\b)([\w$.]+)(\s*\{)?|(class|trait|object)\s+([\p{L}\p{N}_$]+)|import\s+([\w$.]+)(\*|\{[^{}]*\})?)/gu;
/** `extends FixedIOModule(new Ports)` makes no instance. */
const INSTANTIATION = /Module(?<!FixedIO\w{6,9})\s*\(\s*new +(?:[\w$]+\.)*([\w$]+)/g;
const MODIFIERS = /(?:(?:case|implicit)\s+)?$/;

/** `code` has no comments or strings. */
export function contentsOf(code: string): Contents {
  // Where a brace is missing, or Scala 3 has none, the margin shows what is at the top.
  const trustsBraces = isBalanced(code) && !/\b(?:class|object|trait) .*:[ \t]*$/m.test(code);
  const imports: string[] = [];
  const sections: { -readonly [Key in keyof Section]: Section[Key] }[] = [];
  const endSection = (at: number): void => {
    const last = sections.at(-1);
    if (last) last.end = Math.min(last.end, at);
  };
  let depth = 0;
  for (const match of code.matchAll(NOTABLE)) {
    const {
      0: token,
      1: packageName,
      3: keyword,
      4: name,
      5: imported,
      6: selectors,
      index,
    } = match;
    if (token === '{') depth++;
    else if (token === '}' && depth > 0) depth--;
    else if (token === '}' && trustsBraces) endSection(index);
    else if (imported) imports.push(...importsOf(imported, selectors));
    if (!keyword && !packageName) continue;
    const head = code.slice(Math.max(0, index - 40), index);
    if (trustsBraces ? depth > 0 : !/(?:^|[\r\n])(?:\w+ )*$/.test(head)) continue;
    const start = index - (MODIFIERS.exec(head)?.[0].length ?? 0);
    endSection(index - (/(?:@?\w+ +|@\w+\s+)*$/.exec(head)?.[0].length ?? 0));
    if (keyword)
      sections.push({
        name,
        nameAt: index + token.length - name.length,
        kind: keyword === 'object' ? keyword : 'class',
        start,
        end: code.length,
      });
  }
  return { packageName: packageOf(code), imports, sections };
}

function importsOf(path: string, selectors = ''): string[] {
  if (!path.endsWith('.')) return [path];
  const names = selectors.replace(/[{}]/g, '').split(',');
  return names.map((name) => path + name.trim().split(/\W/)[0].padEnd(1, '_'));
}

export function packageOf(text: string): string {
  const clauses = text.matchAll(/^[ \t]*package[ \t]+([\w$.]+)[ \t;{]*(?:\/[/*]|$)/gm);
  return [...clauses].map(([, name]) => name).join('.');
}

/** Cheap enough for every file of a workspace. A comment may add a name, which costs only a look. */
export function definedNames(text: string): string[] {
  return [...text.matchAll(/\b(?:class|trait|object)\s+([\w$\u0080-\uffff]+)/g)].map(
    ([, name]) => name,
  );
}

/** Those of `definedNames` that are indented no more than the first definition is. */
export function outermostNames(text: string): string[] {
  const heads = [
    ...text.matchAll(
      /^([ \t]*)(?:[a-z@][\w[\]]* +){0,3}?(?:class|trait|object) +([\w$\u0080-\uffff]+)/gm,
    ),
  ];
  return heads
    .filter(([, indent]) => indent.length <= heads[0][1].length)
    .map(([, , name]) => name);
}

export function methodNames(text: string): string[] {
  return [...text.matchAll(/\bdef +(\w+)/g)].map(([, name]) => name);
}

/** The `val`s that hold an instance. */
export function instanceNames(text: string): string[] {
  return [...text.matchAll(/\bval +([\w$]+)[^=\n]{0,80}=[^\n]{0,120}?Module\s*\(/g)].map(
    ([, name]) => name,
  );
}

/** The members of a text that has Bundles, any of which may be a field. */
export function fieldNames(text: string): string[] {
  if (!/\b(?:extends|with)\s+[\w.]*(?:Bundle|Record)/.test(text)) return [];
  return [...text.matchAll(/\b(?:val|def) +(\w+)/g)].map(([, name]) => name);
}

export function instantiatedNames(text: string): Set<string> {
  return new Set([...text.matchAll(INSTANTIATION)].map(([, name]) => name));
}

/** The classes and objects that a text builds on. A module that it only makes an instance of is none. */
export function usedNames(text: string): Set<string> {
  const uses = text.replace(INSTANTIATION, '');
  return new Set(
    uses
      .match(/\b[A-Z][\w$]*|\b(?:extends|with|new|import) [a-z][\w$.]*/g)
      ?.flatMap((use) => use.split(/[ .]/)),
  );
}
