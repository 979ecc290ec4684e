import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { buildFolderOf } from '../sources/finding/projectRoot';
import { bestBy, uniqueBy } from '../support/collections';
import {
  commonSuffixLength,
  fileNameOf,
  isInside,
  nearness,
  realPathOf,
  segmentsOf,
  statOf,
} from '../support/paths';
import type { Workspace } from '../workspace';

const MOST_REMEMBERED = 10_000;
const MOST_ENTERED = 256;

export interface ReportedFile {
  readonly path: string;
  /** The report's path has other folders, so this may be another build's file. */
  readonly isElsewhere?: boolean;
}

/** Finds the generated files that a tool's report names: bare, or relative to some other folder. */
export class ReportedFiles {
  /** Verilator names a file once with its folder and once without, so the full one is remembered. */
  private readonly lastByName = new Map<string, ReportedFile>();
  /** The latest first. Under `make -j` they are not left in order. */
  private entered: string[] = [];
  private readonly distrusted = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    /** Where the tool may have run, the likeliest first. */
    private readonly folders: readonly string[],
    private readonly logFolder?: string,
  ) {}

  changeFolder({ folder, isEntered }: { folder: string; isEntered: boolean }): void {
    const at = this.entered.indexOf(folder);
    if (isEntered) this.entered = [folder, ...this.entered.slice(0, MOST_ENTERED)];
    else if (at >= 0) this.entered.splice(at, 1);
    this.lastByName.clear();
  }

  /** The log has shown that this is not the file that ran. */
  distrust(path: string): void {
    this.distrusted.add(path);
  }

  isDistrusted(path: string): boolean {
    return this.distrusted.has(path);
  }

  /** More than one where nothing tells them apart. */
  async find(reported: string): Promise<ReportedFile[]> {
    const name = fileNameOf(reported);
    const remembered = name === reported ? this.lastByName.get(name) : undefined;
    if (remembered) return [remembered];
    const direct = this.reachedBy(reported);
    const files = direct === undefined ? await this.namesakesOf(reported) : [{ path: direct }];
    if (this.lastByName.size >= MOST_REMEMBERED) this.lastByName.clear();
    if (files.length === 1) this.lastByName.set(name, files[0]);
    return files;
  }

  private reachedBy(reported: string): string | undefined {
    // A network path is never tried: looking at one opens a connection.
    const local = (path: string): string =>
      (path.startsWith('/') ? '/' : '') + segmentsOf(path).join('/');
    const entered = this.entered
      .slice(0, 1)
      .map((folder) => resolve(this.folders[0], local(folder)));
    return [...entered, ...this.folders]
      .map((folder) => resolve(folder, local(reported)))
      .find((path) => statOf(path)?.isFile());
  }

  private async namesakesOf(reported: string): Promise<ReportedFile[]> {
    const area = await this.workspace.areaOf(this.folders[0]);
    const wanted = segmentsOf(reported).filter((segment) => segment !== '..');
    const suffixOf = (path: string): number => commonSuffixLength(wanted, segmentsOf(path));
    // Another machine's path may differ in front; a relative one must match as far as it goes.
    const isForeign = isAbsolute(reported) || /^[A-Za-z]:/.test(reported);
    const named = uniqueBy(area.named(fileNameOf(reported)), realPathOf);
    const fitting = named.filter(
      (path) => isForeign || named.length === 1 || suffixOf(path) > 1 || wanted.length === 1,
    );
    // The log of another machine says which of its folders the tool was in, too.
    const inEntered = segmentsOf(`${isForeign ? '' : (this.entered[0] ?? '')}/${reported}`);
    let best = bestBy(fitting, suffixOf);
    best = bestBy(best, (path) => commonSuffixLength(inEntered, segmentsOf(path)));
    best = bestBy(best, (path) => Number(isInside(this.folders[0], path)));
    // ChiselSim gives each test a folder, with its own build beside its own log.
    const home = this.logFolder ?? this.folders[0];
    best = bestBy(best, (path) => nearness(path, home + sep));
    return best.map((path) => {
      // The two checkouts may lie anywhere, but from the project's folder on they must agree.
      const base = [buildFolderOf(dirname(path)), ...area.roots].find(
        (at) => at && isInside(at, path),
      );
      const ours = segmentsOf(base ? relative(base, path) : path);
      const agrees = suffixOf(path) >= Math.min(wanted.length, ours.length);
      return { path, isElsewhere: !agrees };
    });
  }
}
