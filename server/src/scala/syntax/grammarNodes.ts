import type { Extent } from './tree';
import type { GrammarNode } from './treeSitter';

export const fieldsOf = ({ children }: GrammarNode, name: string): GrammarNode[] =>
  children.filter(({ field }) => field === name);
export const fieldOf = ({ children }: GrammarNode, name: string): GrammarNode | undefined =>
  children.find(({ field }) => field === name);
export const childOf = ({ children }: GrammarNode, wanted: string): GrammarNode | undefined =>
  children.find(({ type }) => type === wanted);
export const extentOf = ({ start, end }: GrammarNode, at = start): Extent => ({ start, end, at });

export function textOf(text: string, node?: GrammarNode): string {
  return node ? text.slice(node.start, node.end).replaceAll('`', '') : '';
}
