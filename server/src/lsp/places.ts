import { basename, dirname } from 'node:path';
import { indentOf, withoutComment } from '../hdl/lines';
import type { GeneratedFile } from '../index/generatedFile';
import type { Role } from '../links/lines/answer';
import { sourceLineKey, type Origin } from '../queries/origin';
import {
  bestOf,
  clearlyBest,
  explainRoute,
  routeSentence,
  type LineSource,
} from '../queries/sourceOf';
import { jarLabel } from '../sources/libraries/jar';
import type { Target } from '../sources/placing/placement';
import type { Source } from '../sources/texts/source';
import { uniqueBy } from '../support/collections';
import { isInside } from '../support/paths';
import { printable, shorten } from '../support/wording';
import type { OutdatedNote, Place, Places } from './customProtocol';
import { locationsIn, targetLocation } from './locations';
import type { Session } from './session';

const LONGEST_TEXT = 200;

export const ROLE_NAMES: Record<Role, string | undefined> = {
  statement: undefined,
  condition: 'condition',
  declaration: 'declaration',
  folded: 'merged into this line',
  reader: 'reads it',
  operand: 'declaration',
  library: 'library',
  header: 'class header',
  generated: 'generated',
};

export function excerpt(text: string): string {
  return printable(shorten(text.trim(), LONGEST_TEXT));
}

/** From its workspace folder, which is named when there are several. */
export function displayPath({ workspace: { roots } }: Session, path: string): string {
  const root = roots.find((folder) => isInside(folder, path));
  if (root === undefined) return path;
  return path.slice((roots.length > 1 ? dirname(root) : root).length).replace(/^[\\/]/, '');
}

export function displaySource(session: Session, { library, path }: Source): string {
  return library ? `${library.name} (${jarLabel(library.jar)})` : displayPath(session, path);
}

export function joinRemarks(...remarks: (string | undefined)[]): string {
  return remarks.filter(Boolean).join(' · ');
}

export function outdatedNote({ note = '', oldText }: Target): OutdatedNote {
  return { message: printable(note), oldText: oldText && excerpt(oldText) };
}

function placeOf(session: Session, origin: Origin, target: Target, remark: string): Place {
  const { source, line, freshness, note } = target;
  const { status } = origin.resolution;
  const namesake = {
    found: undefined,
    ambiguous: 'Several files of this name fit. Pick the one that the HDL was generated from.',
    missing: 'A guess: this file has the name, but its lines do not fit the HDL.',
  }[status];
  const choice = {
    folder: dirname(origin.file.path),
    written: origin.choiceKey ?? origin.locator.path,
    target: source.path,
  };
  return {
    location: targetLocation(session, target),
    label: printable(`${basename(source.path)}:${line + 1}`),
    text: excerpt(source.text.line(line)),
    description: printable(
      joinRemarks(
        remark,
        freshness === 'moved' ? `moved from line ${origin.locator.line}` : undefined,
        displaySource(session, source),
      ),
    ),
    doubt: namesake ?? (freshness === 'stale' ? note : undefined),
    outdated: freshness === 'stale' ? outdatedNote(target) : undefined,
    isNamesake: status !== 'found',
    choice: status === 'found' || source.library ? undefined : choice,
  };
}

/** One place for each source line, then the guesses for files that are missing. */
export function sourcePlaces(
  session: Session,
  source: LineSource,
  origins = source.origins,
): Places {
  const lines = uniqueBy(origins, sourceLineKey);
  const places = (['targets', 'guesses'] as const).flatMap((kind) =>
    lines.flatMap((origin) =>
      origin.resolution[kind].map((target) => {
        const remark = joinRemarks(ROLE_NAMES[origin.role], explainRoute(source, origin));
        const place = placeOf(session, origin, target, remark);
        const isBest = origin.rank === lines[0].rank;
        return { ...place, isBest, doubt: place.doubt ?? (isBest ? source.doubt : undefined) };
      }),
    ),
  );
  const [best] = lines;
  const { reason, fix, command } = best?.resolution.problem ?? {};
  const message = best
    ? [reason, fix, command].filter(Boolean).join(' ') ||
      (best.choiceKey && `Several versions of ${best.choiceKey} fit this module.`) ||
      (bestOf({ origins }).length > 1
        ? 'The line comes from several statements.'
        : routeSentence(source, best))
    : (source.absence ??
      'Nothing says where this line comes from: it has no locator, and neither has its module.');
  return {
    places,
    isClear: clearlyBest({ ...source, origins }) !== undefined,
    message: printable([message, source.obstacle].filter(Boolean).join(' ')) || undefined,
  };
}

export function generatedPlace(session: Session, file: GeneratedFile, line: number): Place {
  const text = file.line(line);
  return {
    location: locationsIn(session, file)(line, { start: indentOf(text), end: text.length }),
    label: printable(`${displayPath(session, file.path)}:${line + 1}`),
    text: excerpt(withoutComment(text)),
    description: '',
  };
}

export function partialNote({ workspace: { index } }: Session): string | undefined {
  return index.partial && `Some generated files were not read: ${index.partial}.`;
}
