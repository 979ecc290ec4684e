import { holds, type Site } from '../../hdl/site';
import { plainStatementsIn, wordsOf } from '../../scala/syntax/plainStatements';
import { instanceNames, instantiatedNames, type Section } from '../../scala/syntax/sections';
import { allWithin, isTemplate, type Expression } from '../../scala/syntax/tree';
import { bestBy, getOrCreate } from '../../support/collections';
import { placed, type PlacedStatement } from '../program/plainIndex';
import type { PlacedSection, ScalaProgram, SectionText } from '../program/scalaProgram';

const MOST_SECTIONS = 16;

/** A `val` that holds an instance, wherever it stands. */
export interface InstanceVal extends PlacedStatement {
  /** The top-level definition around it. */
  readonly section: Section;
  /** The names in its value. */
  readonly words: ReadonlySet<string>;
}

/** Finds instances by their names in all of the sources, for those that no run of a class makes. */
export class InstanceVals {
  private readonly known = new Map<string, Promise<InstanceVal[]>>();

  constructor(private readonly program: ScalaProgram) {}

  /** The sections that have one of this name, without parsing them. */
  async sectionsHolding(name: string): Promise<SectionText[]> {
    const sections = await this.program.sectionsOf((index) => index.holding(name));
    return sections.filter(({ text }) => instanceNames(text).includes(name));
  }

  named(name: string): Promise<InstanceVal[]> {
    return getOrCreate(this.known, name, async () => {
      const vals = await this.valsIn(await this.sectionsHolding(name));
      return vals.filter(({ statement }) => statement.spellings[0].join() === wordsOf(name).join());
    });
  }

  /** Those around a place that a locator names, whatever their instances are called. */
  async at(site: Site): Promise<InstanceVal[]> {
    const around = this.program.sectionAt(site);
    if (!around || !this.program.originals.isUsers(site)) return [];
    const vals = (await this.valsIn([around])).filter((val) => holds(val.site, site));
    return bestBy(vals, (val) => val.site.start);
  }

  ofClass(className: string): Promise<InstanceVal[]> {
    return getOrCreate(this.known, `new ${className}`, async () => {
      const sections = await this.program.sectionsOf((index) => index.instantiating(className));
      const vals = await this.valsIn(
        sections.filter(({ text }) => instantiatedNames(text).has(className)),
      );
      return vals.filter(({ words }) => words.has(className));
    });
  }

  private async valsIn(sections: readonly PlacedSection[]): Promise<InstanceVal[]> {
    const found: InstanceVal[] = [];
    for (const { original, section } of sections.slice(0, MOST_SECTIONS)) {
      const unit = await this.program.parsed(original, section);
      const vals = plainStatementsIn(unit.statements).flatMap((statement) => {
        const words =
          statement.kind === 'val' && statement.value ? namesWithin(statement.value) : undefined;
        return words?.has('Module') || words?.has('LazyModule')
          ? { ...placed(unit, statement), section, words }
          : [];
      });
      // A `val` around another has its `Module` too.
      found.push(
        ...vals.filter(
          (val) =>
            !vals.some(
              ({ statement }) => statement.holder === val.statement && !val.words.has('LazyModule'),
            ),
        ),
      );
    }
    return found;
  }
}

function namesWithin(expression: Expression): Set<string> {
  return new Set(
    allWithin([expression]).flatMap((one) => {
      if (one.kind === 'name' || one.kind === 'select') return one.name;
      return isTemplate(one) ? one.parents.flatMap(({ path }) => path) : [];
    }),
  );
}
