import { MarkupKind, type MarkupContent } from 'vscode-languageserver';
import { printable } from '../support/wording';

/** Markup, and the spellings that renderers turn into links by themselves. */
const ACTIVE =
  /[\\`*[\]<>&~|!#$@]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])|:(?=\/\/)|(?<=command|mailto|xmpp):|(?<=www)\./gi;

function escape(text: string): string {
  return printable(text).replace(ACTIVE, '\\$&');
}

/** The only way that hovers are written: whatever a user's file holds stays plain text. */
export class Markdown {
  private readonly blocks: string[] = [];
  private line = '';

  /** `isPlain` is for a client that would show the markup as it is. */
  constructor(private readonly isPlain = false) {}

  get content(): MarkupContent {
    return {
      kind: this.isPlain ? MarkupKind.PlainText : MarkupKind.Markdown,
      value: this.toString(),
    };
  }

  text(text: string): this {
    if (this.isPlain) return this.plain(text);
    // At the start of a line, these would begin a list or a heading.
    this.line +=
      this.line === ''
        ? escape(text.trimStart()).replace(/^[-+=]|(?<=^\d+)[.)]/, '\\$&')
        : escape(text);
    return this;
  }

  strong(text: string): this {
    if (this.isPlain) return this.plain(text);
    this.line += `**${escape(text)}**`;
    return this;
  }

  link(label: string, uri: string): this {
    if (this.isPlain) return this.plain(label);
    const target = uri.replace(
      /[\s()<>\\]/g,
      (character) => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
    );
    this.line += `[${escape(label)}](${target})`;
    return this;
  }

  commandLink(label: string, command: string, ...args: unknown[]): this {
    return this.link(label, `command:${command}?${encodeURIComponent(JSON.stringify(args))}`);
  }

  code(language: string, lines: readonly string[]): this {
    const content = lines.map(printable).join('\n');
    const longestRun = (content.match(/`+/g) ?? []).reduce(
      (most, run) => Math.max(most, run.length),
      2,
    );
    const fence = '`'.repeat(longestRun + 1);
    this.paragraph().blocks.push(
      this.isPlain ? content : `${fence}${language}\n${content}\n${fence}`,
    );
    return this;
  }

  rule(): this {
    this.paragraph().blocks.push('---');
    return this;
  }

  paragraph(): this {
    if (this.line !== '') this.blocks.push(this.line);
    this.line = '';
    return this;
  }

  toString(): string {
    return this.paragraph().blocks.join('\n\n');
  }

  private plain(text: string): this {
    this.line += printable(text);
    return this;
  }
}
