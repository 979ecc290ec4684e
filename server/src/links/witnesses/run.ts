import { alternativesOf } from '../../hdl/design';
import { pointAt, type Site } from '../../hdl/site';
import { isImplicitPort, isTemporary } from '../../hdl/generators';
import type { Item } from '../../hdl/verilog/netlist';
import type { ScalaComparison } from '../designs/scalaComparison';
import type { Answer } from '../lines/answer';
import { LineRules } from '../lines/lineRules';
import type { ScalaProgram } from '../program/scalaProgram';
import { asGuess, testimonyOf, type Testimony, type Witness } from './testimony';

/** Rung 2: what the rules for lines find in the class's run. */
export class RunWitness implements Witness {
  private readonly rules: LineRules;

  constructor(
    private readonly scala: ScalaComparison,
    private readonly program: ScalaProgram,
    /** Why the class may not be the module's. */
    private readonly unproven?: string,
  ) {
    this.rules = new LineRules(scala);
  }

  get limits(): ReadonlyMap<Item, string> {
    return this.rules.limits;
  }

  async testify(item?: Item): Promise<Testimony | undefined> {
    const { run, wiring } = this.scala;
    const answer = item
      ? await this.program.settled(() => this.rules.answerWithinLimits(item))
      : undefined;
    // The class stands for the lines that the generator adds to each module.
    const isOfClass =
      !item ||
      (item.kind === 'process' && !item.cases) ||
      (item.kind === 'net' && isImplicitPort(item.name));
    const ofClass: Answer = { role: 'header', best: [pointAt(run.site.path, run.site.at)] };
    const isPlugin = (site: Site): boolean =>
      this.scala.statements
        .at(site)
        .some((one) => one.kind === 'part' && one.part.isClass && one.site === site);
    const lacks = answer?.best.every(isPlugin) ? 'statement for this line' : answer?.lacks;
    const found = answer ? { ...answer, lacks } : isOfClass ? ofClass : undefined;
    const testimony =
      found &&
      testimonyOf(found, (link) =>
        wiring.branches.mayBeBuiltAt(link.site) ? [{ witness: 'run', ...link }] : [],
      );
    // What was declared stays so, but a statement that was never reached may override a connect.
    const isDeclared = found?.role === 'header' || (found?.role === 'declaration' && !found.lacks);
    const doubt = this.unproven ?? (run.limit && !isDeclared ? `A guess. ${run.limit}` : undefined);
    return testimony && doubt ? asGuess(testimony, doubt) : testimony;
  }

  understands(site: Site): boolean {
    return this.scala.statements
      .at(site)
      .some(
        (statement) =>
          statement.kind === 'connect' && alternativesOf(statement.connect.sink).length > 0,
      );
  }
}

/** The last resort of a module without locators: its class. */
export function classWitness(
  { run }: ScalaComparison,
  moduleName: string,
  unproven?: string,
): Witness {
  return {
    async testify(item) {
      const missing = item && nameOn(item);
      const lacks =
        missing && !isTemporary(missing)
          ? `${missing} in class ${run.name || moduleName}`
          : 'statement for this line';
      const best = [{ site: run.site, role: 'header', witness: 'run' } as const];
      return { certainty: 'nearest', best, related: [], lacks, doubt: unproven ?? run.limit };
    },
  };
}

function nameOn(item: Item): string | undefined {
  if (item.kind === 'net' || item.kind === 'cell') return item.name;
  return item.kind === 'write' ? item.target : item.kind === 'pin' ? item.cell.name : undefined;
}
