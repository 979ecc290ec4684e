import {
  Range,
  SymbolKind,
  type DocumentSymbol,
  type FoldingRange,
  type SymbolInformation,
} from 'vscode-languageserver';
import { firrtlStructure, type FirrtlNode } from '../hdl/skimming/firrtlStructure';
import type { Lines } from '../hdl/lines';
import { moduleViewOf, parseModuleUri } from './moduleViews';
import type { Session } from './session';

/** In a larger file the outline lists only the modules, which the table already has. */
const MOST_OUTLINED_LINES = 60_000;

const KINDS: Record<string, SymbolKind | undefined> = {
  circuit: SymbolKind.Package,
  module: SymbolKind.Module,
  extmodule: SymbolKind.Module,
  intmodule: SymbolKind.Module,
  class: SymbolKind.Class,
  extclass: SymbolKind.Class,
  layer: SymbolKind.Namespace,
  type: SymbolKind.TypeParameter,
  input: SymbolKind.Interface,
  output: SymbolKind.Interface,
  reg: SymbolKind.Field,
  regreset: SymbolKind.Field,
  inst: SymbolKind.Object,
  mem: SymbolKind.Array,
  cmem: SymbolKind.Array,
  smem: SymbolKind.Array,
};

export function serveOutline(session: Session): void {
  const { connection, capabilities } = session;
  connection.onDocumentSymbol(({ textDocument: { uri } }) =>
    session.quietly(async () => {
      const found = await structureOf(session, uri);
      if (!found) return null;
      const symbols = symbolsOf(found.nodes, found.lines);
      const isHierarchical =
        capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport;
      return isHierarchical ? symbols : flatten(symbols, uri);
    }),
  );
  connection.onFoldingRanges(({ textDocument: { uri } }) =>
    session.quietly(async () => {
      const found = await structureOf(session, uri);
      return found && foldsOf(found.nodes);
    }),
  );
}

async function structureOf(
  session: Session,
  uri: string,
): Promise<{ nodes: FirrtlNode[]; lines: Lines } | null> {
  if (!session.isGenerated(uri)) return null;
  const { file } = await session.viewOf(uri);
  if (file.language !== 'firrtl') return null;
  const address = parseModuleUri(uri);
  const { first, last } = address
    ? moduleViewOf(file, address)
    : { first: 0, last: file.lineCount - 1 };
  const lines = {
    lineCount: last - first + 1,
    line: (index: number): string => file.line(first + index),
  };
  const nodes =
    lines.lineCount <= MOST_OUTLINED_LINES
      ? firrtlStructure(lines)
      : file.modules().map((module) => ({ ...module, keyword: 'module', children: [] }));
  return { nodes, lines };
}

function symbolsOf(nodes: readonly FirrtlNode[], lines: Lines): DocumentSymbol[] {
  return nodes.flatMap(({ name, keyword, first, last, children }) => {
    const inner = symbolsOf(children, lines);
    // Chisel's temporaries would bury the names that the user wrote.
    if (name === '' || (keyword === 'node' && name.startsWith('_'))) return inner;
    const text = lines.line(first);
    const start = Math.max(0, text.indexOf(name, text.indexOf(keyword) + keyword.length));
    return {
      name,
      detail: keyword,
      kind: KINDS[keyword] ?? SymbolKind.Variable,
      range: Range.create(first, 0, last, lines.line(last).length),
      selectionRange: Range.create(first, start, first, Math.min(text.length, start + name.length)),
      children: inner,
    };
  });
}

function flatten(
  symbols: readonly DocumentSymbol[],
  uri: string,
  containerName?: string,
): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flatten(children, uri, name),
  ]);
}

function foldsOf(nodes: readonly FirrtlNode[]): FoldingRange[] {
  return nodes.flatMap(({ first, last, children }) =>
    last > first ? [{ startLine: first, endLine: last }, ...foldsOf(children)] : [],
  );
}
