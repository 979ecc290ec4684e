import { declarationIn, firrtl } from './firrtl';
import { indentOf, type Lines } from '../lines';

/** A line that declares a name or opens a block, with the lines indented below it. */
export interface FirrtlNode {
  /** Empty for a block without a name, such as `when`. */
  readonly name: string;
  readonly keyword: string;
  readonly first: number;
  last: number;
  readonly children: FirrtlNode[];
}

const DEFINITION =
  /^(?:public )?(circuit|module|extmodule|intmodule|class|extclass|layer|option|formal|simulation|domain|type) `?([\w$]+)`?(?: ?[:,=]| of | enablelayer | knownlayer |$)/;

/** The tree that a FIRRTL file's indentation makes. */
export function firrtlStructure(lines: Lines): FirrtlNode[] {
  const top: FirrtlNode[] = [];
  const open: { node: FirrtlNode; indentation: number }[] = [];
  for (let line = 0; line < lines.lineCount; line++) {
    const text = lines.line(line);
    const code = firrtl.codeOf(text);
    if (code === '') continue;
    const indentation = indentOf(text);
    while (open.length > 0 && open[open.length - 1].indentation >= indentation) open.pop();
    const siblings = open.at(-1)?.node.children ?? top;
    const node = nodeOf(code, line);
    if (node) {
      siblings.push(node);
      open.push({ node, indentation });
    }
    if (node?.keyword === 'circuit' && code.includes('%[') && !/\]\s*\]\s*(@\[.*)?$/.test(text)) {
      const first = line;
      // The JSON's own indentation says nothing about the circuit's.
      while (line + 1 < lines.lineCount && !/^\s*\]\s*\]\s*(@\[.*)?$|^\]/.test(lines.line(line)))
        line++;
      node.children.push({ name: '', keyword: 'annotations', first, last: line, children: [] });
    }
    for (const { node: parent } of open) parent.last = line;
  }
  return top;
}

function nodeOf(code: string, line: number): FirrtlNode | undefined {
  const definition = DEFINITION.exec(code);
  const named = definition ? { keyword: definition[1], name: definition[2] } : declarationIn(code);
  if (!named && !code.endsWith(':')) return undefined;
  return {
    ...(named ?? { keyword: code.split(' ')[0], name: '' }),
    first: line,
    last: line,
    children: [],
  };
}
