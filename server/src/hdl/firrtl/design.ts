import { getOrCreate } from '../../support/collections';
import {
  ANY_INDEX,
  signalOf,
  within,
  type Branch,
  type Connect,
  type Design,
  type DesignTerm,
  type Effect,
  type Guard,
  type Part,
  type PartKind,
  type Signal,
  type Site,
} from '../design';
import { declarationIn, firrtl } from '../skimming/firrtl';
import { readFirrtlExpression } from './expressions';
import { indentOf } from '../lines';
import { operation } from '../terms';

const KINDS: Record<string, PartKind> = {
  ...{
    input: 'port',
    output: 'port',
    wire: 'wire',
    node: 'node',
    reg: 'register',
    regreset: 'register',
  },
  ...{ inst: 'instance', instchoice: 'instance', mem: 'memory', cmem: 'memory', smem: 'memory' },
};
const CONNECT = /^(?:(?:connect|define|propassign) (.+?)(?:,| =)|(\S+) <[=-]) (.*)/;
const INVALIDATE = /^invalidate (\S+)$|^(\S+) is invalid$/;
const EFFECT =
  /^(?:assert|assume|cover|f?printf|fflush|stop|intrinsic|attach|force\w*|release\w*) ?\(|^propassert /;
/** Up to FIRRTL 2 a literal is a string, and strings are no part of a line's code. */
const QUOTED_NUMBER = /\("([bodh]-?[\da-fA-F]+)"\)/g;
const REFERENCE = /[\w$][\w$.[\]]*/g;

interface Block {
  readonly indentation: number;
  readonly branches: readonly Branch[];
}

/** Reads a FIRRTL module, a line at a time, into the statements that Chisel elaborated. */
export class FirrtlDesign implements Design {
  readonly parts: Part[] = [];
  readonly connects: Connect[] = [];
  readonly guards: Guard[] = [];
  readonly effects: Effect[] = [];
  private readonly byName = new Map<string, Part>();
  /** The word of a memory that each memory port stands for. */
  private readonly words = new Map<Part, { word: Signal; address: DesignTerm }>();
  /** The locator of each wire. */
  private readonly wireOrigins = new Map<Part, string>();
  /** `VecInit` of instances' ports makes a wire, each element of which is only a way to reach one. */
  private readonly aliases = new Map<Part, Map<number, Signal>>();
  private readonly open: Block[] = [];

  constructor(private readonly path: string) {}

  add(text: string, line: number): void {
    const code = firrtl.codeOf(text.replace(QUOTED_NUMBER, '(0$1)'));
    if (code === '') return;
    const indentation = indentOf(text);
    let closed: Block | undefined;
    while ((this.open.at(-1)?.indentation ?? -1) >= indentation) closed = this.open.pop();
    const site = { path: this.path, start: line, end: line + 1, at: line };
    let branches = this.open.at(-1)?.branches ?? [];

    const [, isElse, condition] = /^(else ?)?(?:when (.*?) ?)?:$/.exec(code) ?? [];
    if (!isElse && condition === undefined)
      return this.statement(code, site, branches, text.slice(text.lastIndexOf('@[')));
    const skipped = isElse ? closed?.branches.at(-1) : undefined;
    if (closed && skipped)
      branches = [...closed.branches.slice(0, -1), { ...skipped, isTaken: false }];
    if (condition !== undefined) {
      const guard = { site, condition: this.read(condition) };
      this.guards.push(guard);
      branches = [...branches, { guard, isTaken: true }];
    }
    this.open.push({ indentation, branches });
  }

  private read(text: string): DesignTerm {
    return readFirrtlExpression(text, (name, steps) => {
      const part = getOrCreate(this.byName, name, (): Part => ({
        kind: 'foreign',
        names: [name],
        loops: [],
      }));
      const [first] = steps;
      const alias =
        typeof first === 'object' && !first.hardware && this.aliases.get(part)?.get(first.min);
      return alias ? within(alias, ...steps.slice(1)) : signalOf(part, ...steps);
    });
  }

  private isAlias(
    wire: DesignTerm | undefined,
    ports: DesignTerm | undefined,
    origin: string,
  ): boolean {
    if (wire?.kind !== 'signal' || ports?.kind !== 'signal' || ports.part.kind !== 'instance')
      return false;
    // The second and later fields of an element already read as the instance's own.
    if (wire.part === ports.part) return JSON.stringify(wire.steps) === JSON.stringify(ports.steps);
    const [index] = wire.steps;
    const isElement = typeof index === 'object' && wire.steps.length === ports.steps.length;
    if (!isElement || ports.steps[0] !== 'io' || this.wireOrigins.get(wire.part) !== origin)
      return false;
    getOrCreate(this.aliases, wire.part, () => new Map<number, Signal>()).set(
      index.min,
      signalOf(ports.part, 'io'),
    );
    return true;
  }

  private statement(code: string, site: Site, branches: readonly Branch[], origin: string): void {
    const common = { site, branches, provisos: [], callers: [], direction: 'mostly' } as const;
    const declaration = declarationIn(code);
    if (declaration) {
      const part = this.declare(declaration, code, site);
      if (part.kind === 'wire') this.wireOrigins.set(part, origin);
      const { word, address } = this.words.get(part) ?? {};
      if (word && !code.startsWith('write'))
        this.connects.push({ ...common, sink: signalOf(word.part), value: address, isRead: true });
      return;
    }
    const [, ...sides] = CONNECT.exec(code) ?? INVALIDATE.exec(code) ?? [];
    if (sides.length === 0) {
      if (!EFFECT.test(code)) return;
      const operands =
        code.match(REFERENCE)?.filter((name) => this.byName.has(name.split(/[.[]/)[0])) ?? [];
      this.effects.push({ site, branches, operands: operands.map((name) => this.read(name)) });
      return;
    }
    const sink = this.read(sides[0] ?? sides[1]);
    const value = sides[2] === undefined ? undefined : this.read(sides[2]);
    if (this.isAlias(sink, value, origin) || this.isAlias(value, sink, origin)) return;
    const port = sink.kind === 'signal' ? this.words.get(sink.part) : undefined;
    if (!port || sink.kind !== 'signal') return void this.connects.push({ ...common, sink, value });
    const written = value && operation('write', port.address, value);
    this.connects.push({ ...common, sink: within(port.word, ...sink.steps), value: written });
  }

  private declare(
    { keyword, name }: { keyword: string; name: string },
    code: string,
    site: Site,
  ): Part {
    const read = (text: string): DesignTerm => this.read(text);
    const expression = code.slice(code.indexOf('=') + 1);
    let value: DesignTerm | undefined;
    const part: Part = {
      kind: KINDS[keyword] ?? 'node',
      names: [name],
      site,
      loops: [],
      hasReset: keyword === 'regreset' || (keyword === 'reg' && code.includes(' with ')),
      module: firrtl.instanceIn(code)?.module,
      // Most nodes are never looked into.
      get value() {
        return this.kind === 'node' ? (value ??= read(expression)) : undefined;
      },
    };
    const access = keyword.endsWith('mport') ? read(expression) : undefined;
    if (access?.kind === 'signal') {
      const [step] = access.steps;
      const address = (typeof step === 'object' && step.hardware) || operation<Signal>('address');
      const word = signalOf(access.part, {
        ...ANY_INDEX,
        hardware: operation<Signal>('address'),
        isOptional: true,
      });
      this.words.set(part, { word, address });
    }
    this.parts.push(part);
    this.byName.set(name, part);
    return part;
  }
}
