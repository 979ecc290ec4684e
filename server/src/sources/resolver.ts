import { dirname } from 'node:path';
import type { GeneratedFile } from '../index/generatedFile';
import { Style } from '../locators/entries';
import { isHdlPath } from '../locators/fileKinds';
import type { Locator } from '../locators/parseLine';
import { getOrCreate } from '../support/collections';
import { commonSuffixLength, segmentsOf } from '../support/paths';
import { suitsScala3 } from './choosing/scala3';
import { chooseAll, type Verdict } from './choosing/verdicts';
import { TableEvidence, type Evidence } from './evidence';
import { Finder, type FinderHost } from './finding/candidates';
import type { SearchArea } from './finding/searchArea';
import { Versions } from './libraries/versions';
import { Matcher, type MatcherHost } from './matcher';
import { resolutionOf, type Resolution } from './placing/placement';

export interface ResolverHost extends MatcherHost, FinderHost {
  /** Changes whenever any verdict might. */
  readonly epoch: number;
  areaOf(folder: string): Promise<SearchArea>;
}

interface Decided {
  readonly epoch: number;
  readonly sources: Promise<(Verdict | undefined)[]>;
  /** Paths of other generated files, each decided only when asked for: one may be 1 GB. */
  readonly others: Map<string, Promise<Verdict>>;
}

/** Turns written positions into today's. An answer depends on one generated file, never on others. */
export class Resolver {
  private readonly decided = new WeakMap<GeneratedFile, Decided>();
  private readonly finders = new WeakMap<SearchArea, Finder>();

  constructor(private readonly host: ResolverHost) {}

  async resolve(file: GeneratedFile, locator: Locator): Promise<Resolution> {
    const position = file.positionOf(locator);
    const hint = position === undefined ? 0 : file.table.hint(position);
    return resolutionOf(await this.verdictFor(file, locator), locator, hint);
  }

  async verdictOn(file: GeneratedFile, pathId: number): Promise<Verdict> {
    const verdicts = await this.decisionsOn(file).sources;
    return verdicts[pathId] ?? this.decideAlone(file, new TableEvidence(file, pathId));
  }

  /** By path, with gaps for the paths of other generated files. */
  sourceVerdicts(file: GeneratedFile): Promise<(Verdict | undefined)[]> {
    return this.decisionsOn(file).sources;
  }

  /** By path, and not kept: for a report that passes over thousands of files once. */
  async verdictsOnce(file: GeneratedFile): Promise<Verdict[]> {
    const verdicts = await this.decideSources(file);
    for (let id = 0; id < verdicts.length; id++) {
      verdicts[id] ??= (await this.decide(file, [new TableEvidence(file, id)]))[0];
    }
    return verdicts as Verdict[];
  }

  private verdictFor(file: GeneratedFile, locator: Locator): Promise<Verdict> {
    const pathId = file.pathId(locator.path) ?? mentionedPath(file, locator);
    if (pathId !== undefined) return this.verdictOn(file, pathId);
    const evidence = { path: locator.path, count: 1, position: () => locator, hint: () => 0 };
    return this.decideAlone(file, evidence, `${locator.path} ${locator.line} ${locator.column}`);
  }

  private decisionsOn(file: GeneratedFile): Decided {
    const { epoch } = this.host;
    let decided = this.decided.get(file);
    if (decided?.epoch !== epoch) {
      decided = { epoch, sources: this.decideSources(file), others: new Map() };
      this.decided.set(file, decided);
    }
    return decided;
  }

  private decideAlone(
    file: GeneratedFile,
    evidence: Evidence,
    key = evidence.path,
  ): Promise<Verdict> {
    return getOrCreate(
      this.decisionsOn(file).others,
      key,
      async () => (await this.decide(file, [evidence]))[0],
    );
  }

  /** As `sourceVerdicts`, but not kept. */
  async decideSources(file: GeneratedFile): Promise<(Verdict | undefined)[]> {
    const evidences: Evidence[] = [];
    const places = file.paths.map((path, id) =>
      isHdlPath(path) ? -1 : evidences.push(new TableEvidence(file, id)) - 1,
    );
    const verdicts = evidences.length === 0 ? [] : await this.decide(file, evidences);
    return verdicts.length === places.length ? verdicts : places.map((place) => verdicts[place]);
  }

  private async decide(file: GeneratedFile, evidences: readonly Evidence[]): Promise<Verdict[]> {
    const { host } = this;
    const area = await host.areaOf(dirname(file.path));
    const finder = getOrCreate(this.finders, area, () => new Finder(area, host));
    const versions = new Versions(area.build, file);
    const matcher = new Matcher(file, versions, finder, area.settings.sourceRoots, host);
    let paths = await matcher.matchAll(evidences, 'scala2');
    if (suitsScala3(paths, area.build)) paths = await matcher.matchAll(evidences, 'scala3');
    const verdicts = chooseAll(paths, {
      generatedPath: file.path,
      roots: area.roots,
      sourceRoots: area.settings.sourceRoots,
      project: area.project,
      versions,
    });
    for (const { matches } of verdicts) {
      for (const { source, fit, baseline } of matches) {
        const fitsSavedText = (baseline?.text ?? source.text) === source.saved;
        if (fit.holds && fitsSavedText) host.baselines.snapshots.keep(source);
      }
    }
    return verdicts;
  }
}

/** An assertion's message has the bare name of a file that the locators give in full. */
function mentionedPath(file: GeneratedFile, { path, style }: Locator): number | undefined {
  if (style !== Style.Mention) return undefined;
  const mentioned = segmentsOf(path);
  const ids = [...file.paths.keys()].filter(
    (id) => commonSuffixLength(segmentsOf(file.paths[id]), mentioned) === mentioned.length,
  );
  return ids.length === 1 ? ids[0] : undefined;
}
