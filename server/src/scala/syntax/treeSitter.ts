import { Language, Parser, type TreeCursor } from 'web-tree-sitter';

/** A named node of the grammar's tree, copied out of the parser's memory. */
export interface GrammarNode {
  readonly type: string;
  readonly field?: string;
  readonly start: number;
  readonly end: number;
  readonly children: GrammarNode[];
}

/** Where the two WebAssembly files lie. */
export interface ParserFiles {
  readonly runtime: string;
  readonly grammar: string;
}

/** Gives nothing if it takes too long. */
export type ParseTree = (text: string) => GrammarNode | undefined;

/** Error recovery can take minutes on text that is not Scala. */
export const LONGEST_PARSE_SECONDS = 10;
/** The lexer steps back often, and each time has a chunk copied anew: the default takes twice as long. */
const CHUNK = 128;
/** What lies deeper is left out, so that nothing that walks the tree can overflow the stack. */
export const DEEPEST_SYNTAX = 400;
/** The type of a node whose content was left out. */
export const TOO_DEEP = 'TOO_DEEP';
/** The left sides of these are read in a loop, so a chain of them adds no depth. */
const CHAINED = /^(?:call|field|infix)_expression$/;

export async function loadTreeSitter({ runtime, grammar }: ParserFiles): Promise<ParseTree> {
  await Parser.init({ locateFile: () => runtime });
  const parser = new Parser().setLanguage(await Language.load(grammar));
  return (text) => {
    const read = (at: number): string => text.slice(at, at + CHUNK);
    const deadline = performance.now() + 1000 * LONGEST_PARSE_SECONDS;
    const tree = parser.parse(read, null, { progressCallback: () => performance.now() > deadline });
    if (!tree) return void parser.reset();
    const cursor = tree.walk();
    try {
      return copy(cursor);
    } finally {
      cursor.delete();
      tree.delete();
    }
  };
}

function copy(cursor: TreeCursor): GrammarNode {
  const root = nodeAt(cursor, cursor.nodeType);
  const open = [{ node: root, depth: 0 }];
  for (let hasNode = cursor.gotoFirstChild(); ;) {
    if (!hasNode) {
      if (open.length === 1) return root;
      open.pop();
      cursor.gotoParent();
    } else if (cursor.nodeIsNamed) {
      const { node: parent, depth: outer } = open[open.length - 1];
      const type = cursor.nodeType;
      const isChained = parent.children.length === 0 && isChain(parent.type, type);
      const depth = outer + Number(!isChained);
      const node = nodeAt(cursor, depth > DEEPEST_SYNTAX ? TOO_DEEP : type);
      parent.children.push(node);
      if (node.type !== TOO_DEEP && cursor.gotoFirstChild()) {
        open.push({ node, depth });
        continue;
      }
    }
    hasNode = cursor.gotoNextSibling();
  }
}

function isChain(outer: string, inner: string): boolean {
  const isInfix = (type: string): boolean => type === 'infix_expression';
  return CHAINED.test(outer) && CHAINED.test(inner) && isInfix(outer) === isInfix(inner);
}

function nodeAt(cursor: TreeCursor, type: string): GrammarNode {
  const field = cursor.currentFieldName ?? undefined;
  return { type, field, start: cursor.startIndex, end: cursor.endIndex, children: [] };
}
