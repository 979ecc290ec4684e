import { dirname } from 'node:path';
import type { GeneratedFile } from '../index/generatedFile';
import type { Module } from '../index/locatorTable';
import { isScala } from '../locators/fileKinds';
import { fileNameOf } from '../support/paths';
import { classNamesFor } from './classes/classNames';
import type { ModuleLinks } from './moduleLinks';
import type { FileContext, LinkHost } from './modules/fileContext';
import { firrtlFilesNear, firrtlTwinOf } from './modules/firrtlTwin';
import { linkingOf } from './modules/recognising';
import { DefinitionIndex } from './program/definitionIndex';
import { Originals, scalaFileOf } from './program/originals';
import { ParsedSections, type ScalaParser } from './program/scalaParser';
import { ScalaProgram } from './program/scalaProgram';
import { readModule } from './readModule';
import { readNamedModule } from './readNamedModule';

/** A larger module is answered from its comments alone: reading it would take seconds. */
const LARGEST_MODULE_LINES = 200_000;
const MOST_GUESSED_FILES = 32;
/** Also ends the search in Verilog whose modules hold each other. */
const MOST_ANCESTORS = 2;
const MOST_KEPT_LINES = 60_000;

/** Builds a module's links when they are first needed, and keeps them while their inputs stay. */
export class Linker {
  readonly definitions = new DefinitionIndex();
  readonly sections: ParsedSections;
  private readonly byFile = new WeakMap<
    GeneratedFile,
    { stamp: string; links: Promise<FileContext> }
  >();
  /** The most recent first. */
  private recent: {
    context: FileContext;
    module: Module;
    level: number;
    links: Promise<ModuleLinks>;
  }[] = [];
  private readonly identities = new WeakMap<GeneratedFile, number>();
  private identityCount = 0;

  constructor(
    private readonly host: LinkHost,
    parser: ScalaParser,
  ) {
    this.sections = new ParsedSections(parser);
  }

  async moduleAt(
    file: GeneratedFile,
    line: number,
  ): Promise<{ module: Module; links: ModuleLinks } | undefined> {
    if (!linkingOf(file)) return undefined;
    // Lines that were pasted without their `module` are linked as far as they go.
    const isLoose = file.table.packed.moduleNames.length === 0;
    const module = isLoose ? { name: '', first: 0, last: file.lineCount - 1 } : file.moduleAt(line);
    if (module && !this.byFile.has(file)) void this.parseAhead(file, module);
    const links = module && (await this.linksOf(await this.contextOf(file), module));
    return links && { module, links };
  }

  /** `level` counts the children on whose behalf the module is read. */
  async linksOf(context: FileContext, module: Module, level = 0): Promise<ModuleLinks | undefined> {
    if (module.last - module.first > LARGEST_MODULE_LINES) return undefined;
    const known = this.recent.find(
      (one) => one.context === context && one.module.first === module.first && one.level === level,
    );
    const entry = known ?? { context, module, level, links: this.build(context, module, level) };
    let lines = 0;
    this.recent = [entry, ...this.recent.filter((one) => one !== entry)].filter(
      ({ module: { first, last } }, at) =>
        (lines += 500 + last - first) <= MOST_KEPT_LINES || at < 2,
    );
    return entry.links;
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
        program: new ScalaProgram(originals, area, definitions, this.sections),
      };
    };
    const links = renewed();
    this.byFile.set(file, { stamp, links });
    return links;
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
      if (section) return void sections.of(text.text.slice(section.start, section.end));
    }
  }

  private identityOf(file: GeneratedFile): string {
    if (!this.identities.has(file)) this.identities.set(file, this.identityCount++);
    return `${this.identities.get(file)}.${file.edits?.editedLineCount ?? 0}`;
  }

  private async build(context: FileContext, module: Module, level: number): Promise<ModuleLinks> {
    const { file, originals, program, firrtl } = context;
    if (linkingOf(file) === 'names')
      return readNamedModule(this.host, context, module, async (parent) =>
        level < MOST_ANCESTORS
          ? this.linksOf(await this.contextOf(parent.file), parent.module, level + 1)
          : undefined,
      );
    const twin = firrtlTwinOf(file, module, firrtl);
    if (twin) await originals.learn(twin.file);
    return readModule(file, module, originals, program, twin);
  }
}
