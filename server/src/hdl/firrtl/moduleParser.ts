import { readFirrtlExpression } from './readExpressions';
import { isKeyword, readStatement } from './readStatements';
import { FirrtlTokens, Unreadable } from './tokens';
import type { Block, Conditional, Expression, FirrtlStatement, ParsedModule } from './tree';

/** A line that opens a block of deeper lines. */
interface Opening {
  readonly indentation: number;
  readonly block?: Block;
  /** Of a `match`, whose deeper lines are its cases. */
  readonly subject?: Expression;
}

interface Pending {
  readonly tokens: FirrtlTokens;
  readonly line: number;
  readonly indentation: number;
}

/** A `:` at the end of these is followed by more of the statement, and not by a block. */
const DECLARES = /^(?:input|output|wire|reg|regreset|[cs]mem)$/;
/** All deeper lines are their fields. */
const HAS_FIELDS = /^(?:mem|instchoice)$/;

/** Reads the body of one module, a line at a time. A statement that it cannot read is skipped. */
export class ModuleParser {
  private readonly statements: FirrtlStatement[] = [];
  private readonly skipped: { line: number; reason: string }[] = [];
  private readonly open: Opening[] = [];
  private pending?: Pending;

  constructor(private readonly name: string) {}

  add(text: string, line: number): void {
    const indentation = text.search(/\S/);
    if (indentation < 0 || text[indentation] === ';') return;
    if (!this.pending || !continues(this.pending, text[indentation], indentation)) {
      this.readPending();
      this.pending = { tokens: new FirrtlTokens(), line, indentation };
    }
    this.pending.tokens.add(text, line);
  }

  finish(): ParsedModule {
    this.readPending();
    return { name: this.name, statements: this.statements, skipped: this.skipped };
  }

  private readPending(): void {
    const { pending, open } = this;
    if (!pending) return;
    this.pending = undefined;
    const { tokens, line, indentation } = pending;
    let closed: Opening | undefined;
    while ((open.at(-1)?.indentation ?? -1) >= indentation) closed = open.pop();
    const around = open.at(-1);
    try {
      if (around?.subject) this.readCase(pending, around.subject, around.block);
      else this.readLine(pending, around?.block, closed?.block);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.skipped.push({ line, reason: error.reason });
      if (tokens.last !== ':') return;
      // What it holds still stands, under a condition that is not known.
      const block = this.conditional({ kind: 'when', line, block: around?.block });
      open.push({ indentation, block });
    }
  }

  /** `when a : connect x, y else when b :` is one line. `closed` is the block that an `else` would follow. */
  private readLine({ tokens, line, indentation }: Pending, around?: Block, closed?: Block): void {
    let [block, taken] = [around, closed];
    let isHead = false;
    while (!tokens.isDone) {
      const keyword = isKeyword(tokens) ? tokens.peek() : '';
      isHead = /^(?:when|else|layerblock|group|match)$/.test(keyword);
      if (isHead) tokens.next();
      if (keyword === 'when') {
        const condition = readFirrtlExpression(tokens);
        tokens.expect(':');
        block = this.conditional({ kind: 'when', condition, line, info: tokens.info, block });
        taken = block;
      } else if (keyword === 'else') {
        if (!taken?.isTaken) throw new Unreadable('this "else" has no "when"');
        if (tokens.peek() !== 'when') tokens.expect(':');
        [block, taken] = [{ head: taken.head, isTaken: false }, undefined];
      } else if (keyword === 'match') {
        const subject = readFirrtlExpression(tokens);
        tokens.expect(':');
        return void this.open.push({ indentation, block, subject });
      } else if (isHead) tokens.skipRest();
      else this.readPlain(tokens, line, block);
    }
    // An `else` on the next line may follow a `when` that is complete on this one.
    if (isHead || block !== around) this.open.push({ indentation, block });
  }

  private readPlain(tokens: FirrtlTokens, line: number, block?: Block): void {
    const statement = readStatement(tokens);
    if (!tokens.isDone && tokens.peek() !== 'else') tokens.fail('the end of the statement');
    // A `mem` has its locator before its fields.
    const info = statement?.kind === 'memory' ? tokens.firstInfo : tokens.info;
    if (statement) this.statements.push(Object.assign(statement, { line, info, block }));
  }

  /** `some(value) :` */
  private readCase(
    { tokens, line, indentation }: Pending,
    subject: Expression,
    around?: Block,
  ): void {
    const call = {
      kind: 'application',
      operands: [subject],
      parameters: [],
      texts: [tokens.name()],
    } as const;
    const name = tokens.take('(') ? tokens.name() : undefined;
    if (name !== undefined) tokens.expect(')');
    tokens.expect(':');
    const condition = { ...call, operator: 'isVariant' };
    const block = this.conditional({
      kind: 'when',
      condition,
      line,
      info: tokens.info,
      block: around,
    });
    if (name !== undefined)
      this.statements.push({
        kind: 'node',
        name,
        value: { ...call, operator: 'contentOf' },
        line,
        block,
      });
    this.open.push({ indentation, block });
  }

  private conditional(head: Conditional): Block {
    this.statements.push(head);
    return { head, isTaken: true };
  }
}

/** Only a deeper line or a closing bracket can continue a statement, so a lost bracket costs no other. */
function continues(
  { tokens, indentation }: Pending,
  first: string,
  ownIndentation: number,
): boolean {
  const isOpen = tokens.openBrackets > 0;
  if (isOpen && ')]}'.includes(first)) return true;
  if (ownIndentation <= indentation) return false;
  const keyword = isKeyword(tokens) ? tokens.peek() : '';
  if (tokens.last === ':') return DECLARES.test(keyword) || HAS_FIELDS.test(keyword);
  return (
    isOpen ||
    HAS_FIELDS.test(keyword) ||
    /^(?:[,=]|=>|<[=-])$/.test(tokens.last) ||
    /[,(@]/.test(first)
  );
}
