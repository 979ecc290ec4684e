import { siteKey, type Site } from '../../hdl/site';
import type { LineRange } from '../../hdl/lines';
import type { Module } from '../../index/locatorTable';
import { isScala } from '../../locators/fileKinds';
import type { Locator } from '../../locators/parseLine';
import { mayBeChisels } from '../../sources/libraries/knownLibraries';
import { evenSample, uniqueBy } from '../../support/collections';
import type { VerilogModule } from '../modules/verilogModule';

const SAMPLED_LINES = 60;
const SAMPLED_ENTRIES = 3;

/** What a module's locators show of the class that made it. */
export class ModuleEvidence {
  private readonly headerLine: LineRange;
  private readonly sample: LineRange[];

  constructor(
    readonly module: Module,
    readonly verilog: VerilogModule,
  ) {
    this.headerLine = { first: module.first, last: module.first };
    const telling = verilog.netlist.items.filter(({ kind }) => kind !== 'pin' && kind !== 'arm');
    this.sample = evenSample(telling, SAMPLED_LINES).map(({ first, last, kind }) => ({
      first,
      last: kind === 'cell' ? first : last,
    }));
  }

  /** From the comment on the `module` line. */
  get header(): Site[] {
    return this.module.name === '' ? [] : this.verilog.comments.sitesOn(this.headerLine);
  }

  /** From a sample of its other lines. */
  get sites(): Site[] {
    const { comments } = this.verilog;
    const all = this.sample.flatMap((lines) => comments.sitesOn(lines).slice(0, SAMPLED_ENTRIES));
    const sites = uniqueBy(all, siteKey);
    const own = sites.filter((site) => comments.originals.isUsers(site));
    return own.length > 0 ? own : sites;
  }

  /** It has locators into the user's files, which no class elsewhere can overrule. */
  get isLocated(): boolean {
    return this.locatorsOn([this.headerLine, ...this.sample]).some(
      ({ path }) => !mayBeChisels(path),
    );
  }

  /** Its header is in a library, or without one all of its locators. */
  get isLibrarys(): boolean {
    const { comments } = this.verilog;
    const header = this.locatorsOn([this.headerLine]).map(({ path }) => path);
    const paths = header.length > 0 ? header : comments.writtenPaths().filter(isScala);
    return (
      paths.length > 0 &&
      paths.every((path) => comments.originals.namesLibrary(comments.file, path))
    );
  }

  /** Whether a locator of its file names a source, even one that has changed since. */
  names(path: string): boolean {
    return this.verilog.comments.originals.at(path)?.isNamed === true;
  }

  private locatorsOn(ranges: readonly LineRange[]): Locator[] {
    return ranges
      .flatMap((lines) => this.verilog.comments.on(lines))
      .filter(({ path }) => isScala(path));
  }
}
