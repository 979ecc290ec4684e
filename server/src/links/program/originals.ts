import { pointAt, type Site } from '../../hdl/site';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Locator } from '../../locators/parseLine';
import type { ScalaFile } from '../../scala/running/scope';
import { blankScalaCommentsAndStrings } from '../../scala/syntax/comments';
import { contentsOf } from '../../scala/syntax/sections';
import type { Verdict } from '../../sources/choosing/verdicts';
import { characterOf } from '../../sources/fitting/columns';
import { lands, type Match } from '../../sources/fitting/match';
import { isChiselPath } from '../../sources/libraries/knownLibraries';
import { carried, matchesFor, type Target } from '../../sources/placing/placement';
import type { Resolver } from '../../sources/resolver';
import type { Source } from '../../sources/texts/source';
import type { SourceStore } from '../../sources/texts/sourceStore';
import { SourceText } from '../../sources/texts/sourceText';
import { getOrCreate } from '../../support/collections';

/** A Scala file as it was when the HDL was generated, as far as that is known. */
export interface Original {
  readonly source: Source;
  readonly text: SourceText;
  /** Completes "as it was …". */
  readonly origin: string;
  /** The locators contradict every known text, so this is only today's. */
  readonly isStale: boolean;
  /** A locator names the file. */
  readonly isNamed: boolean;
}

export interface OriginalsHost {
  readonly resolver: Resolver;
  readonly sources: SourceStore;
}

const scanned = new WeakMap<SourceText, ScalaFile>();

/**
 * The texts that one generated file is linked to. Links are made in the text that the HDL came
 * from, and then carried across the edits, so a keystroke changes none and has nothing parsed.
 */
export class Originals {
  private readonly byPath = new Map<string, Original>();
  private readonly verdicts = new Map<GeneratedFile, readonly (Verdict | undefined)[]>();
  /** Those that were loaded by name, and those that could not be. */
  private readonly unnamed = new Set<string>();

  /** Those in which the classes of this file's modules were run, together with other files'. */
  private readonly shared = new Set<Originals>();

  constructor(private readonly host: OriginalsHost) {}

  get all(): Iterable<Original> {
    return this.byPath.values();
  }

  /** With those that only the shared runs have loaded. */
  get allRead(): Original[] {
    return [this, ...this.shared].flatMap((one) => [...one.all]);
  }

  at(path: string): Original | undefined {
    let found = this.byPath.get(path);
    if (!found) for (const other of this.shared) found ??= other.at(path);
    return found;
  }

  /** Whether this file's modules would be linked to the very texts that `other` has. */
  async agreesWith(other: Originals): Promise<boolean> {
    for (const { source, text, isStale } of other.all) {
      const own = this.byPath.get(source.path);
      const loaded = own ? undefined : await this.host.sources.load(source.path);
      const now = own?.text ?? (loaded && !('refusal' in loaded) ? loaded.saved : undefined);
      if (now?.text !== text.text || (isStale && !own?.isStale)) return false;
    }
    return true;
  }

  /** From now on a site may be in a text that only `other` has loaded. `kept` are those that it must read as this file does. */
  share(other: Originals, kept: readonly Original[]): void {
    this.shared.add(other);
    for (const original of this.all) {
      if (original.source.library) continue;
      const asSaved = { ...original, isNamed: false, isStale: false };
      getOrCreate(other.byPath, original.source.path, () =>
        kept.includes(original) ? original : asSaved,
      );
    }
  }

  /** Takes in the files that a generated file's locators name. */
  async learn(file: GeneratedFile): Promise<void> {
    if (this.verdicts.has(file)) return;
    const verdicts = await this.host.resolver.sourceVerdicts(file);
    this.verdicts.set(file, verdicts);
    for (const verdict of verdicts) {
      for (const match of verdict && (verdict.isShared || verdict.matches.length === 1)
        ? verdict.matches
        : []) {
        const original = originalOf(match, verdict?.isShared === true);
        const known = this.byPath.get(match.source.path);
        // Links may have been made in another text of it already.
        const shared = known ? undefined : this.at(match.source.path);
        if (shared && shared.text.text !== original?.text.text) await this.load(match.source.path);
        else if (original && (!known || (known.isStale && known.text === original.text)))
          this.byPath.set(match.source.path, original);
      }
    }
  }

  async load(path: string): Promise<Original | undefined> {
    if (this.byPath.has(path)) return this.byPath.get(path);
    this.unnamed.add(path);
    const source = await this.host.sources.load(path);
    if ('refusal' in source || !source.saved) return undefined;
    const original = {
      source,
      text: source.saved,
      origin: 'before the unsaved edits',
      isStale: false,
      isNamed: false,
    };
    return getOrCreate(this.byPath, path, () => original);
  }

  /** Looks at the files again. False if what was linked to these texts no longer holds. */
  async renew(): Promise<boolean> {
    const fresh = new Originals(this.host);
    const [own, ...twins] = this.verdicts.keys();
    for (const file of [own, ...twins]) await fresh.learn(file);
    for (const path of this.unnamed) await fresh.load(path);
    const isSame = (old: Original): boolean => {
      const now = fresh.byPath.get(old.source.path);
      return now?.text.text === old.text.text && now.isStale === old.isStale;
    };
    const meaningOf = (verdicts: readonly (Verdict | undefined)[] = []): string =>
      verdicts
        .map((verdict) =>
          verdict?.matches.map(({ source, compiler }) => compiler + source.path).join(),
        )
        .join('\n');
    const meansSame = ([file, verdicts]: [
      GeneratedFile,
      readonly (Verdict | undefined)[],
    ]): boolean => meaningOf(verdicts) === meaningOf(fresh.verdicts.get(file));
    if (
      fresh.byPath.size !== this.byPath.size ||
      ![...this.all].every(isSame) ||
      ![...this.verdicts].every(meansSame)
    )
      return false;
    for (const other of this.shared) {
      if (!(await fresh.agreesWith(other))) return false;
      await other.renewSources();
    }
    for (const [path, original] of fresh.byPath) this.byPath.set(path, original);
    return true;
  }

  /** A source is replaced with each edit, and links are carried to the latest. */
  async renewSources(): Promise<void> {
    for (const [path, original] of this.byPath) {
      const source = await this.host.sources.load(path);
      if (!('refusal' in source) && source !== original.source)
        this.byPath.set(path, { ...original, source });
    }
  }

  /** Where a locator surely points. */
  siteOf(file: GeneratedFile, locator: Locator): Site | undefined {
    const verdict = this.verdicts.get(file)?.[file.pathId(locator.path) ?? -1];
    if (!verdict) return undefined;
    const hint = verdict.isShared ? file.table.hint(file.positionOf(locator) ?? 0) : 0;
    const [match, rival] = matchesFor(verdict, locator, hint);
    const original = match && !rival ? this.byPath.get(match.source.path) : undefined;
    // A `.fir` may name a file that was first loaded by name, and fit another text of it.
    if (
      !original ||
      original.isStale ||
      original.text.text !== originalOf(match, verdict.isShared === true)?.text.text
    )
      return undefined;
    if (!lands(match, locator)) return undefined;
    const character = characterOf(original.text, locator, match.compiler);
    return pointAt(match.source.path, original.text.offsetOf(locator.line - 1, character));
  }

  /** Whether a written path is a library's, with or without its sources jar. */
  namesLibrary(file: GeneratedFile, path: string): boolean {
    const verdict = this.verdicts.get(file)?.[file.pathId(path) ?? -1];
    const [match] = verdict?.matches ?? [];
    return (
      isChiselPath(path) ||
      (match ? match.source.library !== undefined : verdict?.problem?.().kind === 'library')
    );
  }

  /** Not in a library, and not in a file that is missing or has changed. */
  isUsers({ path }: Site): boolean {
    return path !== '' && this.byPath.get(path)?.source.library === undefined;
  }
}

export function originalOf(
  { source, baseline, fit }: Match,
  isShared: boolean,
): Original | undefined {
  const isStale = !fit.holds && !isShared;
  const text = baseline?.text ?? (isStale ? source.saved : undefined) ?? source.text;
  if (!(text instanceof SourceText) || !text.isScala) return undefined;
  return {
    source,
    text,
    origin: baseline?.origin ?? 'before the unsaved edits',
    isStale,
    isNamed: true,
  };
}

export function scalaFileOf({ source, text }: Pick<Original, 'source' | 'text'>): ScalaFile {
  const known = scanned.get(text);
  if (known?.path === source.path) return known;
  const file = { path: source.path, ...contentsOf(blankScalaCommentsAndStrings(text.text)) };
  scanned.set(text, file);
  return file;
}

/** Where a place in an original is today. */
export function today(original: Original, offset: number): Target {
  const { source, text, isStale } = original;
  const { line, character } = text.positionAt(offset);
  const isEdited = source.text instanceof SourceText && source.text.text !== text.text;
  const target: Target =
    isEdited && source.text instanceof SourceText
      ? carried(source, source.text, original, line, character)
      : { source, line, character, freshness: 'current' };
  const note =
    'The file has changed since the HDL was generated, so this may not be the line. Generate it again.';
  return isStale && target.freshness !== 'stale' ? { ...target, freshness: 'stale', note } : target;
}
