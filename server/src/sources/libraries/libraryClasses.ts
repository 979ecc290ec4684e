import type { Generator } from '../../hdl/generators';
import type { GeneratedFile } from '../../index/generatedFile';
import type { Target } from '../placing/placement';
import { SourceText } from '../texts/sourceText';
import type { Build } from './buildFiles';
import { CHISEL, libraryOfJar, SPINAL } from './knownLibraries';
import type { Libraries } from './libraries';
import { Versions } from './versions';

/** Where a class of the generator's own library is defined, in the likeliest sources jar. */
export async function libraryClass(
  libraries: Libraries,
  build: Build,
  file: GeneratedFile,
  generator: Generator | undefined,
  className: string,
): Promise<Target | undefined> {
  const library = generator === 'spinal' ? SPINAL : CHISEL;
  const versions = new Versions(build, file);
  const found: Target[] = [];
  for (const jar of libraries.jarsFor(build)) {
    if (libraryOfJar(jar.file) !== library || versions.doubts(jar.file)) continue;
    for (const name of new Set([`${className}.scala`, ...library.files])) {
      for (const source of await jar.sourcesNamed(name)) {
        const { text } = source;
        const heads =
          text instanceof SourceText ? [...text.text.matchAll(/^(?:case )?class ([\w$]+)/gm)] : [];
        const head = heads.find(([, defined]) => defined === className);
        if (!head || !(text instanceof SourceText)) continue;
        const position = text.positionAt(head.index + head[0].length - className.length);
        found.push({ source, ...position, freshness: 'current' });
      }
    }
  }
  return versions.prefer(found)[0];
}
