import type { Pause } from '../../support/pacing';
import { constant, operation } from '../terms';
import { readExpression, readOperand, type NetTerm } from './expressions';
import { Netlist, type Arm, type Cell, type Decision, type NetKind, type Write } from './netlist';
import type { Tokens } from './tokens';

const DECLARES =
  /^(?:input|output|inout|wire|reg|logic|automatic|integer|tri|bit|var|signed|unsigned|struct|packed)$/;
const ASSERTS = /^(?:assert|assume|cover)$/;
const PROPERTY_WORDS = /^(?:property|final|disable|else)$/;
const NAME = /^[A-Za-z_]/;
/** Of the labels before a `default`, this many are known not to fit there. */
const MOST_EXCLUDED = 64;

interface Context {
  readonly timing: Write['timing'];
  readonly arm?: Arm;
  /** A function's name, and the signal that is meant by it. */
  readonly standIn?: { readonly name: string; readonly target: string };
}

/** Reads what generators write, and passes over the rest of the language. It awaits `pause` often. */
export async function readNetlist(tokens: Tokens, pause: Pause): Promise<Netlist> {
  const reader = new Reader(tokens, pause);
  while (!tokens.isDone) await reader.statement({ timing: 'continuous' });
  return reader.netlist;
}

class Reader {
  readonly netlist: Netlist;

  constructor(
    private readonly tokens: Tokens,
    private readonly pause: Pause,
  ) {
    this.netlist = new Netlist(tokens.structs);
  }

  async statement(context: Context): Promise<void> {
    const { tokens } = this;
    await this.pause();
    const { at, line: first } = tokens;
    const token = tokens.peek();
    if (token === 'module') await this.header();
    else if (DECLARES.test(token)) await this.declarations(context, ';');
    else if (token === 'localparam') this.constant(first);
    else if (token === 'begin') await this.block(context);
    else if (token === 'if') await this.decisions(context);
    else if (/^case[xz]?$/.test(token)) await this.cases(context);
    else if (/^(?:always\w*|initial|for|while|repeat)$/.test(token)) await this.process(context);
    else if (token === 'function') await this.constantFunction();
    else if (token === 'task') this.skipPast('endtask');
    else if (token[0] === '$' || ASSERTS.test(token)) this.task(context);
    else if (tokens.peek(1) === ':') this.labelled(context);
    else if (/^(?:assign|force)$/.test(token)) this.write(context, first, tokens.at + 1);
    else if (/^(?:end\w*|generate|unique|priority|else)$/.test(token)) tokens.next();
    else if (NAME.test(tokens.peek(1)) || tokens.peek(1) === '#') await this.cell();
    else this.write(context, first, at);
    if (tokens.at === at) tokens.next();
  }

  private constant(first: number): void {
    const { tokens } = this;
    tokens.skipTo('=', ';');
    const target = tokens.peek(-1);
    if (tokens.take('=')) {
      const value = readExpression(tokens);
      this.netlist.define({
        kind: 'write',
        target,
        value,
        timing: 'continuous',
        first,
        last: first,
      });
    }
    this.skipStatement();
  }

  /** SpinalHDL puts the writes to a signal `x` that reads nothing into a function `zz_x(input dummy)`. */
  private async constantFunction(): Promise<void> {
    const { tokens, netlist } = this;
    const first = tokens.line;
    tokens.next();
    tokens.skipGroup('[');
    const name = tokens.next();
    const target = name.replace(/^zz_/, '');
    const net = tokens.peek(2) === 'dummy' ? netlist.nets.get(target) : undefined;
    if (net) {
      this.skipStatement();
      netlist.items.push({ ...net, first, last: first });
      await this.statement({ timing: 'procedural', standIn: { name, target } });
    }
    this.skipPast('endfunction');
  }

  private skipStatement(): void {
    this.tokens.skipTo(';');
    this.tokens.next();
  }

  private skipPast(end: string): void {
    while (!this.tokens.isDone && this.tokens.next() !== end);
  }

  private async header(): Promise<void> {
    const { tokens } = this;
    tokens.at += 2;
    if (tokens.take('#')) tokens.skipGroup('(');
    if (tokens.take('(')) await this.declarations({ timing: 'continuous' }, ')');
    tokens.take(';');
  }

  /** A name without a type of its own has that of the one before. */
  private async declarations(context: Context, end: string): Promise<void> {
    const { tokens, netlist } = this;
    let role: NetKind = 'wire';
    let width: number | undefined;
    let isStruct = false;
    do {
      await this.pause();
      const first = tokens.line;
      const keywords: string[] = [];
      while (DECLARES.test(tokens.peek())) keywords.push(tokens.next());
      if (keywords.length > 0) [role, width] = [roleOf(keywords), 1];
      if (keywords.length > 0) isStruct = keywords.includes('struct') && tokens.skipGroup('{');
      if (isStruct) width = undefined;
      for (let ranges = 0; tokens.peek() === '['; ranges++) {
        const isSimple = ranges === 0 && tokens.peek(3) === '0';
        width = (isSimple && Number(tokens.peek(1)) + 1) || undefined;
        tokens.skipGroup('[');
      }
      if (!NAME.test(tokens.peek())) break;
      // An enum's type stands before the name.
      if (NAME.test(tokens.peek(1)) && keywords.length > 0) {
        tokens.next();
        width = undefined;
      }
      const name = tokens.next();
      if (isStruct) tokens.structs.add(name);
      const own = tokens.skipGroup('[') && role === 'register' ? 'memory' : role;
      const last = tokens.previousLine;
      netlist.add({ kind: 'net', name, role: own, width, first, last });
      if (tokens.take('=')) {
        const timing = role === 'register' ? 'start' : context.timing;
        this.addWrite({ ...context, timing }, first, name);
      }
      tokens.skipTo(',', end);
    } while (tokens.take(','));
    tokens.skipTo(end);
    tokens.next();
  }

  private async process(context: Context): Promise<void> {
    const { tokens } = this;
    const { line } = tokens;
    const keyword = tokens.next();
    if (context.timing === 'continuous')
      this.netlist.add({ kind: 'process', first: line, last: line });
    if (tokens.take('@')) tokens.take('*');
    tokens.skipGroup('(');
    const isAtStart = keyword === 'initial' || context.timing === 'start';
    await this.statement({ ...context, timing: isAtStart ? 'start' : 'procedural' });
  }

  private async block(context: Context): Promise<void> {
    const { tokens } = this;
    tokens.next();
    if (tokens.take(':')) tokens.next();
    while (!tokens.isDone && !tokens.take('end')) await this.statement(context);
  }

  /** A chain of `else if` may be thousands long, so it is not read by recursion. */
  private async decisions(outer: Context): Promise<void> {
    const { tokens, netlist } = this;
    const chain: Decision[] = [];
    let { arm } = outer;
    do {
      const first = tokens.line;
      tokens.next();
      tokens.take('(');
      const condition = readExpression(tokens);
      tokens.take(')');
      const decision = await this.guarded({ ...outer, arm }, first, condition);
      chain.push(decision);
      if (!tokens.take('else')) break;
      const line = tokens.previousLine;
      arm = { kind: 'arm', decision, isTaken: false, first: line, last: line };
      netlist.add(arm);
      if (tokens.peek() !== 'if') await this.statement({ ...outer, arm });
    } while (tokens.peek() === 'if' && netlist.items.at(-1) === arm && tokens.peek(-1) === 'else');
    for (const decision of chain) decision.endItem = netlist.items.length;
  }

  /** Adds a decision, and reads the statement that it guards. */
  private async guarded(
    context: Context,
    first: number,
    condition: NetTerm,
    isDefault = false,
  ): Promise<Decision> {
    const { tokens, netlist } = this;
    const firstItem = netlist.items.length + 1;
    const last = tokens.previousLine;
    const items = { firstItem, elseItem: firstItem, endItem: firstItem };
    const decision: Decision = {
      kind: 'decision',
      condition,
      isDefault,
      arm: context.arm,
      first,
      last,
      ...items,
    };
    netlist.add(decision);
    await this.statement({
      ...context,
      arm: { kind: 'arm', decision, isTaken: true, first, last },
    });
    decision.elseItem = decision.endItem = netlist.items.length;
    return decision;
  }

  private async cases(context: Context): Promise<void> {
    const { tokens } = this;
    const cases: Decision[] = [];
    this.netlist.add({ kind: 'process', cases, first: tokens.line, last: tokens.line });
    tokens.next();
    const subject = readExpression(tokens);
    while (!tokens.isDone && !tokens.take('endcase')) {
      const first = tokens.line;
      const isDefault = tokens.take('default');
      const labels = isDefault ? cases.slice(-MOST_EXCLUDED).map(({ condition }) => condition) : [];
      if (!isDefault)
        do labels.push(labelTest(subject, readExpression(tokens)));
        while (tokens.take(','));
      tokens.skipTo(':', ';');
      tokens.next();
      const [test = constant(0), ...more] = labels;
      const any = more.reduce((left, right) => operation('or', left, right), test);
      cases.push(
        await this.guarded(context, first, isDefault ? operation('not', any) : any, isDefault),
      );
    }
  }

  private labelled(context: Context): void {
    const { tokens } = this;
    const [first, label] = [tokens.line, tokens.next()];
    tokens.next();
    if (ASSERTS.test(tokens.peek())) this.task(context, first, label);
  }

  private task({ arm }: Context, first = this.tokens.line, label?: string): void {
    const { tokens } = this;
    const start = tokens.at;
    this.skipStatement();
    const [end, last] = [tokens.at, tokens.previousLine];
    const operands: NetTerm[] = [];
    let message: string | undefined;
    for (tokens.at = start + 1; tokens.at < end;) {
      const token = tokens.peek();
      if (token === '@' || token === 'iff') tokens.skipGroup((tokens.next(), '('));
      else if (NAME.test(token) && !PROPERTY_WORDS.test(token))
        operands.push(readExpression(tokens));
      else if (tokens.next()[0] === '"') message ??= token.slice(1, -1);
    }
    tokens.at = end;
    this.netlist.add({ kind: 'task', arm, message, label, operands, first, last });
  }

  private write(context: Context, first: number, targetAt: number): void {
    const { tokens } = this;
    tokens.at = targetAt;
    const target = tokens.peek() === context.standIn?.name ? context.standIn.target : tokens.peek();
    const selection = /^[.[]$/.test(tokens.peek(1)) ? selectionIn(readOperand(tokens)) : {};
    tokens.skipTo('=', '<=', ';');
    const net = this.netlist.nets.get(target);
    // SpinalHDL declares a wire that `if`s drive as a `reg`, and firtool a register of Bundles as a bare struct.
    if (net && context.timing === 'procedural') {
      if (net.role === 'register' && tokens.peek() === '=') net.role = 'wire';
      else if (net.role === 'wire' && tokens.peek() === '<=') net.role = 'register';
    }
    if (tokens.peek() !== ';' && tokens.next() && NAME.test(target))
      this.addWrite(context, first, target, net?.role === 'memory' ? {} : selection);
    this.skipStatement();
  }

  private addWrite(
    { timing, arm }: Context,
    first: number,
    target: string,
    selection: Selection = {},
  ): void {
    const value = readExpression(this.tokens);
    const last = this.tokens.previousLine;
    const { within, bits } = selection;
    this.netlist.add({ kind: 'write', target, within, bits, value, timing, arm, first, last });
  }

  /** SpinalHDL writes the whole of a wire on a pin as `data[7:0]`. */
  private whole(term: NetTerm): NetTerm {
    if (term.kind !== 'operation' || term.operator !== 'bits') return term;
    const [net, high, low] = term.operands;
    const width = net.kind === 'net' ? this.netlist.nets.get(net.name)?.width : undefined;
    const is = (bound: NetTerm, value: number): boolean =>
      bound.kind === 'constant' && bound.value === BigInt(value);
    return width && is(high, width - 1) && is(low, 0) ? net : term;
  }

  private async cell(): Promise<void> {
    const { tokens, netlist } = this;
    const first = tokens.line;
    const module = tokens.next();
    if (tokens.take('#')) tokens.skipGroup('(');
    const name = tokens.next();
    if (!tokens.take('(')) return this.skipStatement();
    const cell = { kind: 'cell', name, module, pins: [], first, last: tokens.previousLine } as {
      -readonly [Key in keyof Cell]: Cell[Key];
    };
    netlist.add(cell);
    do {
      await this.pause();
      const pinFirst = tokens.line;
      if (tokens.take('.')) {
        const port = tokens.next();
        const value =
          tokens.take('(') && tokens.peek() !== ')'
            ? this.whole(readExpression(tokens))
            : undefined;
        tokens.take(')');
        const pin = {
          kind: 'pin',
          cell,
          port,
          value,
          first: pinFirst,
          last: tokens.previousLine,
        } as const;
        cell.pins.push(pin);
        netlist.add(pin);
      }
      tokens.skipTo(',');
    } while (tokens.take(','));
    tokens.take(')');
    this.skipStatement();
    cell.last = tokens.previousLine;
  }
}

/** SpinalHDL writes a one-hot `case(1)` with whole conditions for labels. */
function labelTest(subject: NetTerm, label: NetTerm): NetTerm {
  return subject.kind === 'constant' ? label : operation('==', subject, label);
}

type Selection = Pick<Write, 'within' | 'bits'>;

/** What the left side of a write selects of its signal. */
function selectionIn(sink: NetTerm): Selection {
  let within = '';
  let bits: Write['bits'];
  for (let term = sink; term.kind === 'operation'; term = term.operands[0]) {
    const [high, low] = term.operands
      .slice(1)
      .map((bound) => (bound.kind === 'constant' ? Number(bound.value) : NaN));
    if (term === sink && high >= low) bits = [high, low];
    if (term.operator[0] === '.') within = `_${term.operator.slice(1)}${within}`;
    else within = high === low ? `_${high}${within}` : '';
  }
  return { within, bits };
}

function roleOf(keywords: readonly string[]): NetKind {
  if (keywords.includes('input') || keywords.includes('inout')) return 'input';
  if (keywords.includes('output')) return 'output';
  return keywords.includes('reg') ? 'register' : 'wire';
}
