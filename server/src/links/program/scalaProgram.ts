import { dirname } from 'node:path';
import type { Site } from '../../hdl/site';
import type { ModuleClass } from '../../scala/running/classRun';
import { importedObjectsOf } from '../../scala/running/lookup';
import type { Program, ScalaFile, Unit } from '../../scala/running/scope';
import { desiredNames, mayBeNamed } from '../../scala/syntax/desiredNames';
import {
  definedNames,
  instantiatedNames,
  usedNames,
  type Section,
} from '../../scala/syntax/sections';
import { allWithin, isTemplate, type Template } from '../../scala/syntax/tree';
import { buildFolderOf } from '../../sources/finding/projectRoot';
import type { SearchArea } from '../../sources/finding/searchArea';
import { bestBy, compareText, getOrCreate } from '../../support/collections';
import { fileNameOf, nearness } from '../../support/paths';
import type { DefinitionIndex, IndexedFile } from './definitionIndex';
import { scalaFileOf, type Original, type Originals } from './originals';
import type { Pending } from './pending';
import type { ParsedSections } from './parsedSections';

/** A checkout of these may lie in the workspace, but what they do is known without reading it. */
const LIBRARY_PACKAGE = /^(?:chisel3|Chisel|circt|firrtl|scala|spinal\.core)(?:\.|$)/;
const MOST_MAKERS = 6;
const MOST_VERSIONS = 8;
const MOST_SEARCHED = 96;
/** A file that a locator names beats any nearness, which counts shared folders. */
const NAMED_BY_LOCATOR = 1000;

export interface PlacedSection {
  readonly original: Original;
  readonly section: Section;
}

export interface SectionText extends PlacedSection {
  readonly text: string;
}

/** The arguments of a `find` with its file's path, or of a `makersOf`. */
type Lookup =
  [name: string, kind: Template['kind'], path: string, qualifier: string] | [className: string];

const MOST_LACKED = 512;

/** The Scala around one generated file. A section is loaded and parsed when it is first asked for. */
export class ScalaProgram implements Program {
  private readonly found = new Map<string, Unit[] | Promise<unknown> | Error>();
  private readonly units = new Map<Section, Promise<Unit>>();
  private readonly ready = new Map<Section, Unit>();
  private readonly projects = new Map<string, string>();
  /** For each run that is under way, what has been asked for before it was loaded. */
  private readonly lacking = new Set<Set<string>>();

  constructor(
    readonly originals: Originals,
    private readonly area: SearchArea,
    private readonly definitions: DefinitionIndex,
    private readonly sections: ParsedSections,
    private readonly pending: Pending,
  ) {}

  get pendingCount(): number {
    return this.pending.count;
  }

  get attempt(): number {
    return this.pending.attempt;
  }

  find(name: string, kind: Template['kind'], from: ScalaFile, qualifier = ''): Unit | undefined {
    return this.loaded([name, kind, from.path, qualifier], () => {
      const isOwn = from.sections.some((section) => section.name === name && section.kind === kind);
      const paths = isOwn && !qualifier ? [from.path] : this.visible(name, from, qualifier);
      return paths.length === 0 ? [] : this.choose(paths, name, kind, from.path);
    })[0];
  }

  makersOf(className: string): readonly Unit[] {
    return this.loaded([className], async () => {
      const [home] = this.likeliest(
        this.definitions.defining(className, this.area.trees).map(({ path }) => path),
        this.area.folder,
      );
      // SpinalHDL has no `Module(…)` around a `new`.
      const wrapping = this.definitions.instantiating(className);
      const paths = (wrapping.length > 0 ? wrapping : this.definitions.using(className)).map(
        ({ path }) => path,
      );
      const makes = (text: string): boolean =>
        (wrapping.length > 0 ? instantiatedNames(text) : usedNames(text)).has(className);
      const nearest = paths
        .sort((a, b) => nearness(b, home ?? '') - nearness(a, home ?? ''))
        .slice(0, MOST_MAKERS);
      return this.sectionsWith(nearest, makes);
    });
  }

  notePending(): void {
    this.pending.count++;
  }

  hasMethod(name: string): boolean {
    return this.definitions.methods.has(name);
  }

  /**
   * A statement that lacks a class is run again, and one statement may be a whole core. So what a
   * class lacked is noted, and loaded first the next time. An outdated note costs only that load.
   */
  async withNeedsLoaded<T>({ unit, template }: ModuleClass, run: () => Promise<T>): Promise<T> {
    const { kept } = this.sections;
    const note = `needs ${template.name} ${unit.file.path}`;
    const noted = JSON.parse(kept.read(note) ?? '[]') as string[];
    for (const key of noted) await this.lookUp(key.split('\n') as Lookup);
    await this.loadAhead(unit);
    const lacked = new Set(noted);
    this.lacking.add(lacked);
    try {
      return await run();
    } finally {
      this.lacking.delete(lacked);
      if (lacked.size > noted.length)
        kept.write(note, JSON.stringify([...lacked].slice(-MOST_LACKED)));
    }
  }

  private async lookUp(lookup: Lookup): Promise<void> {
    if (lookup.length === 1) return void this.makersOf(lookup[0]);
    const [name, kind, path, qualifier] = lookup;
    const isHere = this.area.trees.some((tree) => tree.scalaFiles.has(path));
    const original = isHere ? await this.originals.load(path) : undefined;
    if (original) this.find(name, kind, scalaFileOf(original), qualifier);
  }

  /** Has the objects that a section names parsed before it runs, rather than as each is reached. */
  private async loadAhead(unit: Unit): Promise<void> {
    this.findBases(unit);
    for (const expression of allWithin(unit.statements)) {
      if (expression.kind === 'name' && /^[A-Z]/.test(expression.name))
        this.find(expression.name, 'object', unit.file);
      else if (expression.kind === 'new') this.findParents(expression.template, unit.file);
    }
    await this.pending.loaded();
  }

  settled<T>(attempt: () => T): Promise<T> {
    return this.pending.settled(attempt);
  }

  sectionAt({ path, at: offset }: Site): PlacedSection | undefined {
    const original = this.originals.at(path);
    const section =
      original &&
      scalaFileOf(original).sections.find(({ start, end }) => start <= offset && offset < end);
    return original && section && { original, section };
  }

  async unitAt(site: Site): Promise<Unit | undefined> {
    const placed = this.sectionAt(site);
    return placed && this.parsed(placed.original, placed.section);
  }

  /** The classes and objects that a name means in a file, not yet parsed. */
  async sectionsNamed(name: string, from: ScalaFile): Promise<PlacedSection[]> {
    const isOwn = from.sections.some((section) => section.name === name);
    const [path] = isOwn ? [from.path] : this.likeliest(this.visible(name, from, ''), from.path);
    const original = path === undefined ? undefined : await this.originals.load(path);
    const sections = original ? scalaFileOf(original).sections : [];
    return sections.flatMap((section) =>
      original && section.name === name ? { original, section } : [],
    );
  }

  /** The sections that define a class of this name, at the top or within. */
  async unitsDefining(name: string, near: string): Promise<Unit[]> {
    const named = [...this.originals.all].filter(
      (original) =>
        original.isNamed && scalaFileOf(original).sections.some((one) => one.name === name),
    );
    const indexed = this.definitions.defining(name, this.area.trees).map(({ path }) => path);
    const paths = [...new Set([...named.map(({ source }) => source.path), ...indexed])];
    return this.sectionsWith(this.likeliest(paths, near), (text) =>
      definedNames(text).includes(name),
    );
  }

  /** As `unitsDefining`, but from every file, the nearest first. */
  allDefining(name: string, near: string): Promise<Unit[]> {
    const paths = this.definitions
      .defining(name, this.area.trees)
      .filter(({ packageName }) => !LIBRARY_PACKAGE.test(packageName))
      .map(({ path }) => path)
      .sort((a, b) => nearness(b, near) - nearness(a, near));
    return this.sectionsWith(paths.slice(0, MOST_VERSIONS), (text) =>
      definedNames(text).includes(name),
    );
  }

  /** The sections, not yet parsed, of the files that the index gives. Each comes with its text. */
  async sectionsOf(
    select: (index: DefinitionIndex) => readonly IndexedFile[],
  ): Promise<SectionText[]> {
    const paths = select(this.definitions)
      .filter(
        ({ path, packageName }) =>
          !LIBRARY_PACKAGE.test(packageName) &&
          this.area.trees.some((tree) => tree.scalaFiles.has(path)),
      )
      .map(({ path }) => path)
      .sort(
        (a, b) =>
          nearness(b, this.area.folder) - nearness(a, this.area.folder) || compareText(a, b),
      );
    const found: SectionText[] = [];
    for (const path of [...new Set(paths)].slice(0, MOST_SEARCHED)) {
      const original = await this.originals.load(path);
      for (const section of original ? scalaFileOf(original).sections : [])
        if (original)
          found.push({
            original,
            section,
            text: original.text.text.slice(section.start, section.end),
          });
    }
    return found;
  }

  filesCalled(written: string): readonly string[] {
    return this.area.named(fileNameOf(written));
  }

  /** Some class gives its module a name of its own. */
  get hasRenamings(): boolean {
    return this.definitions.renaming().length > 0;
  }

  defines(className: string): boolean {
    return this.definitions.defining(className, this.area.trees).length > 0;
  }

  isInstantiated(className: string): boolean {
    return this.definitions.instantiating(className).length > 0;
  }

  /** From the index alone, which spares reading a module whose sources are absent. */
  mayHaveClassFor(classNames: readonly string[], moduleName: string): boolean {
    const mayGive = ({ moduleNames }: IndexedFile): boolean =>
      mayBeNamed(moduleNames, moduleName) || moduleNames.some((pieces) => pieces.length === 0);
    return (
      classNames.some((name) => this.defines(name)) || this.definitions.renaming().some(mayGive)
    );
  }

  async classesRenamedTo(moduleName: string): Promise<ModuleClass[]> {
    const paths = this.definitions
      .renaming()
      .filter(
        ({ path, moduleNames }) =>
          this.area.trees.some((tree) => tree.scalaFiles.has(path)) &&
          mayBeNamed(moduleNames, moduleName),
      )
      .map(({ path }) => path);
    const units = await this.sectionsWith(paths.slice(0, MOST_VERSIONS), (text) =>
      mayBeNamed(desiredNames(text), moduleName),
    );
    return units.flatMap((unit) =>
      unit.statements.filter(isTemplate).map((template) => ({ unit, template })),
    );
  }

  /** Nothing, for as long as `load` takes. */
  private loaded(lookup: Lookup, load: () => Unit[] | Promise<Unit[]>): readonly Unit[] {
    const key = lookup.join('\n');
    const known = getOrCreate(this.found, key, () => {
      const units = load();
      if (Array.isArray(units)) return units;
      const loading = units
        .catch((error: Error) => error)
        .then((found) => void this.found.set(key, found));
      this.pending.track(loading);
      return loading;
    });
    if (Array.isArray(known)) return known;
    if (!(known instanceof Promise)) throw known;
    this.pending.count++;
    for (const lacked of this.lacking) lacked.add(key);
    return [];
  }

  private async sectionsWith(
    paths: readonly string[],
    isWanted: (text: string) => boolean,
  ): Promise<Unit[]> {
    const units: Unit[] = [];
    for (const path of paths) {
      const original = await this.originals.load(path);
      if (!original) continue;
      for (const section of scalaFileOf(original).sections) {
        if (isWanted(original.text.text.slice(section.start, section.end)))
          units.push(await this.parsed(original, section));
      }
    }
    return units;
  }

  /** A section's parents and imports are sure to be needed, and finding that out by running the class again takes longer. */
  private findBases({ statements, file }: Unit): void {
    for (const [name, qualifier] of importedObjectsOf(file))
      this.find(name, 'object', file, qualifier);
    const template = statements.find(isTemplate);
    if (template) this.findParents(template, file);
  }

  private findParents({ parents }: Template, file: ScalaFile): void {
    for (const { path } of parents)
      this.find(path[path.length - 1], 'class', file, path.slice(0, -1).join('.'));
  }

  private visible(name: string, from: ScalaFile, qualifier: string): string[] {
    const isIn = (packageName: string, written: string): boolean =>
      `.${packageName}`.endsWith(`.${written}`);
    const projectOf = (path: string): string =>
      getOrCreate(this.projects, dirname(path), () => buildFolderOf(dirname(path)) ?? '');
    const rankOf = ({ path, packageName }: IndexedFile): number => {
      if (LIBRARY_PACKAGE.test(packageName)) return 0;
      if (qualifier) return Number(isIn(packageName, qualifier));
      const imports = (selector: string): boolean =>
        from.imports.some(
          (written) =>
            written.endsWith(selector) && isIn(packageName, written.slice(0, -selector.length)),
        );
      if (imports(`.${name}`)) return 4;
      // A `package object` at the root is in no package, and is seen from every one.
      const isPackage = [`${from.packageName}.`, ...from.imports].some((own) =>
        own.startsWith(`${name}.`),
      );
      if (packageName === '' && isPackage && projectOf(path) === projectOf(from.path)) return 3;
      if (packageName === from.packageName)
        return packageName !== '' || projectOf(path) === projectOf(from.path) ? 3 : 0;
      return imports('._') ? 2 : Number(from.packageName.startsWith(`${packageName}.`));
    };
    const files = this.definitions
      .defining(name, this.area.trees)
      .filter((file) => rankOf(file) > 0);
    return files
      .sort((a, b) => rankOf(b) - rankOf(a))
      .filter((file) => rankOf(file) >= Math.min(2, rankOf(files[0])))
      .map(({ path }) => path);
  }

  private likeliest(paths: readonly string[], near: string): string[] {
    return bestBy(
      paths,
      (path) =>
        NAMED_BY_LOCATOR * Number(this.originals.at(path)?.isNamed ?? false) + nearness(path, near),
    );
  }

  /** Of copies that tie, none is taken. What is loaded already is given at once, which spares a run an attempt. */
  private choose(
    paths: readonly string[],
    name: string,
    kind: Template['kind'],
    near: string,
  ): Unit[] | Promise<Unit[]> {
    const among = (originals: readonly (Original | undefined)[]): Unit[] | Promise<Unit[]> => {
      const sections = new Map<string, [Original, Section]>();
      for (const original of originals) {
        const section =
          original &&
          scalaFileOf(original).sections.find((one) => one.name === name && one.kind === kind);
        if (original && section) sections.set(original.source.path, [original, section]);
      }
      const [path, rival] = this.likeliest([...sections.keys()], near);
      const chosen = rival === undefined ? sections.get(path) : undefined;
      if (!chosen) return [];
      const ready = this.ready.get(chosen[1]);
      return ready
        ? [ready]
        : this.parsed(...chosen).then((unit) => (this.findBases(unit), [unit]));
    };
    const loaded = paths.map((path) => this.originals.at(path));
    return loaded.includes(undefined)
      ? Promise.all(paths.map((path) => this.originals.load(path))).then(among)
      : among(loaded);
  }

  parsed(original: Original, section: Section): Promise<Unit> {
    return getOrCreate(this.units, section, async () => {
      const statements = await this.sections.of(
        original.text.text.slice(section.start, section.end),
        `${section.kind} ${section.name} ${original.source.path}`,
      );
      const [first] = statements;
      // A class that was not read is still there, so that its modules can say why.
      const { kind, name, nameAt, start } = section;
      const whole = first?.kind === 'unread' && {
        ...first,
        kind,
        name,
        at: nameAt - start,
        parameters: [],
        parents: [],
        body: [first],
      };
      const unit = {
        file: scalaFileOf(original),
        offset: start,
        statements: whole ? [whole] : statements,
      };
      this.ready.set(section, unit);
      return unit;
    });
  }
}
