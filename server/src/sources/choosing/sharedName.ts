import { lastWordOf } from '../../hdl/skimming/nameHints';
import type { WrittenPosition } from '../../locators/parseLine';
import { bestBy } from '../../support/collections';
import { fileNameOf } from '../../support/paths';
import type { Evidence } from '../evidence';
import { Landing, landingOf } from '../fitting/columns';
import { namesLine } from '../fitting/fit';
import { byScore, type Match } from '../fitting/match';
import { libraryOf } from '../libraries/knownLibraries';
import type { Versions } from '../libraries/versions';
import { SourceText } from '../texts/sourceText';

const MOST_FILES = 5;

function claims({ source, compiler }: Match, written: WrittenPosition): boolean {
  return landingOf(source.text, written, compiler) === Landing.Exact;
}

/**
 * One bare name can stand for several files at once: a project's `Counter.scala` and Chisel's.
 * Finds a few of `all` that account for all positions between them. With a library's name, the
 * rest may belong to a library whose sources are not here.
 */
export function filesSharingName(
  evidence: Evidence,
  all: readonly Match[],
  versions: Versions,
): Match[] | undefined {
  const mayBeLibrary = libraryOf(evidence) !== undefined;
  if (all.length < 2 && !mayBeLibrary) return undefined;
  const matches = byScore(
    all.filter(({ source: { library, path }, isCopy }) =>
      library ? versions.vouchesFor(library.jar) : !isCopy && fileNameOf(path) === evidence.path,
    ),
  );
  const files: Match[] = [];
  let left = Array.from({ length: evidence.count }, (_, index) => index);
  const claimedBy = (match: Match): number[] =>
    left.filter((index) => claims(match, evidence.position(index)));
  while (left.length > 0 && files.length < MOST_FILES) {
    const [next] = bestBy(matches, (match) => claimedBy(match).length);
    const claimed = new Set(next ? claimedBy(next) : []);
    if (claimed.size < (files.length === 0 ? 2 : 1)) break;
    if (files.length === 1 && !areForeignTo(files[0], evidence, [...claimed]) && claimed.size < 3)
      break;
    files.push(next);
    left = left.filter((index) => !claimed.has(index));
  }
  if (files.length === 0) return undefined;
  if (left.length === 0) return files.length > 1 ? files : undefined;
  const [own] = files;
  const isWellFounded =
    own.fit.exact >= 3 && own.fit.exact >= evidence.count / 3 && !own.source.library;
  const rest = [...Array(evidence.count).keys()].filter(
    (at) => !claims(own, evidence.position(at)),
  );
  return mayBeLibrary && isWellFounded && areForeignTo(own, evidence, rest) ? [own] : undefined;
}

/** An edit moves a file's names about; positions of another file bring names that it lacks. */
function areForeignTo({ source: { text } }: Match, evidence: Evidence, indices: number[]): boolean {
  if (!(text instanceof SourceText)) return false;
  const foreign = indices.filter((index) => {
    const hint = evidence.hint(index);
    const isFarPastEnd = evidence.position(index).line > text.lineCount * 1.5;
    return isFarPastEnd || (hint !== 0 && !text.hasWord(lastWordOf(hint)));
  });
  const named = indices.filter((index) => evidence.hint(index) !== 0);
  return foreign.length > named.length / 2;
}

/** Which of the files that share a name one position belongs to. */
export function claimants(
  files: readonly Match[],
  written: WrittenPosition,
  hint: number,
): Match[] {
  return bestBy(
    files.filter((match) => claims(match, written)),
    ({ source: { text } }) => Number(text instanceof SourceText && namesLine(text, written, hint)),
  );
}
