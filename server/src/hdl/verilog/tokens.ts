const TOKEN =
  /\/\/.*|\/\*.*?(?:\*\/|$)|\(\*(?!\)).*?\*\)|"(?:[^"\\]|\\.)*"?|\d*'s?[bodhBODH][\w?]+|'[01xz]|[`$]?[\w$]+|\\\S+|<<<|>>>|[=!]==|[<>=!]=|&&|\|\||<<|>>|[+-]:|\S/g;
/** A directive, or a macro that stands for a statement. */
const DIRECTIVE =
  /^\s*`(?:(?:if|els|end|define|undef|include|line\b|timescale|default_)|\w+\s*(?:\/\/|$))/;
/** Older versions of SpinalHDL write an enum's values as macros, at the top of the file. */
export const NAMED_CONSTANT = /^`define (\w*[a-z]\w*) +(\d+'[bdh]\w+)\s*$/;
const ENUM_MACRO = /^`\w*[a-z]/;
const LONGEST_LINE = 1024 * 1024;

/** The tokens of some lines of Verilog, and a cursor in them. */
export class Tokens {
  at = 0;
  /** How many expressions are being read, one within the other. */
  depth = 0;
  /** The signals that have fields. */
  readonly structs = new Set<string>();
  private readonly texts: string[] = [];
  private readonly lines: number[] = [];
  private isInComment = false;

  add(text: string, line: number): void {
    if (this.isInComment) {
      const end = text.indexOf('*/');
      if (end < 0) return;
      [text, this.isInComment] = [text.slice(end + 2), false];
    }
    const [, macro, value] = NAMED_CONSTANT.exec(text) ?? [];
    if (macro) text = `localparam ${macro} = ${value};`;
    if (DIRECTIVE.test(text)) return;
    for (const token of text.slice(0, LONGEST_LINE).match(TOKEN) ?? []) {
      if (token.length > 1 && (token[0] === '/' || token[0] === '(')) {
        this.isInComment = token.startsWith('/*') && !token.endsWith('*/');
        continue;
      }
      this.texts.push(token[0] === '\\' || ENUM_MACRO.test(token) ? token.slice(1) : token);
      this.lines.push(line);
    }
  }

  get isDone(): boolean {
    return this.at >= this.texts.length;
  }

  /** Of the next token. */
  get line(): number {
    return this.lines[Math.min(this.at, this.lines.length - 1)];
  }

  get previousLine(): number {
    return this.lines[Math.min(this.at, this.lines.length) - 1];
  }

  peek(ahead = 0): string {
    return this.texts[this.at + ahead] ?? '';
  }

  next(): string {
    return this.texts[this.at++] ?? '';
  }

  take(token: string): boolean {
    return this.peek() === token && ++this.at > 0;
  }

  /** Up to the first of `ends` that is not within brackets, or to a bracket that closes. */
  skipTo(...ends: string[]): void {
    for (let depth = 0; !this.isDone; this.at++) {
      const token = this.peek();
      if (depth === 0 && ends.includes(token)) return;
      if (token === '(' || token === '[' || token === '{') depth++;
      else if ((token === ')' || token === ']' || token === '}') && --depth < 0) return;
    }
  }

  /** Passes a bracketed group, if one that opens so is next. */
  skipGroup(opening: string): boolean {
    if (!this.take(opening)) return false;
    this.skipTo();
    this.at++;
    return true;
  }
}
