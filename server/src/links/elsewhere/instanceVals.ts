import { plainStatementsIn, wordsOf } from '../../scala/syntax/plainStatements';
import { instanceNames, type Section } from '../../scala/syntax/sections';
import { type Expression, allWithin, isTemplate } from '../../scala/syntax/tree';
import { getOrCreate } from '../../support/collections';
import { placed, type PlacedStatement } from '../program/plainIndex';
import type { ScalaProgram, SectionText } from '../program/scalaProgram';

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
      const found: InstanceVal[] = [];
      for (const { original, section } of (await this.sectionsHolding(name)).slice(
        0,
        MOST_SECTIONS,
      )) {
        const unit = await this.program.parsed(original, section);
        for (const statement of plainStatementsIn(unit.statements)) {
          const { kind, spellings, value } = statement;
          if (kind !== 'val' || !value || spellings[0].join() !== wordsOf(name).join()) continue;
          const words = namesWithin(value);
          if (words.has('Module') || words.has('LazyModule'))
            found.push({ ...placed(unit, statement), section, words });
        }
      }
      return found;
    });
  }
}

const MOST_SECTIONS = 16;

export function namesWithin(expression: Expression): Set<string> {
  return new Set(
    allWithin([expression]).flatMap((one) => {
      if (one.kind === 'name' || one.kind === 'select') return one.name;
      return isTemplate(one) ? one.parents.flatMap(({ path }) => path) : [];
    }),
  );
}
