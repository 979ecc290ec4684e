import { basename } from 'node:path';
import { URI } from 'vscode-uri';
import type { JarEntry } from '../sources/texts/source';
import { LIBRARY_SCHEME } from './customProtocol';

/** The path is what a tab and its breadcrumbs show; the query is where the jar lies. */
export function libraryUri({ jar, name }: JarEntry): string {
  return URI.from({
    scheme: LIBRARY_SCHEME,
    path: `/${basename(jar.path)}/${name}`,
    query: jar.path,
  }).toString();
}

export function parseLibraryUri(uri: URI): { jarPath: string; name: string } {
  return { jarPath: uri.query, name: uri.path.split('/').slice(2).join('/') };
}

export function libraryIdOf(uri: URI): string {
  const { jarPath, name } = parseLibraryUri(uri);
  return `${jarPath}!/${name}`;
}
