import { pathToFileURL } from 'node:url';
import { formatLocator } from '../locators/parseLine';
import type { Origin, RankedOrigin } from '../queries/origin';
import { bestOf, explainRoute, routeSentence, type LineSource } from '../queries/sourceOf';
import type { Placed } from '../queries/timing/placer';
import { jarLabel } from '../sources/libraries/jar';
import type { Target } from '../sources/placing/placement';
import { shortPath } from '../support/paths';
import { printable, shorten } from '../support/wording';
import type { Workspace } from '../workspace';
import { toJson, withFlags } from './output';

const LONGEST_PRINTED_TEXT = 400;

/** Prints origins as JSON records or as `path:line:column: text`. */
export class Records {
  private readonly here = process.cwd();
  private readonly spellings = new Map<string, { uri: string; short: string }>();

  constructor(
    private readonly workspace: Workspace,
    readonly asJson = false,
  ) {}

  /** `extra` goes into a JSON record, and `remarks` after a line of text. */
  of(origin: Origin, extra: object = {}, remarks: readonly (string | undefined)[] = []): string[] {
    return this.asJson ? [this.json(origin, extra)] : this.text(origin, remarks);
  }

  /** One of a generated line's sources. */
  ofLine(source: LineSource, origin: RankedOrigin, extra: object = {}): string[] {
    const { role, rank, lacks } = origin;
    const isBest = rank === source.origins[0].rank;
    const choice = (isBest && bestOf(source).length > 1) || undefined;
    const doubt = isBest ? source.doubt : undefined;
    const route = explainRoute(source, origin);
    const fields = {
      ...extra,
      role,
      basis: source.basis,
      choice,
      doubt: doubt ?? (lacks && routeSentence(source, origin)),
    };
    return this.of(origin, fields, [route, choice && 'one of several that fit', doubt]);
  }

  text({ locator, resolution }: Origin, remarks: readonly (string | undefined)[] = []): string[] {
    const { status, targets, guesses, problem } = resolution;
    if (status === 'missing') {
      const guess = guesses[0] && `Perhaps ${this.placeOf(guesses[0])}.`;
      const why = [
        problem?.reason,
        guess,
        problem?.command ? `To fetch it: ${problem.command}` : withFlags(problem?.fix ?? ''),
      ];
      return [
        printable(
          `${formatLocator(locator)}: not found${inBrackets(remarks)}. ${why.filter(Boolean).join(' ')}`,
        ),
      ];
    }
    return targets.map((target) => {
      const doubts = [
        status === 'ambiguous' ? 'one of several files of this name' : undefined,
        target.freshness === 'moved' ? `moved from line ${locator.line}` : undefined,
        target.freshness === 'stale' ? outOfDate(target) : undefined,
      ];
      return this.line(this.placeOf(target), target.source.text.line(target.line), [
        ...remarks,
        ...doubts,
      ]);
    });
  }

  /** An end of a timing path, or a stop on it. */
  placed({ origins, remark }: Placed, name?: string): string[] {
    return origins.flatMap((origin) => this.text(origin, [name, remark]));
  }

  line(place: string, text: string, remarks: readonly (string | undefined)[] = []): string {
    return printable(
      `${place}: ${shorten(text.trim(), LONGEST_PRINTED_TEXT)}${inBrackets(remarks)}`,
    );
  }

  place(path: string, line: number, character: number): string {
    return `${this.spell(path).short}:${line + 1}:${character + 1}`;
  }

  private placeOf({ source, line, character }: Target): string {
    this.workspace.libraries.extract(source);
    return this.place(source.path, line, character);
  }

  private json({ file, line, locator, resolution, via }: Origin, extra: object): string {
    const { status, freshness, targets, guesses, problem } = resolution;
    return toJson({
      generated: { path: file.path, line: line + 1, column: locator.start + 1 },
      written: { path: locator.path, line: locator.line, column: locator.column },
      status,
      freshness,
      targets: targets.map((target) => this.jsonTarget(target)),
      guesses: guesses.length > 0 ? guesses.map((target) => this.jsonTarget(target)) : undefined,
      reason: problem?.reason ?? targets[0]?.note,
      fix: problem?.fix && [problem.fix, problem.command].filter(Boolean).join(' '),
      via,
      ...extra,
    });
  }

  jsonTarget({ source, line, character, oldText }: Target): object {
    this.workspace.libraries.extract(source);
    return {
      uri: this.spell(source.path).uri,
      line: line + 1,
      column: character + 1,
      text: source.text.line(line),
      oldText,
      library: source.library && jarLabel(source.library.jar),
    };
  }

  private spell(path: string): { uri: string; short: string } {
    let spelling = this.spellings.get(path);
    if (!spelling) {
      spelling = { uri: pathToFileURL(path).href, short: shortPath(this.here, path) };
      this.spellings.set(path, spelling);
    }
    return spelling;
  }
}

function outOfDate({ note, oldText }: Target): string {
  const was = oldText ? ` It was: ${shorten(oldText.trim(), LONGEST_PRINTED_TEXT)}` : '';
  return `out of date, generate it again: ${note}${was}`;
}

function inBrackets(remarks: readonly (string | undefined)[]): string {
  const given = remarks.filter(Boolean);
  return given.length > 0 ? `  [${given.join('; ')}]` : '';
}
