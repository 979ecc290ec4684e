import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { splitLines } from '../hdl/lines';
import { readSettings, type Settings } from '../settings';
import { namesIn } from '../support/cacheFolder';
import { decodeText } from '../support/encoding';
import { reasonOf } from '../support/errors';
import { ancestorsOf, isInside, statOf } from '../support/paths';
import { warn } from './output';

/**
 * The `hdlLocator.pathMappings` of the VS Code workspaces at the roots, and between them and `here`.
 * The nearest wins.
 */
export function editorMappings(here: string, roots: readonly string[]): Record<string, string> {
  const between = ancestorsOf(here).filter((folder) =>
    roots.some((root) => isInside(root, folder)),
  );
  const folders = [...new Set([...between, ...roots])].reverse();
  return Object.assign(
    {},
    ...folders.flatMap((folder) => settingsFilesIn(folder).map((path) => mappingsIn(path, folder))),
  );
}

function settingsFilesIn(folder: string): string[] {
  const workspaces = namesIn(folder).filter((name) => name.endsWith('.code-workspace'));
  return [...workspaces, '.vscode/settings.json']
    .map((name) => join(folder, name))
    .filter((path) => statOf(path)?.isFile());
}

function mappingsIn(path: string, folder: string): Settings['pathMappings'] {
  const complain = (reason: string): void => warn(`${path}: ${reason}`);
  try {
    const text = decodeText(readFileSync(path));
    if (!text.includes('hdlLocator')) return {};
    const errors: ParseError[] = [];
    const content = parse(text, errors, { allowTrailingComma: true });
    if (errors.length > 0)
      complain(
        `${printParseErrorCode(errors[0].error)} on line ${splitLines(text.slice(0, errors[0].offset)).length}`,
      );
    const settings = path.endsWith('.code-workspace') ? content?.settings : content;
    const pathMappings =
      settings?.['hdlLocator.pathMappings'] ?? settings?.hdlLocator?.pathMappings;
    return readSettings({ pathMappings }, [folder], complain).pathMappings;
  } catch (error) {
    complain(reasonOf(error));
    return {};
  }
}
