import type { Info } from './tree';

const TOKEN =
  /[@#]\[(?:[^\]\\]|\\.)*\]?|;.*|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|`[^`]*`|data-type|(?:read|write)-latency|read-under-write|-?[\w$]+|<[=-]|=>|\{\||\|\}|\S/g;
const NAME = /^[\w$`]/;

/** Ends the statement that is being read. It is no `Error`, which would collect a stack each time. */
export class Unreadable {
  constructor(readonly reason: string) {}
}

/** The tokens of one statement, which may have several lines, and a cursor in them. */
export class FirrtlTokens {
  at = 0;
  /** How many brackets are open at its end. */
  openBrackets = 0;
  private readonly texts: string[] = [];
  /** By the number of the token that follows. */
  private readonly infos = new Map<number, Info>();

  add(text: string, line: number): void {
    let from = 0;
    for (const token of text.match(TOKEN) ?? []) {
      const first = token[0];
      if (first === ';') return;
      if ((first === '@' || first === '#') && token.length > 1) {
        const start = text.indexOf(token, from);
        this.infos.set(this.texts.length, { line, start, end: (from = start + token.length) });
        continue;
      }
      if (first === '(' || first === '[' || first === '{') this.openBrackets++;
      else if (first === ')' || first === ']' || first === '}' || token === '|}')
        this.openBrackets--;
      this.texts.push(token);
    }
  }

  get isDone(): boolean {
    return this.at >= this.texts.length;
  }

  get last(): string {
    return this.texts.at(-1) ?? '';
  }

  /** The `@[…]` just before the cursor. */
  get info(): Info | undefined {
    return this.infos.get(this.at);
  }

  get firstInfo(): Info | undefined {
    return this.infos.values().next().value;
  }

  skipRest(): void {
    this.at = this.texts.length;
  }

  peek(ahead = 0): string {
    return this.texts[this.at + ahead] ?? '';
  }

  next(): string {
    if (this.isDone) throw new Unreadable('the statement ends too soon');
    return this.texts[this.at++];
  }

  take(token: string): boolean {
    return this.peek() === token && ++this.at > 0;
  }

  expect(token: string): void {
    if (!this.take(token)) this.fail(`"${token}"`);
  }

  name(): string {
    if (!NAME.test(this.peek())) this.fail('a name');
    const token = this.next();
    return token[0] === '`' ? token.slice(1, -1) : token;
  }

  wholeNumber(): number {
    if (!/^\d+$/.test(this.peek())) this.fail('a number');
    return Number(this.next());
  }

  fail(wanted: string): never {
    const found = this.isDone ? 'the end of the statement' : `"${this.peek().slice(0, 40)}"`;
    throw new Unreadable(`expected ${wanted}, not ${found}`);
  }
}
