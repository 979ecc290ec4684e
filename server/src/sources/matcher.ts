import type { GeneratedFile } from '../index/generatedFile';
import { isHdlPath } from '../locators/fileKinds';
import { breathe } from '../support/pacing';
import { fileNameOf } from '../support/paths';
import { namesConfirm } from './choosing/identity';
import type { Evidence } from './evidence';
import type { OptionFinder, Options } from './finding/candidates';
import type { SearchArea } from './finding/searchArea';
import { Prior, standingInJar, type Candidate } from './finding/standing';
import type { Compiler } from './fitting/columns';
import { matchThroughHistory, matchToday, withBaselines, type Match } from './fitting/match';
import type { Baselines } from './history/baselines';
import type { Jar } from './libraries/jar';
import { libraryOfDialect, libraryOfJar } from './libraries/knownLibraries';
import type { Libraries } from './libraries/libraries';
import { Versions } from './libraries/versions';
import type { Source } from './texts/source';

export interface Services {
  readonly libraries: Libraries;
  readonly baselines: Baselines;
}

/** What was found for one written path, before the file's other paths are heard. */
export interface Findings {
  readonly evidence: Evidence;
  readonly options: Options;
  readonly candidates: readonly Candidate[];
  /** To the file that the user named. */
  readonly dictated?: Match;
}

const NONE: readonly never[] = [];

/** Scores the candidates of one generated file's paths. */
export class Inquiry {
  readonly versions: Versions;
  private readonly jars: readonly Jar[];
  private jarsForBareNames?: readonly Jar[];

  constructor(
    readonly file: GeneratedFile,
    readonly area: SearchArea,
    private readonly finder: OptionFinder,
    private readonly services: Services,
    private readonly compiler: Compiler,
  ) {
    this.versions = new Versions(area.build, file);
    this.jars = services.libraries.jarsFor(area.build);
  }

  /** Awaits only where there is something to read: an SoC has tens of thousands of paths. */
  async findings(evidences: readonly Evidence[]): Promise<Findings[]> {
    const all: Findings[] = [];
    for (const evidence of evidences) {
      const options =
        this.finder.known(evidence) ?? (await this.finder.find(evidence, this.file.path));
      const hasFile = options.files.length > 0 || options.dictated !== undefined;
      const isEmpty =
        !hasFile && (options.problem !== undefined || this.jarsFor(evidence).length === 0);
      all.push(
        isEmpty
          ? { evidence, options, candidates: NONE, dictated: undefined }
          : await this.weigh(evidence, options),
      );
    }
    return all;
  }

  private async weigh(evidence: Evidence, options: Options): Promise<Findings> {
    await breathe();
    const found: Candidate[] = [];
    for (const { source, prior, suffix, isCopy } of options.files) {
      found.push({ prior, suffix, isCopy, match: await this.match(evidence, source, prior) });
    }
    const dictated =
      options.dictated && (await this.match(evidence, options.dictated.source, Prior.Anchored));
    const candidates = withCopiesAsBaselines(evidence, found);
    const isSettled =
      dictated || candidates.some(({ match, prior }) => match.fit.holds && prior > Prior.Weak);
    for (const jar of isSettled ? NONE : this.jarsFor(evidence)) {
      const library = libraryOfJar(jar.file);
      if (library && library !== libraryOfDialect(evidence)) continue;
      for (const source of await jar.sourcesNamed(fileNameOf(evidence.path))) {
        const standing = standingInJar(evidence, source);
        if (standing)
          candidates.push({ ...standing, match: matchToday(evidence, source, this.compiler) });
      }
    }
    return { evidence, options, candidates, dictated };
  }

  private jarsFor({ path }: Evidence): readonly Jar[] {
    if (this.jars.length === 0 || isHdlPath(path)) return NONE;
    if (fileNameOf(path) !== path) return this.jars;
    return (this.jarsForBareNames ??= this.jars.filter(
      ({ file }) => !this.versions.isTooNewForBareNames(file),
    ));
  }

  private match(evidence: Evidence, source: Source, prior: Prior): Promise<Match> {
    const today = matchToday(evidence, source, this.compiler);
    return matchThroughHistory(
      today,
      prior === Prior.Weak,
      evidence,
      this.file,
      this.services.baselines,
    );
  }
}

/** A build's copy of a source loses to the original, but may show what the original was. */
function withCopiesAsBaselines(evidence: Evidence, candidates: Candidate[]): Candidate[] {
  const copies = candidates.flatMap(({ isCopy, match: { source } }) =>
    isCopy && source.saved
      ? [{ text: source.saved, origin: `in the copy ${source.path}`, predatesEdit: false }]
      : [],
  );
  if (copies.length === 0 || candidates.some(({ isCopy, match }) => !isCopy && match.fit.holds))
    return candidates;
  return candidates.map((candidate) => {
    const { isCopy, match } = candidate;
    return !isCopy && namesConfirm(match.fit, 1)
      ? { ...candidate, match: withBaselines(match, evidence, copies) }
      : candidate;
  });
}
