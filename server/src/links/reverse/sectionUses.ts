import type { FileTree } from '../../index/fileTree';
import { blankScalaCommentsAndStrings } from '../../scala/syntax/comments';
import {
  contentsOf,
  definedNames,
  instantiatedNames,
  methodNames,
  usedNames,
} from '../../scala/syntax/sections';
import type { SourceStore } from '../../sources/texts/sourceStore';
import type { SourceText } from '../../sources/texts/sourceText';
import { getOrCreate } from '../../support/collections';
import type { DefinitionIndex } from '../program/definitionIndex';

/** What a plain scan shows of one top-level definition. */
export interface Uses {
  readonly isObject: boolean;
  /** Its own name, and then those of the classes within it. */
  readonly defined: readonly string[];
  readonly used: ReadonlySet<string>;
  readonly instantiated: ReadonlySet<string>;
  readonly parents: readonly string[];
  /** Those whose statements may run as its own: its parents, its parameters' classes and its `module`. */
  readonly builtOn: ReadonlySet<string>;
  /** It takes a type, which may be a Bundle of any file. */
  readonly isGeneric: boolean;
  /** A module's method may connect its ports for its parent. */
  readonly methods: readonly string[];
  readonly calls: (method: string) => boolean;
}

const TAKES_TYPE = /^[^{(]*\[|^[^{]*: *(?:=> *)?(?:Data|Bundle|Record)\b/;
const PARENT = /\b(?:extends|with)\s+(?:[\w$]+\.)*([\w$]+)/g;
/** Also within the body: the parents of an inner class, a self type, and a `LazyModule`'s implementation. */
const BUILDS_ON =
  /(?:\b(?:extends|with)\s+|\b(?:this|self)\s*:\s*|\bmodule\b[^=\n]*=\s*new\s+|\bnew\s+(?=[\w$.]+(?:\([^\n{]*\))?\s*(?:with|\{)))(?:[\w$]+\.)*([\w$]+)/g;
const MODULE_BASE =
  /^(?:(?:Raw|MultiIO|Ext|Lazy|FixedIO\w*)?Module|Lazy\w*ModuleImp|BlackBox|Component)$/;
const MOST_ANCESTORS = 64;

const known = new WeakMap<SourceText, Uses[]>();

function usesIn(text: SourceText): Uses[] {
  return getOrCreate(known, text, () => {
    const code = blankScalaCommentsAndStrings(text.text);
    const { sections, imports } = contentsOf(code);
    const imported = imports.flatMap((path) => path.split('.').slice(-2));
    return sections.map(({ start, end, kind }) => {
      const own = code.slice(start, end);
      const [head] = own.split(/\{|:[ \t]*$/m, 1);
      const namesIn = (within: string, pattern: RegExp): string[] =>
        [...within.matchAll(pattern)].map(([, name]) => name);
      return {
        isObject: kind === 'object',
        defined: definedNames(own),
        used: new Set([...usedNames(own), ...imported]),
        instantiated: instantiatedNames(own),
        parents: namesIn(head, PARENT),
        builtOn: new Set([...usedNames(head), ...namesIn(own, BUILDS_ON)]),
        isGeneric: TAKES_TYPE.test(own),
        methods: methodNames(own),
        // After a dot, or between two operands.
        calls: (method) => own.includes(`.${method}`) || own.includes(` ${method} `),
      };
    });
  });
}

export async function sectionsIn(path: string, sources: SourceStore): Promise<Uses[]> {
  const source = await sources.load(path);
  return 'refusal' in source || !source.saved ? [] : usesIn(source.saved);
}

/** Whether a class extends one of the libraries' modules, at any remove. */
export async function isModuleClass(
  { isObject, parents }: Uses,
  definitions: DefinitionIndex,
  trees: readonly FileTree[],
  sources: SourceStore,
): Promise<boolean> {
  const ancestors = new Set(isObject ? [] : parents);
  for (const name of ancestors) {
    if (MODULE_BASE.test(name)) return true;
    if (ancestors.size > MOST_ANCESTORS) break;
    for (const { path } of definitions.defining(name, trees))
      for (const section of await sectionsIn(path, sources))
        if (section.defined[0] === name) section.parents.forEach((one) => ancestors.add(one));
  }
  return false;
}
