import { uniqueBy } from '../../support/collections';
import { fileNameOf, foldName } from '../../support/paths';
import { isSpinal, type Evidence } from '../evidence';
import { libraryOf } from '../libraries/knownLibraries';
import { badMapping, notAFile, type Problem } from '../problems';
import type { Refusal, Source } from '../texts/source';
import type { SourceStore } from '../texts/sourceStore';
import type { SearchArea } from './searchArea';
import { isRuledOut, Prior, standingOf, type Standing } from './standing';

/** A file that a written path may mean, before any position is looked at. */
export interface Candidate extends Standing {
  readonly source: Source;
}

/** What the disk has for one written path. */
export interface Search {
  readonly candidates: readonly Candidate[];
  readonly refusals: readonly Refusal[];
  /** The user named the one candidate. */
  readonly dictatedBy?: 'choice' | 'mapping';
  readonly problem?: Problem;
}

export interface FinderHost {
  readonly sources: SourceStore;
  /** The file that the user picked for a written path, for the generated files in a folder. */
  choiceFor(folder: string, written: string): string | undefined;
}

/** The generated files of one folder name the same few paths again and again, and share this. */
export class Finder {
  private readonly chisel = new Map<string, Search>();
  private readonly spinal = new Map<string, Search>();

  constructor(
    private readonly area: SearchArea,
    private readonly host: FinderHost,
  ) {}

  known(evidence: Evidence): Search | undefined {
    return this.cacheFor(evidence).get(evidence.path);
  }

  async find(evidence: Evidence, generatedPath: string): Promise<Search> {
    const { path } = evidence;
    const { area } = this;
    const dictated = await this.dictated(evidence);
    if (path === '') {
      return (
        dictated ??
        this.load(
          area
            .firrtlFor(generatedPath)
            .map((firrtl) => [firrtl, firrtlStanding(firrtl, generatedPath)]),
        )
      );
    }
    const leads = area.leadsFor(path).filter((lead) => !isRuledOut(evidence, lead));
    let search =
      dictated ??
      (await this.load(leads.map((lead) => [lead.path, standingOf(evidence, lead, area)])));
    if (!dictated && search.candidates.length === 0)
      search = { ...search, problem: notAFile(path) };
    this.cacheFor(evidence).set(path, search);
    return search;
  }

  private cacheFor(evidence: Evidence): Map<string, Search> {
    return isSpinal(evidence) ? this.spinal : this.chisel;
  }

  private async dictated(evidence: Evidence): Promise<Search | undefined> {
    const { sources } = this.host;
    const mapped = evidence.path === '' ? undefined : this.area.mapped(evidence.path);
    if (mapped !== undefined) {
      const source = await sources.load(mapped);
      if ('text' in source) return dictate(source, 'mapping');
      // A mapping of `src/main/scala` also catches Chisel's own paths.
      if (!libraryOf(evidence))
        return { candidates: [], refusals: [], problem: badMapping(source) };
    }
    const chosen = this.host.choiceFor(this.area.folder, evidence.path);
    const source = chosen === undefined ? undefined : await sources.load(chosen);
    return source && 'text' in source ? dictate(source, 'choice') : undefined;
  }

  private async load(leads: readonly [path: string, standing: Standing][]): Promise<Search> {
    const candidates: Candidate[] = [];
    const refusals: Refusal[] = [];
    for (const [path, standing] of leads) {
      const source = await this.host.sources.load(path);
      if ('refusal' in source) refusals.push(source);
      else candidates.push({ ...standing, source });
    }
    // A link and its target are one file, which stands as well as its better name does.
    const isLink = ({ source }: Candidate): number => Number(source.path !== source.id);
    candidates.sort((a, b) => b.suffix - a.suffix || b.prior - a.prior || isLink(a) - isLink(b));
    return { candidates: uniqueBy(candidates, ({ source }) => source.id), refusals };
  }
}

function dictate(source: Source, dictatedBy: Search['dictatedBy']): Search {
  const candidate = { source, prior: Prior.Anchored, suffix: 0, isCopy: false };
  return { candidates: [candidate], refusals: [], dictatedBy };
}

function firrtlStanding(firrtl: string, generated: string): Standing {
  const stem = (path: string): string => foldName(fileNameOf(path).replace(/\.\w+$/, ''));
  const isNamesake = stem(firrtl) === stem(generated);
  return { prior: isNamesake ? Prior.Name : Prior.Weak, suffix: Number(isNamesake), isCopy: false };
}
