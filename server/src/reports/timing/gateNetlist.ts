import { getOrCreate, groupBy } from '../../support/collections';

/** What a netlist says of a cell. */
export interface Gate {
  readonly type: string;
  /** The names of the net that it drives, with the instances above. */
  readonly outputs: readonly string[];
}

export interface GateNetlist {
  cell(name: string): Gate | undefined;
}

const OUTPUT = /\.(?:Q|QN|Q_N|O|Y|X|Z|ZN)\s*\(\s*((?:\\\S+|[\w$]+)(?:\s*\[\d+\])?)\s*\)/;
const INSTANCE = /^(\\\S+|[\w$]+)\s+(?:#\s*\(.*\)\s*)?(\\\S+|[\w$]+)\s*\(\s*[.)]/s;
const COPY = /^assign\s+((?:\\\S+|[\w$]+)(?:\s*\[\d+\])?)\s*=\s*(_\d+_(?:\[\d+\])?)\s*;/;
const NOT_CODE = /\(\*(?!\)).*?(?:\*\)|$)|\/\*.*?(?:\*\/|$)|(?:^|\s)\/\/.*/g;
const LONGEST_STATEMENT = 64 * 1024;

interface GateModule {
  readonly cells: Map<string, readonly [type: string, output?: string]>;
  /** The names that an anonymous net also has. */
  readonly aliases: Map<string, string[]>;
}

/** Structural Verilog, as Yosys, OpenROAD and Design Compiler write it. */
export class VerilogNetlist implements GateNetlist {
  private readonly modules = new Map<string, GateModule>();
  private readonly types = new Set<string>();
  private module?: GateModule;
  private statement = '';

  get isEmpty(): boolean {
    return this.types.size === 0;
  }

  read(text: string): void {
    const code = text.replace(NOT_CODE, ' ').trim();
    if (code === 'endmodule') return;
    if (this.statement.length < LONGEST_STATEMENT) this.statement += `${code} `;
    if (!code.endsWith(';')) return;
    this.add(this.statement.trimStart());
    this.statement = '';
  }

  cell(name: string): Gate | undefined {
    for (const [moduleName, module] of this.modules) {
      const cell = this.types.has(moduleName) ? undefined : this.cellIn(module, plain(name), '');
      if (cell) return cell;
    }
    return undefined;
  }

  private cellIn({ cells, aliases }: GateModule, name: string, above: string): Gate | undefined {
    const [type, output] = cells.get(name) ?? [];
    const nets = output === undefined ? [] : [output, ...(aliases.get(output) ?? [])];
    if (type !== undefined) return { type, outputs: nets.map((net) => above + net) };
    for (const { index } of name.matchAll(/\//g)) {
      const inner = this.modules.get(cells.get(name.slice(0, index))?.[0] ?? '');
      if (inner) return this.cellIn(inner, name.slice(index + 1), above + name.slice(0, index + 1));
    }
    return undefined;
  }

  private add(statement: string): void {
    const opened = /^module\s+(\\\S+|[\w$]+)/.exec(statement)?.[1];
    if (opened)
      return void this.modules.set(
        plain(opened),
        (this.module = { cells: new Map(), aliases: new Map() }),
      );
    const [, alias, net] = COPY.exec(statement) ?? [];
    if (alias && this.module)
      return void getOrCreate(this.module.aliases, plain(net), (): string[] => []).push(
        plain(alias),
      );
    const [, type, name] = INSTANCE.exec(statement) ?? [];
    if (!type || !this.module) return;
    const output = OUTPUT.exec(statement)?.[1];
    this.types.add(plain(type));
    this.module.cells.set(plain(name), [plain(type), output && plain(output)]);
  }
}

function plain(name: string): string {
  return name.replace(/[\\\s]/g, '');
}

interface JsonModule {
  readonly attributes?: { readonly top?: unknown };
  readonly cells?: Record<string, { type?: string; connections?: Record<string, unknown[]> }>;
  readonly netnames?: Record<string, { bits?: unknown[] }>;
}

/** Yosys's JSON, which nextpnr was given. */
export function jsonNetlist(
  json: { modules?: Record<string, JsonModule> } | null,
): GateNetlist | undefined {
  const top = Object.values(json?.modules ?? {}).find((module) => module?.attributes?.top);
  if (!top?.cells) return undefined;
  const cells = new Map(Object.entries(top.cells));
  const names = new Map<unknown, string[]>();
  for (const [name, net] of Object.entries(top.netnames ?? {}))
    for (const bit of net?.bits ?? []) getOrCreate(names, bit, (): string[] => []).push(name);
  const flipFlops = [...cells.values()].filter((cell) => cell?.connections?.Q);
  const byInput = groupBy(flipFlops, ({ connections }) => connections?.D?.[0]);
  return {
    cell(name) {
      const own = cells.get(name) ?? cells.get(name.replace(/_(?:DFF)?LC$/, ''));
      // nextpnr packs a LUT with the one flip-flop that it feeds.
      const fed = name.endsWith('_LC') ? byInput.get(own?.connections?.O?.[0]) : undefined;
      const cell = fed?.length === 1 ? fed[0] : own;
      return cell && { type: cell.type ?? '', outputs: names.get(cell.connections?.Q?.[0]) ?? [] };
    },
  };
}
