import { PREVIOUS, type Call, type Expression, type Select } from './tree';

const LONGEST_PIECE = 16;

/** A chain of calls and members in pieces, if it is long. */
export function inPieces(whole: Expression): Expression {
  const links: (Call | Select)[] = [];
  let head = whole;
  while (head.kind === 'call' || head.kind === 'select') {
    links.push(head);
    head = head.kind === 'call' ? head.callee : head.target;
  }
  if (links.length <= 2 * LONGEST_PIECE) return whole;
  const pieces: Expression[] = [];
  let length = 0;
  for (const link of links.reverse()) {
    // A method stays with its arguments.
    if (++length > LONGEST_PIECE && (link.kind === 'select' || head.kind === 'call')) {
      pieces.push(head);
      head = { kind: 'name', name: PREVIOUS, start: head.start, end: head.start, at: head.at };
      length = 0;
    }
    head = link.kind === 'call' ? { ...link, callee: head } : { ...link, target: head };
  }
  const { start, end, at } = whole;
  return { kind: 'chain', pieces: [...pieces, head], start, end, at };
}
