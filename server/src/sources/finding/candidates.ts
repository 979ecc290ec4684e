import { uniqueBy } from '../../support/collections';
import { fileNameOf, foldName } from '../../support/paths';
import { isSpinal, type Evidence } from '../evidence';
import { libraryOf } from '../libraries/knownLibraries';
import { badMapping, notAFile, type Problem } from '../problems';
import type { Refusal, Source } from '../texts/source';
import type { SourceStore } from '../texts/sourceStore';
import type { SearchArea } from './searchArea';
import { isRuledOut, Prior, standingOf, type Standing } from './standing';

export interface Option extends Standing {
  readonly source: Source;
}

/** The files on disk that a written path may mean, before any position is looked at. */
export interface Options {
  readonly files: readonly Option[];
  readonly refusals: readonly Refusal[];
  /** The user said which file it is. */
  readonly dictated?: { readonly source: Source; readonly by: 'choice' | 'mapping' };
  readonly problem?: Problem;
}

export interface OptionSources {
  readonly sources: SourceStore;
  /** The file that the user picked for a written path, for the generated files in a folder. */
  choiceFor(folder: string, written: string): string | undefined;
}

/** The generated files of one folder name the same few paths again and again, and share this. */
export class OptionFinder {
  private readonly chisel = new Map<string, Options>();
  private readonly spinal = new Map<string, Options>();

  constructor(
    private readonly area: SearchArea,
    private readonly host: OptionSources,
  ) {}

  known(evidence: Evidence): Options | undefined {
    return this.cacheFor(evidence).get(evidence.path);
  }

  async find(evidence: Evidence, generatedPath: string): Promise<Options> {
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
    let options =
      dictated ??
      (await this.load(leads.map((lead) => [lead.path, standingOf(evidence, lead, area)])));
    if (!dictated && options.files.length === 0) options = { ...options, problem: notAFile(path) };
    this.cacheFor(evidence).set(path, options);
    return options;
  }

  private cacheFor(evidence: Evidence): Map<string, Options> {
    return isSpinal(evidence) ? this.spinal : this.chisel;
  }

  private async dictated(evidence: Evidence): Promise<Options | undefined> {
    const { sources } = this.host;
    const nothing = { files: [], refusals: [] };
    const mapped = evidence.path === '' ? undefined : this.area.mapped(evidence.path);
    if (mapped !== undefined) {
      const source = await sources.load(mapped);
      if ('text' in source) return { ...nothing, dictated: { source, by: 'mapping' } };
      // A mapping of `src/main/scala` also catches Chisel's own paths.
      if (!libraryOf(evidence)) return { ...nothing, problem: badMapping(source) };
    }
    const chosen = this.host.choiceFor(this.area.folder, evidence.path);
    const source = chosen === undefined ? undefined : await sources.load(chosen);
    return source && 'text' in source
      ? { ...nothing, dictated: { source, by: 'choice' } }
      : undefined;
  }

  private async load(leads: readonly [path: string, standing: Standing][]): Promise<Options> {
    const files: Option[] = [];
    const refusals: Refusal[] = [];
    for (const [path, standing] of leads) {
      const source = await this.host.sources.load(path);
      if ('refusal' in source) refusals.push(source);
      else files.push({ ...standing, source });
    }
    // A link and its target are one file, which stands as well as its better name does.
    const isLink = ({ source }: Option): number => Number(source.path !== source.id);
    files.sort((a, b) => b.suffix - a.suffix || b.prior - a.prior || isLink(a) - isLink(b));
    return { files: uniqueBy(files, ({ source }) => source.id), refusals };
  }
}

function firrtlStanding(firrtl: string, generated: string): Standing {
  const stem = (path: string): string => foldName(fileNameOf(path).replace(/\.\w+$/, ''));
  const isNamesake = stem(firrtl) === stem(generated);
  return { prior: isNamesake ? Prior.Name : Prior.Weak, suffix: Number(isNamesake), isCopy: false };
}
