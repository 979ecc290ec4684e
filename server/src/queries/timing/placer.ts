import { isAnonymous, parseSignalName } from '../../reports/signalName';
import type { Gate, GateNetlist } from '../../reports/timing/gateNetlist';
import type { Stage } from '../../reports/timing/timingPath';
import { bestBy, getOrCreate, uniqueBy } from '../../support/collections';
import { nearness } from '../../support/paths';
import type { Workspace } from '../../workspace';
import { isInLibrary, sourceLineKey, type RankedOrigin } from '../origin';
import { withinTheScala } from '../signals/blackBoxes';
import type { Naming, Reading } from '../signals/descent';
import { hierarchyOf, instancePathOf, type Hierarchy, type Scope } from '../signals/hierarchy';
import { locate, skipNote, type Located } from '../signals/locate';
import { portBehind, registerBehind } from '../signals/registers';
import { declarationOf } from '../signals/signalLines';
import { bestOf, sourceOf } from '../sourceOf';
import { isGenerated } from '../unlocated';

/** An end of a path or a stop on it, in the Scala. */
export interface Placed {
  /** `Timer.count` */
  readonly signal?: string;
  /** Empty where it cannot be placed. Several where builds or readings disagree. */
  readonly origins: readonly RankedOrigin[];
  /** Why there are none, as a sentence. */
  readonly reason?: string;
  /** What else to know of them, as sentences. */
  readonly remark?: string;
  readonly isDoubtful?: boolean;
  /** What a logic cell was named after. */
  readonly hints?: readonly RankedOrigin[];
}

interface Found {
  readonly hierarchy: Hierarchy;
  readonly located: Located;
}

const MOST_REMEMBERED = 50_000;
const NEEDS_NETLIST = 'Give the netlist to follow its output.';

/** Places the names of one report. */
export class Placer {
  private readonly hierarchies: Hierarchy[];
  private readonly ends = new Map<string, Placed>();
  private readonly sources = new Map<string, Promise<RankedOrigin[]>>();

  constructor(
    private readonly workspace: Workspace,
    /** Of several builds, the one nearest to this is meant. */
    private readonly reportPath: string,
    private readonly netlist?: GateNetlist,
  ) {
    const all = (['verilog', 'vhdl'] as const).map((language) => hierarchyOf(workspace, language));
    this.hierarchies = all.filter(({ files }) => files.length > 0);
  }

  known(name: string): Placed | undefined {
    return this.ends.get(name);
  }

  /** `net` is what a start drives, where the report says. */
  async end(name: string, net?: string): Promise<Placed> {
    const known = this.ends.get(name);
    if (known) return known;
    if (this.ends.size > MOST_REMEMBERED) this.ends.clear();
    // A slice would keep its whole chunk of the report alive.
    const own = structuredClone(name);
    const placed = await this.placeEnd(own, net);
    this.ends.set(own, placed);
    return placed;
  }

  /** Only a net that is, by its very name, a signal of the design. */
  async stop({ net, cell, pin }: Stage): Promise<Placed | undefined> {
    const outputs = cell === undefined ? [] : (this.netlist?.cell(cell)?.outputs ?? []);
    for (const name of [net ?? [], pin ?? [], outputs].flat()) {
      const found = await this.find(name, 'net');
      const isSure = found && (found.located.isAnchored || found.located.skipped.length === 0);
      const placed =
        isSure && found.located.readings.length > 0 ? await this.place(found) : undefined;
      if (placed?.origins.length) return placed;
    }
    return undefined;
  }

  /** A module's port, which a report with the hierarchy kept lists like a cell's pin. */
  isModule(type: string | undefined): boolean {
    return this.hierarchies.some((hierarchy) => hierarchy.named(type ?? '').length > 0);
  }

  private async placeEnd(name: string, net: string | undefined): Promise<Placed> {
    const named = await this.find(name, 'end');
    const readings = named?.located.readings ?? [];
    if (named && readings.some(({ kind }) => kind !== 'logic')) return this.place(named);

    const cell = this.netlist?.cell(name) ?? this.netlist?.cell(name.replace(/[./][^./]*$/, ''));
    const nets = [...(cell?.outputs ?? []), ...(net === undefined ? [] : [net])];
    for (const output of nets) {
      const found = await this.find(output, 'net');
      if (found?.located.readings.length) return this.place(found, true);
    }
    if (!named || readings.length === 0)
      return { origins: [], reason: this.whyNot(name, named?.located, cell) };
    const { signal, origins: hints } = await this.place(named);
    const reason = `It is only named after ${signal}, as logic near a signal is. ${this.netlist ? '' : NEEDS_NETLIST}`;
    return { origins: [], hints, reason: reason.trim() };
  }

  private whyNot(name: string, located: Located | undefined, cell: Gate | undefined): string {
    if (this.hierarchies.length === 0) return 'The workspace has no generated Verilog.';
    if (cell?.outputs.length)
      return `It drives ${cell.outputs[0]}, which is no signal of the generated HDL.`;
    if (isAnonymous(name))
      return `Synthesis left it without a name${this.netlist ? ', and the netlist has none for it.' : `. ${NEEDS_NETLIST}`}`;
    if (located?.foreignModule)
      return `It lies in module ${located.foreignModule}, which is not generated.`;
    const { scope, parts } = located?.deadEnd ?? {};
    return scope && parts
      ? `Module ${scope.module.name} has nothing that ${parts.join('/')} may be named after.`
      : 'No part of its name is an instance or a signal of the generated HDL.';
  }

  private async find(printed: string, naming: Naming): Promise<Found | undefined> {
    const name = isAnonymous(printed) ? undefined : parseSignalName(printed);
    let first: Found | undefined;
    if (!name) return undefined;
    for (const hierarchy of this.hierarchies) {
      const found = { hierarchy, located: await locate(hierarchy, name, naming) };
      if (found.located.readings.length > 0) return found;
      first ??= found;
    }
    return first;
  }

  private async place({ hierarchy, located }: Found, isFlipFlop = false): Promise<Placed> {
    const nearest = bestBy(located.readings, ({ scope }) =>
      nearness(scope.module.file.path, this.reportPath),
    );
    const readings = (await withinTheScala(hierarchy, nearest)).map((reading) =>
      isFlipFlop || reading.kind === 'cell'
        ? registerBehind(hierarchy, reading)
        : portBehind(hierarchy, reading),
    );
    const [{ scope, name, pin, beyond }] = readings;
    const signal = [scope.module.name, name, pin].filter(Boolean).join('.');
    const all = (await Promise.all(readings.map((reading) => this.usersLines(reading)))).flat();
    const origins = uniqueBy(
      all.filter(({ resolution }) => resolution.targets.length > 0),
      sourceLineKey,
    );
    if (origins.length === 0) {
      const reason =
        all[0]?.resolution.problem?.reason ??
        ((await isGenerated(this.workspace, scope.module))
          ? 'Its line has no locator, and no class was found for its module.'
          : 'That module is not generated.');
      return { signal, origins, reason: `It is ${signal}. ${reason}` };
    }
    const lacks =
      origins[0].lacks && `No ${origins[0].lacks} was found, so this is the closest line.`;
    const remark = [skipNote(located), beyond, lacks].filter(Boolean).join(' ') || undefined;
    return {
      signal,
      origins,
      remark,
      isDoubtful: Boolean(lacks) || (!located.isAnchored && located.skipped.length > 0),
    };
  }

  /** A register in a library's module, such as a `Queue`, goes by the user's instance of that. */
  private async usersLines({ scope, name }: Reading): Promise<RankedOrigin[]> {
    const own = await this.sourceAt(scope, declarationOf(scope.module, name));
    let origins = own;
    for (
      let { parent } = scope;
      parent && origins.every(isInLibrary);
      parent = parent.scope.parent
    ) {
      const { module } = parent.scope;
      origins = await this.sourceAt(
        parent.scope,
        declarationOf(module, parent.instance) ?? module.first,
      );
    }
    return origins.every(isInLibrary) ? own : origins;
  }

  private sourceAt(scope: Scope, line: number): Promise<RankedOrigin[]> {
    const { file } = scope.module;
    if (this.sources.size > MOST_REMEMBERED) this.sources.clear();
    return getOrCreate(
      this.sources,
      `${line} ${instancePathOf(scope).join(' ')} ${file.path}`,
      async () => bestOf(await sourceOf(this.workspace, file, line, { scope })),
    );
  }
}
