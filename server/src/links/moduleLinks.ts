import type { Site } from '../hdl/site';
import type { Cell, Item, Netlist } from '../hdl/verilog/netlist';
import type { Module } from '../index/locatorTable';
import type { ClassRun } from '../scala/running/classRun';
import { reasonOf } from '../support/errors';
import type { FoundClass } from './classes/foundClass';
import type { FirrtlComparison } from './designs/firrtlComparison';
import type { ScalaComparison } from './designs/scalaComparison';
import { InstanceVals } from './elsewhere/instanceVals';
import type { FileContext } from './modules/fileContext';
import type { VerilogModule } from './modules/verilogModule';
import type { Originals } from './program/originals';
import { BindingWitness } from './witnesses/bindings';
import { boreWitness } from './witnesses/bores';
import { BundleWitness } from './witnesses/bundles';
import { CommentWitness } from './witnesses/comment';
import { FirrtlWitness } from './witnesses/firrtl';
import { InstanceWitness } from './witnesses/instances';
import { makerWitness, type MakersOf } from './witnesses/maker';
import { mentionsWitness } from './witnesses/mentions';
import { PlainNamesWitness } from './witnesses/plainNames';
import { rank, type Ladder } from './witnesses/ranking';
import { classWitness, RunWitness } from './witnesses/run';
import type { SpelledWitness } from './witnesses/spelled';
import type { Testimony, Witness } from './witnesses/testimony';

/** What a module's links are made from. */
export interface ModuleParts {
  readonly context: FileContext;
  readonly module: Module;
  readonly verilog: VerilogModule;
  readonly found?: FoundClass;
  readonly firrtl?: FirrtlComparison;
  /** For a module without Chisel's locators. */
  readonly spelled?: SpelledWitness;
  /** For a module that may be a library's. */
  readonly makers?: MakersOf;
  /** The limit that kept a class which may be the module's from being followed, as a sentence. */
  readonly limit?: string;
  /** These are of one of several classes or branches, which the compiler made one module of. */
  readonly isMerged?: boolean;
}

/** One module's lines, linked to the Scala by the witnesses that it has. */
export class ModuleLinks {
  readonly netlist: Netlist;
  readonly originals: Originals;
  /** The class's run, whether or not the class is proven. */
  readonly scala?: ScalaComparison;
  /** Its links into other versions of the class, which fit as well. */
  readonly rivals: readonly ModuleLinks[];
  /** Its links into the other classes or branches that it stands for. */
  readonly merged: readonly ModuleLinks[];
  private readonly ladder: Ladder;
  private readonly known = new Map<Item | undefined, Testimony | undefined>();
  /** An internal error, as a sentence. */
  private failure?: string;

  constructor(
    readonly parts: ModuleParts,
    private readonly warn: (message: string) => void,
    others: readonly ModuleLinks[] = [],
  ) {
    [this.rivals, this.merged] = parts.isMerged ? [[], others] : [others, []];
    [this.netlist, this.originals] = [parts.verilog.netlist, parts.context.originals];
    this.scala = parts.found?.scala;
    this.ladder = ladderOf(parts);
  }

  /** The run of the class that the module is known to come from. */
  get proven(): ClassRun | undefined {
    return this.parts.found?.unproven ? undefined : this.scala?.run;
  }

  /** What kept a line, or with none given some line, from being linked in full. It is a sentence. */
  obstacleAt(item?: Item): string | undefined {
    const { written, run } = this.ladder;
    const ofLine = [...written, run].map((one) =>
      item ? one?.limits?.get(item) : one?.limits?.values().next().value,
    );
    return this.failure ?? this.scala?.run.limit ?? this.parts.limit ?? ofLine.find(Boolean);
  }

  /** `item` is one of the netlist's; without one, the module itself is meant. */
  linksOf(item?: Item): Promise<Testimony | undefined> {
    return this.ranked(item, this.parts.makers !== undefined);
  }

  /** The same, without asking the module's parents who made it. */
  ownLinksOf(item?: Item): Promise<Testimony | undefined> {
    return this.ranked(item, false);
  }

  private async ranked(item: Item | undefined, asksMaker: boolean): Promise<Testimony | undefined> {
    if (!asksMaker && this.known.has(item)) return this.known.get(item);
    try {
      const ladder =
        asksMaker || !this.ladder.maker ? this.ladder : { ...this.ladder, maker: undefined };
      const ranked = await rank(ladder, item, (site) => this.originals.isUsers(site));
      const testimony =
        item?.kind === 'piece'
          ? this.ofPiece(ranked, await this.ranked(item.whole, asksMaker))
          : ranked;
      // A parent may change while the module stays.
      if (!asksMaker) this.known.set(item, testimony);
      return testimony;
    } catch (error) {
      this.failure ??= failureIn(this.parts.module, error, this.warn);
      return undefined;
    }
  }

  /** One line of a long statement has its own answer where that is found, and then those of the whole. */
  private ofPiece(own?: Testimony, whole?: Testimony): Testimony | undefined {
    const isFound =
      own !== undefined && !own.lacks && own.best.some(({ site }) => this.originals.isUsers(site));
    if (!isFound || !whole) return isFound ? own : whole;
    return {
      ...own,
      related: [...own.related, ...(whole.lacks ? [] : whole.best), ...whole.related],
    };
  }
}

/** A new witness gets its rung here. */
function ladderOf({
  context,
  module,
  verilog,
  found,
  firrtl,
  spelled,
  makers,
}: ModuleParts): Ladder {
  const { program, originals } = context;
  const { scala, outline, unproven } = found ?? {};
  const mayBeBuiltAt = (site: Site): boolean => scala?.wiring.branches.mayBeBuiltAt(site) ?? true;
  const vals = new InstanceVals(program);
  // Names are looked for in all of the sources only for a module that is known to come from them.
  const hasNodes = [...verilog.netlist.nets.keys()].some(verilog.conventions.isFrameworks);
  const isUsers = hasNodes || (!makers && !unproven && (found !== undefined || !spelled));
  const isMadeInRun = (cell: Cell): boolean =>
    scala?.wiring.owners.of(cell).some(({ isSameKind }) => isSameKind) === true;
  const present = (...witnesses: (Witness | undefined)[]): Witness[] =>
    witnesses.filter((one) => one !== undefined);
  return {
    written: present(
      spelled,
      firrtl && new FirrtlWitness(firrtl, originals, scala?.statements),
      new CommentWitness(verilog, program),
    ),
    run: scala && new RunWitness(scala, program, unproven),
    fallbacks: present(
      mentionsWitness(verilog, program, scala?.statements),
      isUsers || unproven
        ? new BundleWitness(verilog, module.name, program, hasNodes ? undefined : unproven)
        : undefined,
      isUsers ? new BindingWitness(verilog, module.name, program, vals) : undefined,
      isUsers ? new InstanceWitness(verilog, module.name, vals, isMadeInRun) : undefined,
      isUsers ? boreWitness(verilog, program) : undefined,
      outline && new PlainNamesWitness(verilog, outline, mayBeBuiltAt, unproven),
      spelled && scala && classWitness(scala, module.name, unproven),
    ),
    maker: makers && makerWitness(verilog, makers),
  };
}

/** Logs an error of ours, which costs one module and no more. Gives the sentence for the user. */
export function failureIn(
  { name }: Module,
  error: unknown,
  warn: (message: string) => void,
): string {
  warn(`internal error in module ${name}: ${(error instanceof Error && error.stack) || error}`);
  return `Module ${name} could not be linked to the Scala because of an internal error: ${reasonOf(error)}.`;
}
