import { diffArrays } from 'diff';
import { getOrCreate } from '../../support/collections';
import type { SourceText } from '../texts/sourceText';

const UNMATCHED = -1;
const MOST_DIFF_EDITS = 1000;
/** Shorter lines, such as `}` or `.otherwise{`, say too little to be recognised on their own. */
const TELLING_LINE = /\w.*\w/;

/**
 * Which line of today's text each line of an older one became. Lines are compared without their
 * blanks and comments, so that reformatting is not rewriting.
 */
export class LineMap {
  private readonly oldKeys: string[];
  private readonly newKeys: string[];
  private readonly forward: Int32Array;
  private readonly taken: Uint8Array;

  private constructor(
    private readonly old: SourceText,
    private readonly current: SourceText,
  ) {
    this.oldKeys = old.codeLines.map(keyOf);
    this.newKeys = current.codeLines.map(keyOf);
    this.forward = new Int32Array(this.oldKeys.length).fill(UNMATCHED);
    this.taken = new Uint8Array(this.newKeys.length);
    // A plain diff cannot see a block that moved, and may pair a line with its twin elsewhere. So
    // the lines that occur once in each text are paired first, then their neighbours.
    this.pairUniqueLines();
    this.pairNeighbours();
    this.diffGaps();
  }

  private static readonly known = new WeakMap<SourceText, WeakMap<SourceText, LineMap>>();

  static between(old: SourceText, current: SourceText): LineMap {
    const maps = getOrCreate(LineMap.known, current, () => new WeakMap<SourceText, LineMap>());
    return getOrCreate(maps, old, () => new LineMap(old, current));
  }

  /** Where a position is today, or `undefined` if its line was deleted or rewritten. */
  follow(line: number, character: number): { line: number; character: number } | undefined {
    const to = this.forward[line] ?? UNMATCHED;
    if (to === UNMATCHED) return undefined;
    let skipped = keyOf(this.old.code(line).slice(0, character)).length;
    const code = this.current.code(to);
    let at = 0;
    while (at < code.length && (/\s/.test(code[at]) || skipped-- > 0)) at++;
    return { line: to, character: at };
  }

  /** The line that stands where a lost line stood. */
  nearest(line: number): number {
    const { forward, taken } = this;
    let before = Math.min(line, forward.length) - 1;
    while (before >= 0 && forward[before] === UNMATCHED) before--;
    const gapStart = before < 0 ? 0 : forward[before] + 1;
    const gap: number[] = [];
    for (let at = gapStart; at < taken.length && !taken[at]; at++) {
      if (this.newKeys[at] !== '') gap.push(at);
    }
    const words = new Set(this.old.code(line).match(/\w+/g));
    const likeness = (at: number): number =>
      (this.current.code(at).match(/\w+/g) ?? []).filter((word) => words.has(word)).length;
    const likest = gap.reduce((a, b) => (likeness(b) > likeness(a) ? b : a), gap[0] ?? gapStart);
    return Math.min(likest, taken.length - 1);
  }

  private pair(from: number, to: number): void {
    this.forward[from] = to;
    this.taken[to] = 1;
  }

  private pairUniqueLines(): void {
    const inNew = uniqueLines(this.newKeys);
    for (const [key, from] of uniqueLines(this.oldKeys)) {
      const to = inNew.get(key) ?? UNMATCHED;
      if (from !== UNMATCHED && to !== UNMATCHED && TELLING_LINE.test(key)) this.pair(from, to);
    }
  }

  private pairNeighbours(): void {
    const { oldKeys, newKeys, forward, taken } = this;
    for (const step of [1, -1]) {
      let to = step > 0 ? 0 : newKeys.length - 1;
      let isInRun = true;
      for (let from = step > 0 ? 0 : oldKeys.length - 1; from in oldKeys; from += step) {
        if (oldKeys[from] === '') continue;
        if (forward[from] === UNMATCHED && isInRun) {
          while (newKeys[to] === '') to += step;
          if (newKeys[to] === oldKeys[from] && !taken[to]) this.pair(from, to);
        }
        isInRun = forward[from] !== UNMATCHED;
        to = forward[from] + step;
      }
    }
  }

  /** Pairs what is left after each paired line with what is left after its partner. */
  private diffGaps(): void {
    const { oldKeys, newKeys, forward, taken } = this;
    const gapFrom = (keys: string[], start: number, isFree: (at: number) => boolean): number[] => {
      const gap: number[] = [];
      for (let at = start; at < keys.length && isFree(at); at++) if (keys[at] !== '') gap.push(at);
      return gap;
    };
    for (let from = 0; from < oldKeys.length; from++) {
      if (from > 0 && forward[from - 1] === UNMATCHED) continue;
      const oldGap = gapFrom(oldKeys, from, (at) => forward[at] === UNMATCHED);
      if (oldGap.length === 0) continue;
      const newGap = gapFrom(newKeys, from > 0 ? forward[from - 1] + 1 : 0, (at) => !taken[at]);
      const changes = diffArrays(
        oldGap.map((at) => oldKeys[at]),
        newGap.map((at) => newKeys[at]),
        { maxEditLength: MOST_DIFF_EDITS },
      );
      let [inOld, inNew] = [0, 0];
      for (const { added, removed, count } of changes ?? []) {
        for (let same = 0; !added && !removed && same < count; same++) {
          this.pair(oldGap[inOld + same], newGap[inNew + same]);
        }
        if (!added) inOld += count;
        if (!removed) inNew += count;
      }
      from = oldGap[oldGap.length - 1];
    }
  }
}

function keyOf(code: string): string {
  return code.replace(/\s+/g, '');
}

/** Each text's line, or `UNMATCHED` where it has several. */
function uniqueLines(keys: readonly string[]): Map<string, number> {
  const lines = new Map<string, number>();
  keys.forEach((key, line) => lines.set(key, lines.has(key) ? UNMATCHED : line));
  return lines;
}
