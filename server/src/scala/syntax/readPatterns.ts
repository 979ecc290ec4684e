import { fieldOf, fieldsOf, textOf } from './grammarNodes';
import type { Pattern } from './tree';
import type { GrammarNode } from './treeSitter';

export const IGNORED: Pattern = { kind: 'ignored' };

export function readPattern(text: string, node?: GrammarNode): Pattern {
  const items = (nodes = node?.children ?? []): Pattern[] =>
    nodes.map((item) => readPattern(text, item));
  switch (node?.type) {
    case 'identifier':
      return { kind: 'binding', name: textOf(text, node), at: node.start };
    case 'binding':
    case 'typed_pattern':
    case 'capture_pattern':
      return readPattern(text, node.children[0]);
    case 'bindings':
    case 'tuple_pattern':
      return together(items());
    case 'case_class_pattern': {
      const isList = /^(?:Seq|List|Vector|Array)$/.test(textOf(text, fieldOf(node, 'type')));
      return { kind: isList ? 'list' : 'extractor', items: items(fieldsOf(node, 'pattern')) };
    }
    case 'infix_pattern': {
      const sides = items([...fieldsOf(node, 'left'), ...fieldsOf(node, 'right')]);
      const flat = sides.flatMap((side) => (side.kind === 'list' ? side.items : [side]));
      return {
        kind: 'list',
        items: flat.filter((item) => !('name' in item && item.name === 'Nil')),
      };
    }
    default:
      return IGNORED;
  }
}

export function together(items: readonly Pattern[]): Pattern {
  return items.length === 1 ? items[0] : { kind: 'tuple', items };
}

/** The names of a type, or of each of `A with B`. */
export function typePathsOf(text: string, node?: GrammarNode): string[][] {
  switch (node?.type) {
    case 'type_identifier':
    case 'stable_type_identifier':
      return [textOf(text, node).split('.')];
    case 'generic_type':
      return typePathsOf(text, node.children[0]);
    case 'compound_type':
      return node.children.flatMap((part) => typePathsOf(text, part));
    default:
      return [];
  }
}
