import type { GeneratedFile } from '../index/generatedFile';
import { isHdlPath } from '../locators/fileKinds';
import { breathe } from '../support/pacing';
import { fileNameOf } from '../support/paths';
import { outranks } from './choosing/namesakes';
import { mayBeRelated, namesConfirm, provesVersion } from './choosing/thresholds';
import type { Evidence } from './evidence';
import type { Finder, Search } from './finding/candidates';
import { Prior, standingInJar } from './finding/standing';
import type { Compiler } from './fitting/columns';
import { isFlawless } from './fitting/fit';
import { matchToday, withBaselines, type Match, type MatchedPath } from './fitting/match';
import type { Baselines } from './history/baselines';
import type { Jar } from './libraries/jar';
import { libraryOfDialect, libraryOfJar } from './libraries/knownLibraries';
import type { Libraries } from './libraries/libraries';
import type { Versions } from './libraries/versions';

export interface MatcherHost {
  readonly libraries: Libraries;
  readonly baselines: Baselines;
}

const NONE: readonly never[] = [];

/** Reads the texts that one generated file's paths are fitted to: today's, earlier ones, and jars'. */
export class Matcher {
  private readonly jars: readonly Jar[];
  private jarsForBareNames?: readonly Jar[];

  constructor(
    private readonly file: GeneratedFile,
    private readonly versions: Versions,
    private readonly finder: Finder,
    private readonly sourceRoots: readonly string[],
    private readonly host: MatcherHost,
  ) {
    this.jars = host.libraries.jarsFor(versions.build);
  }

  /** Awaits only where there is something to read: an SoC has tens of thousands of paths. */
  async matchAll(evidences: readonly Evidence[], compiler: Compiler): Promise<MatchedPath[]> {
    const paths: MatchedPath[] = [];
    for (const evidence of evidences) {
      const search =
        this.finder.known(evidence) ?? (await this.finder.find(evidence, this.file.path));
      const isEmpty =
        search.candidates.length === 0 &&
        (search.problem !== undefined || this.jarsFor(evidence).length === 0);
      const matches = isEmpty ? NONE : await this.match(evidence, search, compiler);
      paths.push({ evidence, search, matches });
    }
    return paths;
  }

  private async match(evidence: Evidence, search: Search, compiler: Compiler): Promise<Match[]> {
    await breathe();
    const onDisk: Match[] = [];
    for (const candidate of search.candidates) {
      const today = matchToday(evidence, candidate, compiler);
      const hasLost = onDisk.some((earlier) => outranks(earlier, candidate, this.sourceRoots));
      onDisk.push(hasLost ? today : await this.throughHistory(evidence, today));
    }
    const matches = await this.dated(withCopiesAsBaselines(evidence, onDisk));
    if (search.dictatedBy || matches.some(({ fit, prior }) => fit.holds && prior > Prior.Weak))
      return matches;
    for (const jar of this.jarsFor(evidence)) {
      const library = libraryOfJar(jar.file);
      if (library && library !== libraryOfDialect(evidence)) continue;
      for (const source of await jar.sourcesNamed(fileNameOf(evidence.path))) {
        const standing = standingInJar(evidence, source);
        if (standing) matches.push(matchToday(evidence, { ...standing, source }, compiler));
      }
    }
    return matches;
  }

  private async throughHistory(evidence: Evidence, today: Match): Promise<Match> {
    const { source } = today;
    const { baselines } = this.host;
    if (!source.saved) return today;
    let match = withBaselines(today, evidence, await baselines.near(source, this.file));
    if (isFlawless(match.fit) || !mayBeRelated(match)) return match;
    match = withBaselines(match, evidence, await baselines.far(source, this.file));
    if (match.fit.holds && !match.fit.strays) return match;
    for await (const baseline of baselines.distant(source, this.file)) {
      const older = withBaselines(match, evidence, [baseline]);
      if (provesVersion(older)) return older;
    }
    return { ...match, historyProblem: baselines.problemWith(source) };
  }

  /** Namesakes may differ only in which of them existed when the HDL was committed. */
  private async dated(matches: Match[]): Promise<Match[]> {
    if (matches.length < 2 || !matches.some(({ fit }) => fit.holds)) return matches;
    const sources = matches.map(({ source }) => source);
    const existed = await this.host.baselines.existedAtCommit(sources, this.file);
    return matches.map((match, at) => ({ ...match, existed: existed[at] }));
  }

  private jarsFor({ path }: Evidence): readonly Jar[] {
    if (this.jars.length === 0 || isHdlPath(path)) return NONE;
    if (fileNameOf(path) !== path) return this.jars;
    return (this.jarsForBareNames ??= this.jars.filter(
      ({ file }) => !this.versions.isTooNewForBareNames(file),
    ));
  }
}

/** A build's copy of a source loses to the original, but may show what the original was. */
function withCopiesAsBaselines(evidence: Evidence, matches: Match[]): Match[] {
  const copies = matches.flatMap(({ isCopy, source }) =>
    isCopy && source.saved
      ? [{ text: source.saved, origin: `in the copy ${source.path}`, predatesEdit: false }]
      : [],
  );
  if (copies.length === 0 || matches.some(({ isCopy, fit }) => !isCopy && fit.holds))
    return matches;
  return matches.map((match) =>
    !match.isCopy && namesConfirm(match.fit, 1) ? withBaselines(match, evidence, copies) : match,
  );
}
