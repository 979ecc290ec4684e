import type { Site } from '../../hdl/design';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Locator } from '../../locators/parseLine';
import { uniqueBy } from '../../support/collections';
import type { Answer, Role } from '../lines/answer';

/** A place in the Scala that a generated line comes from. */
export interface Link {
  readonly role: Role;
  readonly isBest: boolean;
  /** The statement, in its file's original. Its path is empty where the `.fir`'s locator leads nowhere sure. */
  readonly site: Site;
  /** The locator in the `.fir` that gave it; without one, the names in the Scala did. */
  readonly firrtl?: {
    readonly file: GeneratedFile;
    readonly line: number;
    readonly locator: Locator;
  };
}

export interface LineLinks extends Pick<Answer, 'lacks' | 'isContradicted'> {
  /** The best first. */
  readonly links: readonly Link[];
}

export const NO_LINKS: LineLinks = { links: [] };
const MOST_BEST = 64;

export function linksFrom(
  answer: Answer,
  places: (site: Site) => Pick<Link, 'site' | 'firrtl'>[] = (site) => [{ site }],
): LineLinks {
  const { best, role, related = [], lacks, isContradicted } = answer;
  const all = [
    ...[...new Set(best)].slice(0, MOST_BEST).map((site) => ({ site, role, isBest: true })),
    ...related.map((one) => ({ ...one, isBest: false })),
  ];
  const links = all.flatMap(({ site, role: own, isBest }) =>
    places(site).map((place) => ({ role: own, isBest, ...place })),
  );
  return { links: distinct(links), lacks, isContradicted };
}

export function distinct(links: readonly Link[]): Link[] {
  if (links.length < 2) return [...links];
  const keyOf = ({ site, firrtl }: Link): string =>
    site.path ? `${site.at} ${site.path}` : `${firrtl?.locator.line} ${firrtl?.locator.path}`;
  return uniqueBy(
    links.toSorted((a, b) => Number(b.isBest) - Number(a.isBest)),
    keyOf,
  );
}

export const bestAmong = ({ links }: LineLinks): Link[] => links.filter(({ isBest }) => isBest);
export const demoted = (link: Link): Link => ({ ...link, isBest: false });
export const isSamePlace = ({ site: a }: Link, { site: b }: Link): boolean =>
  a.at === b.at && a.path === b.path;
