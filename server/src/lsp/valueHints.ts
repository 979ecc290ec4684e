import type { Hover, InlayHint, MarkupContent, Range } from 'vscode-languageserver';
import type { Named, Shown } from '../queries/values/shown';
import { opensBundle } from '../queries/values/scalaText';
import { count, printable, shorten } from '../support/wording';
import type { DocumentPosition } from './customProtocol';
import { Markdown } from './markdown';
import type { Session } from './session';
import type { WaveView } from './waveView';

export const MOST_VALUE_LINES = 400;
const MOST_HINTED_NAMES = 4;
const MOST_HINTED_LEAVES = 3;
const MOST_HOVERED_LEAVES = 64;
const LONGEST_NAME = 14;
const LONGEST_VALUE = 20;

/** `count = 7` is recorded, and `step = 4*` recomputed. A long name keeps its last two parts, since the line has all of it. */
function equation({ text, basis }: Shown, name: string): string {
  const short = name.length > LONGEST_NAME ? name.split('.').slice(-2).join('.') : name;
  return `${short} = ${shorten(text, LONGEST_VALUE)}${basis === 'recomputed' ? '*' : ''}`;
}

function labelOf({ name, leaves }: Named): string {
  if (leaves.length === 1) return equation(leaves[0], leaves[0].name);
  if (leaves.length > MOST_HINTED_LEAVES) return `${name} {…}`;
  const fields = leaves.map((leaf) =>
    equation(leaf, leaf.name.slice(name.length).replace(/^\./, '')),
  );
  return `${name} {${fields.join(', ')}}`;
}

function unfolded(session: Session, leaves: readonly Shown[], where: string): MarkupContent {
  const shown = leaves.slice(0, MOST_HOVERED_LEAVES);
  const width = Math.max(...shown.map(({ name }) => name.length));
  const rows = shown.map(({ name, text, value, basis, reason }) => {
    const number =
      value !== null && value !== text && !/^(?:true|false)$/.test(text) ? ` (${value})` : '';
    const remark = {
      recorded: 'recorded',
      recomputed: 'recomputed from the .fir',
      unknown: `unknown: ${reason}`,
    }[basis];
    return `${name.padEnd(width)} = ${text}${number}  // ${remark}`;
  });
  const more =
    leaves.length > shown.length
      ? `And ${count(leaves.length - shown.length, 'more field')}. `
      : '';
  return new Markdown(session.takesPlainTextOnly)
    .code(session.extension?.scalaLanguage ?? 'scala', rows)
    .text(`${more}${where}`).content;
}

export async function valueHints(
  session: Session,
  view: WaveView,
  uri: string,
  { start, end }: Range,
): Promise<InlayHint[]> {
  const range = { first: start.line, last: Math.min(end.line, start.line + MOST_VALUE_LINES) };
  const { lines } = await view.valuesOn(uri, range);
  const source = await session.workspace.sources.load(session.pathOf(uri));
  if (!source || !('text' in source)) return [];
  return lines.flatMap(({ line, names, instance }): InlayHint[] => {
    // A Bundle's fields have lines of their own.
    const hinted = opensBundle(source.text, line) ? [] : names.filter(({ isClock }) => !isClock);
    const label = hinted.slice(0, MOST_HINTED_NAMES).map((named, at) => ({
      value: printable(`${at > 0 ? ', ' : ''}${labelOf(named)}`),
      tooltip: unfolded(session, named.leaves, `In ${instance}`),
    }));
    if (hinted.length > label.length) {
      const rest = hinted.slice(label.length).flatMap(({ leaves }) => leaves);
      label.push({ value: ', …', tooltip: unfolded(session, rest, `In ${instance}`) });
    }
    const position = { line, character: source.text.line(line).trimEnd().length };
    return label.length > 0 ? [{ position, label, paddingLeft: true }] : [];
  });
}

export async function valueHover(
  session: Session,
  view: WaveView,
  at: DocumentPosition,
): Promise<Hover | null> {
  const leaves = (await view.namesAt(at)).under.flatMap((named) => named.leaves);
  if (leaves.length === 0) return null;
  const time = (await view.recording()).describe(view.time);
  const signal = leaves.length === 1 ? leaves[0].signal : leaves[0].signal.replace(/\.[^.]*$/, '');
  return { contents: unfolded(session, leaves, `${signal} at ${time}`) };
}
