import { dirname } from 'node:path';
import type { GeneratedFile, PlacedModule } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { isScala } from '../locators/fileKinds';
import type { SearchArea } from '../sources/finding/searchArea';
import { ignore } from '../support/errors';
import { fitHeapGrowthTo, optimiseOnlyHotCode } from '../support/engineFlags';
import type { KeptValues } from '../support/keptValues';
import { fileNameOf } from '../support/paths';
import { formatNumber } from '../support/wording';
import { classNamesFor } from './classes/classNames';
import { Family } from './family';
import { KeptLinks } from './kept/keptLinks';
import { failureIn, ModuleLinks } from './moduleLinks';
import type { FileContext, LinkHost } from './modules/fileContext';
import { firrtlFilesNear } from './modules/firrtlTwin';
import { linkingOf } from './modules/recognising';
import { DefinitionIndex } from './program/definitionIndex';
import { Originals, scalaFileOf } from './program/originals';
import { ParsedSections } from './program/parsedSections';
import { Pending } from './program/pending';
import type { ScalaParser } from './program/scalaParser';
import { ScalaProgram } from './program/scalaProgram';
import { SharedRuns } from './program/sharedRuns';
import { readModule } from './readModule';

/** A larger module is answered from its comments alone: reading it would take seconds. */
const LARGEST_MODULE_LINES = 200_000;
const MOST_GUESSED_FILES = 32;
const MOST_KEPT_LINES = 20_000;
const MOST_ASKED = 2;
const SIZE_OF_A_MODULE = 500;
const FIRRTL_LINES_TO_ONE = 3;

/** A module's links, or the sentence that says why it has none. */
export interface Linked {
  readonly links?: ModuleLinks;
  readonly obstacle?: string;
}

interface Entry {
  readonly context: FileContext;
  readonly module: Module;
  /** Absent once the links are known to be the same at any. */
  level?: number;
  /** Its memory, counted in lines of Verilog. */
  size: number;
  isInPassing?: boolean;
  readonly links: Promise<Linked>;
}

type Asked = Pick<Entry, 'context' | 'module'>;

/** Builds a module's links when they are first needed, and keeps them while their inputs stay. */
export class Linker {
  readonly definitions: DefinitionIndex;
  readonly sections: ParsedSections;
  readonly kept: KeptLinks;
  private readonly pending = new Pending();
  private readonly runs: SharedRuns;
  private readonly byFile = new WeakMap<
    GeneratedFile,
    { stamp: string; links: Promise<FileContext> }
  >();
  /** The most recent first. */
  private recent: Entry[] = [];
  /** These stay however large their parents are, or each of their lines would have all read again. */
  private asked: Asked[] = [];
  private readonly identities = new WeakMap<GeneratedFile, number>();
  private identityCount = 0;

  constructor(
    private readonly host: LinkHost,
    parser: ScalaParser,
    values: KeptValues,
  ) {
    this.definitions = new DefinitionIndex(values);
    this.kept = new KeptLinks(host, this.definitions, values, (file) => this.contextOf(file));
    this.sections = new ParsedSections(parser, values);
    this.runs = new SharedRuns(host, this.definitions, (originals, area) =>
      this.programOf(originals, area),
    );
  }

  async moduleAt(
    file: GeneratedFile,
    line: number,
  ): Promise<(Linked & { module: Module }) | undefined> {
    if (!linkingOf(file)) return undefined;
    // Lines that were pasted without their `module` are linked as far as they go.
    const isLoose = file.table.packed.moduleNames.length === 0;
    const module = isLoose ? { name: '', first: 0, last: file.lineCount - 1 } : file.moduleAt(line);
    if (module && !this.byFile.has(file)) this.parseAhead(file, module).catch(ignore);
    if (!module) return undefined;
    const context = await this.contextOf(file);
    const isOther = (one: Asked): boolean =>
      one.context !== context || one.module.first !== module.first;
    this.asked = [{ context, module }, ...this.asked.filter(isOther)].slice(0, MOST_ASKED);
    return { module, ...(await this.linksOf(context, module)) };
  }

  /**
   * `level` counts the children on whose behalf the module is read. A jump back passes through
   * hundreds of modules, which must not push out those that the user is looking at.
   */
  async linksOf(
    context: FileContext,
    module: Module,
    level = 0,
    isInPassing = false,
  ): Promise<Linked> {
    if (module.last - module.first > LARGEST_MODULE_LINES) {
      const limit = `the limit of ${formatNumber(LARGEST_MODULE_LINES)} lines`;
      return {
        obstacle: `Module ${module.name} was not linked to the Scala: it is longer than ${limit}.`,
      };
    }
    const known = this.recent.find(
      (one) =>
        one.context === context &&
        one.module.first === module.first &&
        (one.level ?? level) === level,
    );
    const entry = known ?? this.newEntry(context, module, level);
    entry.isInPassing = isInPassing && (known?.isInPassing ?? true);
    const others = this.recent.filter(
      (one) => one !== entry && !(entry.isInPassing && one.isInPassing),
    );
    const isAsked = (one: Entry): boolean =>
      this.asked.some(
        (own) => own.context === one.context && own.module.first === one.module.first,
      );
    let lines = 0;
    this.recent = [entry, ...others].filter(
      (one, at) => (lines += one.size) <= MOST_KEPT_LINES || at < 2 || isAsked(one),
    );
    fitHeapGrowthTo({ linkedLines: lines });
    return entry.links;
  }

  /** Those of a module that may be a library's. A look at its name or its header spares linking the others. */
  async libraryLinksOf(module: PlacedModule): Promise<ModuleLinks | undefined> {
    const { file, name, first } = module;
    if (!linkingOf(file)) return undefined;
    const context = await this.contextOf(file);
    const header = file.parse(first).locators.filter(({ path }) => isScala(path));
    const isUsers =
      header.length > 0
        ? !header.every(({ path }) => context.originals.namesLibrary(file, path))
        : context.program.defines(name.replace(/_\d+$/, ''));
    return isUsers ? undefined : (await this.linksOf(context, module)).links;
  }

  /** The same object for as long as the links stay the same. */
  async contextOf(file: GeneratedFile): Promise<FileContext> {
    const { host, definitions } = this;
    const area = await host.areaOf(dirname(file.path));
    await definitions.cover(area.trees);
    const firrtl = await firrtlFilesNear(file, area, host.generated);
    const picks = linkingOf(file) === 'names' ? JSON.stringify(host.choices) : '';
    const key = [
      definitions.version,
      picks,
      ...[file, ...firrtl].map((one) => this.identityOf(one)),
    ].join(' ');
    const stamp = `${host.epoch} ${key}`;
    const known = this.byFile.get(file);
    if (known?.stamp === stamp) return known.links;
    const renewed = async (): Promise<FileContext> => {
      const old = await known?.links;
      if (old?.key === key && (await old.originals.renew())) return old;
      const originals = new Originals(host);
      await originals.learn(file);
      return {
        file,
        originals,
        firrtl,
        key,
        changes: definitions.changes,
        area,
        runs: this.runs,
        program: this.programOf(originals, area),
      };
    };
    const links = renewed();
    this.byFile.set(file, { stamp, links });
    return links;
  }

  /** Today's Scala around a folder, for a question that has no generated file. */
  async programAround(folder: string): Promise<ScalaProgram> {
    const area = await this.host.areaOf(folder);
    await this.definitions.cover(area.trees);
    return this.programOf(new Originals(this.host), area);
  }

  /** The likeliest class is parsed on the parser's thread while the locators are being resolved. */
  private async parseAhead(file: GeneratedFile, module: Module): Promise<void> {
    const { host, sections } = this;
    sections.parser.warmUp?.();
    const area = await host.areaOf(dirname(file.path));
    const [name] = classNamesFor(module.name.replace(/_\d+$/, ''));
    const paths = file.paths
      .filter(isScala)
      .slice(0, MOST_GUESSED_FILES)
      .flatMap((written) => area.named(fileNameOf(written)).slice(0, 1));
    for (const path of paths) {
      const source = await host.sources.load(path);
      const text = 'refusal' in source ? undefined : source.saved;
      if ('refusal' in source || !text?.text.includes(`class ${name}`)) continue;
      const section = scalaFileOf({ source, text }).sections.find(
        (one) => one.name === name && one.kind === 'class',
      );
      if (section)
        return void (await sections.of(
          text.text.slice(section.start, section.end),
          `class ${name} ${path}`,
        ));
    }
  }

  private programOf(originals: Originals, area: SearchArea): ScalaProgram {
    return new ScalaProgram(originals, area, this.definitions, this.sections, this.pending);
  }

  private identityOf(file: GeneratedFile): string {
    if (!this.identities.has(file)) this.identities.set(file, this.identityCount++);
    return `${this.identities.get(file)}.${file.edits?.editedLineCount ?? 0}`;
  }

  private newEntry(context: FileContext, module: Module, level: number): Entry {
    const family = new Family(
      this.host,
      { ...module, file: context.file },
      level,
      async (parent, above) =>
        (await this.linksOf(await this.contextOf(parent.file), parent, above)).links,
    );
    const entry: Entry = {
      context,
      module,
      level,
      size: SIZE_OF_A_MODULE + module.last - module.first,
      links: this.build(context, module, family),
    };
    void entry.links.then(({ links }) => {
      const { first = 0, last = 0 } = links?.parts.firrtl?.twin.module ?? {};
      entry.size += (last - first) / FIRRTL_LINES_TO_ONE;
      if (!family.hasAsked) entry.level = undefined;
    });
    return entry;
  }

  private async build(context: FileContext, module: Module, family: Family): Promise<Linked> {
    const { host } = this;
    optimiseOnlyHotCode();
    try {
      const [first, ...others] = await readModule(host, context, module, family);
      const alternatives = others.map((parts) => new ModuleLinks(parts, host.warn));
      return { links: new ModuleLinks(first, host.warn, alternatives) };
    } catch (error) {
      return { obstacle: failureIn(module, error, host.warn) };
    }
  }
}
