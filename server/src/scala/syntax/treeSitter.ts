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

export type ParseTree = (text: string) => GrammarNode | undefined;

/** Error recovery can take minutes on text that is not Scala. */
const LONGEST_PARSE_MS = 5000;
/** The lexer steps back often, and each time has a chunk copied anew: the default takes twice as long. */
const CHUNK = 128;
/** What lies deeper is left out, so that nothing that walks the tree can overflow the stack. */
const DEEPEST = 400;

export async function loadTreeSitter({ runtime, grammar }: ParserFiles): Promise<ParseTree> {
  await Parser.init({ locateFile: () => runtime });
  const parser = new Parser().setLanguage(await Language.load(grammar));
  return (text) => {
    const read = (at: number): string => text.slice(at, at + CHUNK);
    const deadline = performance.now() + LONGEST_PARSE_MS;
    const tree = parser.parse(read, null, { progressCallback: () => performance.now() > deadline });
    if (!tree) return void parser.reset();
    const cursor = tree.walk();
    try {
      return copy(cursor, 0);
    } finally {
      cursor.delete();
      tree.delete();
    }
  };
}

function copy(cursor: TreeCursor, depth: number): GrammarNode {
  const node: GrammarNode = {
    type: cursor.nodeType,
    field: cursor.currentFieldName ?? undefined,
    start: cursor.startIndex,
    end: cursor.endIndex,
    children: [],
  };
  if (depth < DEEPEST && cursor.gotoFirstChild()) {
    do if (cursor.nodeIsNamed) node.children.push(copy(cursor, depth + 1));
    while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  return node;
}
