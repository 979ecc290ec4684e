import { dirname } from 'node:path';
import type { GeneratedFile } from '../../index/generatedFile';
import type { GeneratedFiles } from '../../index/generatedFiles';
import type { Module } from '../../index/locatorTable';
import { isHdlPath } from '../../locators/fileKinds';
import type { SearchArea } from '../../sources/finding/searchArea';
import { getOrCreate } from '../../support/collections';
import { ancestorsOf, statOf } from '../../support/paths';
import { classNamesFor } from '../classes/classNames';

/** Chipyard keeps the `.fir` one folder up, and Chisel 7 its assertions two down. */
const FOLDERS_UP = 3;
/** A larger `.fir` is used once the index has read it: a jump must not wait for that. */
const LARGEST_AWAITED_BYTES = 128 * 1024 * 1024;

export interface FirrtlModule {
  readonly file: GeneratedFile;
  readonly module: Module;
}

/** The `.fir` files that a Verilog file may have been made from, the likeliest first. */
export async function firrtlFilesNear(
  file: GeneratedFile,
  area: SearchArea,
  generated: GeneratedFiles,
): Promise<GeneratedFile[]> {
  const stem = (path: string): string => path.replace(/\.\w+$/, '');
  // The Scala compiler's `.lo.fir` has lost the `when`s.
  const rankOf = (path: string): number =>
    Number(stem(path) === stem(file.path)) - Number(/\.(?:lo|mid)\.fir$/.test(path));
  const paths = ancestorsOf(dirname(file.path))
    .slice(0, FOLDERS_UP)
    .flatMap((folder) => area.firrtlIn(folder).toSorted((a, b) => rankOf(b) - rankOf(a)));
  const files: GeneratedFile[] = [];
  for (const path of paths) {
    const isQuick =
      generated.isCurrentOnDisk(path) || (statOf(path)?.size ?? 0) <= LARGEST_AWAITED_BYTES;
    const firrtl = isQuick ? await generated.find(path) : undefined;
    if (firrtl) files.push(firrtl);
  }
  return files;
}

/** The same module in a `.fir` of the same build: one that has every position that the module has. */
export function firrtlTwinOf(
  file: GeneratedFile,
  module: Module,
  near: readonly GeneratedFile[],
): FirrtlModule | undefined {
  const header = file.parse(module.first).locators;
  for (const firrtl of near) {
    const hasSameHeader = (twin?: Module): boolean =>
      twin !== undefined &&
      firrtl
        .parse(twin.first)
        .locators.some((one) =>
          header.some(({ line, path }) => line === one.line && path === one.path),
        );
    // Chipyard adds to the names of some modules.
    const twin =
      firrtl.moduleNamed(module.name) ??
      classNamesFor(module.name)
        .map((name) => firrtl.moduleNamed(name))
        .find(hasSameHeader);
    const isOfModule = (position: number): boolean =>
      file.someLinesOf(position, module.first, module.last + 1, 1).length > 0;
    if (twin && !positionsLacking(file, firrtl).some(isOfModule))
      return { file: firrtl, module: twin };
  }
  return undefined;
}

const lacking = new WeakMap<GeneratedFile, WeakMap<GeneratedFile, number[]>>();

function positionsLacking(file: GeneratedFile, firrtl: GeneratedFile): number[] {
  return getOrCreate(
    getOrCreate(lacking, file, () => new WeakMap<GeneratedFile, number[]>()),
    firrtl,
    () => {
      const { table } = file;
      const positions: number[] = [];
      file.paths.forEach((path, id) => {
        if (isHdlPath(path) || path[0] === '<') return;
        const twinId = firrtl.pathId(path);
        for (
          let position = table.firstPosition(id);
          position < table.firstPosition(id + 1);
          position++
        ) {
          if (
            twinId === undefined ||
            firrtl.table.find(twinId, table.position(position)) === undefined
          )
            positions.push(position);
        }
      });
      return positions;
    },
  );
}
