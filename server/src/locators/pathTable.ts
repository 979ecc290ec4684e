import type { Language } from './fileKinds';
import { Words } from './words';

const ESCAPES: Record<Language, RegExp> = {
  firrtl: /\\(?:u[0-9a-fA-F]{4}|[\\\]nt])/g,
  vhdl: /\\\\/g,
  verilog: /\\(?:u[0-9a-fA-F]{4}|[\\\]])/g,
};

/**
 * firtool writes its own input's path with single backslashes (`.\test\new\A.fir`), so a path
 * with any backslash that is not an escape is taken as it stands.
 */
export function unescapePath(written: string, language: Language): string {
  if (!written.includes('\\')) return written;
  const escapes = ESCAPES[language];
  if (written.replace(escapes, '').includes('\\')) return written;
  return written.replace(escapes, (escape) => {
    if (escape[1] === 'u') return String.fromCharCode(parseInt(escape.slice(2), 16));
    return escape[1] === 'n' ? '\n' : escape[1] === 't' ? '\t' : escape[1];
  });
}

/** Each has its own idea of where a path ends, so none may rely on another's spelling. */
export enum Dialect {
  Bracketed,
  Plain,
  Other,
}

/** A path as one dialect spelled it. */
export interface Spelling {
  readonly id: number;
  /** The path's bytes and the separator after them. */
  readonly words: Words;
  readonly length: number;
  readonly dialect: Dialect;
  /** The other path that came after it last time, and may well again. */
  successor?: Spelling;
}

/** Numbers written paths. */
export class PathTable {
  readonly paths: string[] = [];
  private readonly ids = new Map<string, number>();
  private readonly spellings = new Map<number, Spelling>();
  private last?: Spelling;

  constructor(private readonly language: Language) {}

  /** Most paths repeat the last one, or its successor, and then need not be read byte by byte. */
  predict(words: Words, at: number, dialect: Dialect): Spelling | undefined {
    const { last } = this;
    if (last === undefined) return undefined;
    if (last.dialect === dialect && words.matches(at, last.words, 0, last.length)) return last;
    const { successor } = last;
    if (successor?.dialect !== dialect || !words.matches(at, successor.words, 0, successor.length))
      return undefined;
    return (this.last = successor);
  }

  /** The byte at `end` separates the path from what follows. */
  intern(words: Words, start: number, end: number, dialect: Dialect): number {
    if (start === end) return this.idOf('');
    const length = end - start + 1;
    const hash = hashOf(words.bytes, start, end) ^ dialect;
    let spelling = this.spellings.get(hash);
    if (
      spelling?.length !== length ||
      spelling.dialect !== dialect ||
      !words.matches(start, spelling.words, 0, length)
    ) {
      const bytes = Buffer.from(words.bytes.subarray(start, end + 1));
      const id = this.idOf(unescapePath(bytes.toString('utf8', 0, end - start), this.language));
      spelling = { id, words: new Words(bytes), length, dialect, successor: undefined };
      this.spellings.set(hash, spelling);
    }
    if (this.last !== undefined && this.last !== spelling) this.last.successor = spelling;
    this.last = spelling;
    return spelling.id;
  }

  private idOf(path: string): number {
    let id = this.ids.get(path);
    if (id === undefined) this.ids.set(path, (id = this.paths.push(path) - 1));
    return id;
  }
}

/** Paths differ mostly in length and just before `.scala`. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = end - start;
  for (let at = Math.max(start, end - 14); at < end - 3; at++)
    hash = (hash * 31 + bytes[at]) & 0xffffff;
  return hash;
}
