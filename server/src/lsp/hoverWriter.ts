import { basename } from 'node:path';
import { extensionOf, languageOf } from '../locators/fileKinds';
import { formatLocator } from '../locators/parseLine';
import type { Origin, RankedOrigin } from '../queries/origin';
import { explainRoute, routeSentence, type LineSource } from '../queries/sourceOf';
import type { Target } from '../sources/placing/placement';
import type { Source } from '../sources/texts/source';
import { formatNumber, shorten } from '../support/wording';
import { locationsIn, targetLocation } from './locations';
import { Markdown } from './markdown';
import { displaySource, excerpt, joinRemarks, ROLE_NAMES } from './places';
import { previewOf } from './preview';
import type { Session } from './session';

const MOST_ENTRIES = 8;
export const MOST_CANDIDATES = 3;

/** Words origins for a hover or a tooltip. */
export class HoverWriter {
  readonly markdown: Markdown;

  constructor(private readonly session: Session) {
    this.markdown = new Markdown(session.takesPlainTextOnly);
  }

  entry(origin: Origin): void {
    const { markdown } = this;
    const { status, targets, dictatedBy } = origin.resolution;
    if (status === 'missing') return this.missing(origin);
    if (status === 'ambiguous') {
      markdown
        .strong(`${targets.length} files of this name fit.`)
        .text(' Jump to Source remembers which you pick.')
        .paragraph();
    }
    for (const target of targets.slice(0, MOST_CANDIDATES)) this.target(target);
    this.more(targets.length - MOST_CANDIDATES);
    if (dictatedBy === 'choice') {
      markdown
        .text('You picked this file. ')
        .commandLink('Forget that…', 'hdlLocator.forgetChoice')
        .paragraph();
    }
  }

  carriedOn(origin: Origin): void {
    this.markdown.rule().text('That line comes from:').paragraph();
    this.entry(origin);
  }

  /** One of a line's sources, with how it was reached. */
  inferred(source: LineSource, origin: RankedOrigin): Markdown {
    this.entry(origin);
    return this.markdown.text(
      [routeSentence(source, origin), source.doubt].filter(Boolean).join(' '),
    );
  }

  /** `written` counts the entries of the comment, which may be more than were read. */
  list(source: LineSource, written = 0): Markdown {
    const { markdown } = this;
    const { origins, doubt } = source;
    if (origins.length === 1) return this.inferred(source, origins[0]);
    if (doubt) markdown.text(doubt).paragraph();
    for (const origin of origins.slice(0, MOST_ENTRIES)) {
      const { locator, resolution, role } = origin;
      const [target] = resolution.targets;
      if (!target) {
        markdown
          .text(
            `${shorten(formatLocator(locator), 120)} · ${shorten(resolution.problem?.reason ?? '', 200)}`,
          )
          .paragraph();
        continue;
      }
      const remarks = joinRemarks(
        ROLE_NAMES[role],
        explainRoute(source, origin),
        resolution.status === 'ambiguous'
          ? `one of ${resolution.targets.length} files that fit`
          : undefined,
        target.freshness === 'moved' ? `moved from line ${locator.line}` : undefined,
        target.freshness === 'stale' ? 'changed since this was generated' : undefined,
      );
      this.link(target, basename(target.source.path)).text(remarks && ` · ${remarks}`);
      markdown.code(this.languageOf(target.source), [
        excerpt(target.source.text.line(target.line)),
      ]);
    }
    this.more(Math.max(written, origins.length) - MOST_ENTRIES);
    return markdown;
  }

  private target(target: Target): void {
    const { markdown } = this;
    const { source, freshness, note, oldText } = target;
    const language = this.languageOf(source);
    this.link(target, basename(source.path))
      .text(` · ${displaySource(this.session, source)}`)
      .paragraph();
    if (freshness === 'stale') markdown.strong('Out of date.').text(' ');
    if (note) markdown.text(note);
    if (oldText !== undefined)
      markdown
        .text(' It was:')
        .code(language, [excerpt(oldText)])
        .text('Now:');
    markdown.code(language, previewOf(target));
  }

  private missing({ file, line, locator, resolution: { problem, guesses } }: Origin): void {
    const { markdown } = this;
    if (problem?.kind !== 'not-a-file') markdown.strong('Not found.').text(' ');
    markdown.text(problem?.reason ?? '').paragraph();
    for (const guess of guesses.slice(0, MOST_CANDIDATES)) {
      markdown.text('A guess: ');
      this.link(guess, displaySource(this.session, guess.source)).paragraph();
    }
    if (!problem?.fix) return;
    markdown.text(problem.fix).paragraph();
    if (problem.command) markdown.code('sh', [problem.command]);
    const setting = problem.command ? 'hdlLocator.libraryJars' : 'hdlLocator.sourceRoots';
    if (!this.session.extension) return;
    if (problem.kind === 'library') {
      const asked = locationsIn(this.session, file)(line, locator);
      markdown
        .commandLink('Go to your own line', 'hdlLocator.jumpToSource', {
          uri: asked.uri,
          line: asked.range.start.line,
        })
        .text(' · ');
    }
    markdown.commandLink(`Open ${setting}`, 'workbench.action.openSettings', setting);
    if (locator.path !== '')
      markdown.text(' · ').commandLink('Locate file…', 'hdlLocator.locateFile', locator.path);
    markdown.paragraph();
  }

  private link(target: Target, name: string): Markdown {
    const location = targetLocation(this.session, target);
    const { uri, range } = location;
    const label = `${name}:${target.line + 1}:${target.character + 1}`;
    // VS Code strips from hovers the links of schemes that it does not know.
    if (uri.startsWith('hdl-locator'))
      return this.markdown.commandLink(label, 'hdlLocator.openLocation', location);
    return this.markdown.link(
      label,
      `${uri}#L${range.start.line + 1},${range.start.character + 1}`,
    );
  }

  private more(count: number): void {
    if (count > 0) this.markdown.text(`and ${formatNumber(count)} more`).paragraph();
  }

  private languageOf({ path, text }: Source): string {
    if (text.isScala) return this.session.extension?.scalaLanguage ?? 'scala';
    return languageOf(path) ?? (extensionOf(path) === 'py' ? 'python' : 'plaintext');
  }
}
