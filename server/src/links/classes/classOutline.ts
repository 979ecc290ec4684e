import type { ModuleClass } from '../../scala/running/classRun';
import {
  mayBeField,
  plainStatementsIn,
  type PlainStatement,
} from '../../scala/syntax/plainStatements';
import { usedNames } from '../../scala/syntax/sections';
import { isTemplate } from '../../scala/syntax/tree';
import { bestBy, getOrCreate } from '../../support/collections';
import { breathe } from '../../support/pacing';
import { endWithin } from '../names/lineSubject';
import { scalaFileOf, type Originals } from '../program/originals';
import { placed, type PlacedStatement } from '../program/plainIndex';
import type { PlacedSection, ScalaProgram } from '../program/scalaProgram';
import { classesIn } from './classNames';

const MOST_BASES = 32;
const MOST_MENTIONED = 64;
/** What such a class declares is in a module of its own. */
export const IS_MODULE = /^[^{]*\bextends\s+[\w.]*(?:Module|Component|BlackBox)\b/;

/** A library's fields, which end the names of ports that the user's `val` declares. */
const STREAM_FIELD = /^(?:valid|ready|bits|payload)$/;

export interface NameMatch extends PlacedStatement {
  /** How many words of the name it spells, with the `val`s around it. */
  readonly length: number;
}

/** The `val`s and connects that a module's class may have made it with, from the syntax alone. */
export class ClassOutline {
  private byWord?: Promise<Map<string, PlacedStatement[]>>;
  private bodies?: Promise<ModuleClass[]>;
  private mentioned?: Promise<PlacedSection[]>;
  private readonly fields = new Map<string, Promise<PlacedStatement[]>>();

  constructor(
    readonly moduleClass: ModuleClass,
    private readonly program: ScalaProgram,
    private readonly originals: Originals,
  ) {}

  /** The `val`s that spell the longest end of a name. */
  async valsFor(words: readonly string[], isPort: boolean): Promise<NameMatch[]> {
    const last = words.at(-1);
    if (last === undefined) return [];
    const longest = (
      all: readonly PlacedStatement[],
      fits: (match: NameMatch) => boolean,
    ): NameMatch[] => {
      const vals = all.filter(({ statement }) => statement.kind === 'val');
      const matches = vals.map((one) => ({ ...one, length: lengthOfVal(one.statement, words) }));
      return bestBy(
        matches.filter((one) => one.length > 0 && fits(one)),
        ({ length }) => length,
      );
    };
    // A port is an `IO` of its own, or a field.
    const own = longest(
      await this.ownEndingIn(last),
      ({ length, statement }) =>
        !isPort ||
        length === words.length ||
        (statement.template?.name === '' && mayBeField(statement)),
    );
    if (own.length > 0) return own;
    if (STREAM_FIELD.test(last)) return isPort ? this.valsFor(words.slice(0, -1), isPort) : [];
    // A field follows the name of what has its class.
    return longest(
      await this.mentionedEndingIn(last),
      ({ length, statement }) => length < words.length && (!isPort || mayBeField(statement)),
    );
  }

  /** Those of the class and of its bases whose spelling ends in a word. */
  async ownEndingIn(word: string): Promise<readonly PlacedStatement[]> {
    this.byWord ??= this.withBases().then((bodies) => {
      const byWord = new Map<string, PlacedStatement[]>();
      for (const { unit, template } of bodies) {
        for (const one of plainStatementsIn(unit.statements)) {
          if (one.at < template.start || one.at >= template.end) continue;
          for (const last of new Set(one.spellings.flatMap((words) => words.slice(-1))))
            getOrCreate(byWord, last, (): PlacedStatement[] => []).push(placed(unit, one));
        }
      }
      return byWord;
    });
    return (await this.byWord).get(word) ?? [];
  }

  /** The same in the Bundles, Areas and helpers that it mentions, the nearest first. Only those that have the word are parsed. */
  private mentionedEndingIn(word: string): Promise<readonly PlacedStatement[]> {
    return getOrCreate(this.fields, word, async () => {
      const found: PlacedStatement[][] = [];
      const declaration = new RegExp(
        `\\bva[lr] [\\w$, ]*${word.replaceAll('$', '\\$')}(?![A-Za-z])`,
      );
      for (const { original, section } of await (this.mentioned ??= this.findMentioned())) {
        if (!declaration.test(textOfSection({ original, section }))) continue;
        const unit = await this.program.parsed(original, section);
        const own = plainStatementsIn(unit.statements).filter(
          ({ spellings }) => spellings[0]?.at(-1) === word,
        );
        found.push(own.map((one) => placed(unit, one)));
      }
      return found.flat();
    });
  }

  /** A class within another, as a `LazyModule`'s implementation is, has the outer one's names too. */
  private withBases(): Promise<ModuleClass[]> {
    return (this.bodies ??= (async () => {
      const { unit, template } = this.moduleClass;
      const outer = unit.statements.find(isTemplate);
      const isWithinClass = outer?.kind === 'class' && outer !== template;
      const bodies = [isWithinClass ? { unit, template: outer } : this.moduleClass];
      const names = new Set<string>();
      for (const body of bodies) {
        const parents =
          body === bodies[0]
            ? [...template.parents, ...body.template.parents]
            : body.template.parents;
        for (const { path } of parents) {
          const name = path[path.length - 1];
          if (names.size >= MOST_BASES || names.size === names.add(name).size) continue;
          const base = await this.program.settled(() =>
            this.program.find(name, 'class', body.unit.file, path.slice(0, -1).join('.')),
          );
          if (base) bodies.push(...classesIn([base], name).slice(0, 1));
        }
      }
      return bodies;
    })());
  }

  private async findMentioned(): Promise<PlacedSection[]> {
    const own = (await this.withBases()).flatMap(({ unit: { file, offset } }) => {
      const [original, section] = [
        this.originals.at(file.path),
        file.sections.find(({ start }) => start === offset),
      ];
      return original && section ? { original, section } : [];
    });
    const all = [...own];
    const seen = new Set(own.map(({ section }) => section));
    const asked = new Set<string>();
    for (const one of all) {
      const file = scalaFileOf(one.original);
      for (const name of usedNames(textOfSection(one))) {
        if (all.length >= own.length + MOST_MENTIONED) return all.slice(own.length);
        if (asked.size === asked.add(`${name} ${file.path}`).size) continue;
        for (const next of await this.program.sectionsNamed(name, file))
          if (seen.size < seen.add(next.section).size && !IS_MODULE.test(textOfSection(next)))
            all.push(next);
      }
      await breathe();
    }
    return all.slice(own.length);
  }
}

function textOfSection({ original, section }: PlacedSection): string {
  return original.text.text.slice(section.start, section.end);
}

/** How many words of a name a `val` and the `val`s around it spell. None if it does not end the name, or they are not in it. */
function lengthOfVal(val: PlainStatement, words: readonly string[]): number {
  if (endWithin(words, val.spellings[0]) < words.length) return 0;
  let [length, rest] = [0, words];
  for (let next: PlainStatement | undefined = val; next; next = next.holder) {
    const [own] = next.spellings;
    const end = endWithin(rest, own);
    // The fields of `io` all bear its name. What a block or a method makes may go without the holder's.
    if (end < 0 && own.join() === 'io') return 0;
    if (end >= 0) [length, rest] = [length + own.length, rest.slice(0, end - own.length)];
  }
  return length;
}
