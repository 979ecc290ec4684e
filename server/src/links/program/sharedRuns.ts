import { sep } from 'node:path';
import type { FileTree } from '../../index/fileTree';
import type { ClassRun, ModuleClass } from '../../scala/running/classRun';
import type { SearchArea } from '../../sources/finding/searchArea';
import { getOrCreate } from '../../support/collections';
import { ignore } from '../../support/errors';
import { nearness } from '../../support/paths';
import type { DefinitionIndex } from './definitionIndex';
import { Originals, type Original, type OriginalsHost } from './originals';
import type { ScalaProgram } from './scalaProgram';

/** Enough for the classes of a core, or for those that most modules of a bus have. */
const MOST_KEPT_STEPS = 1_000_000;
/** What a run takes besides its steps. */
const STEPS_OF_A_RUN = 5000;
const MOST_PROGRAMS = 24;

interface Shared {
  readonly key: string;
  readonly tree: FileTree;
  readonly program: ScalaProgram;
}

interface KeptRun {
  readonly program: ScalaProgram;
  readonly key: string;
  readonly run: Promise<ClassRun>;
  steps: number;
}

/**
 * Runs a class once for all the generated files that see the same Scala, however many modules and
 * builds it has. Files see the same if they agree on each text, and on which of two namesakes is meant.
 */
export class SharedRuns {
  /** The most recent first, as are the runs. */
  private programs: Shared[] = [];
  private runs: KeptRun[] = [];
  private changes = 0;

  constructor(
    private readonly host: OriginalsHost,
    private readonly definitions: DefinitionIndex,
    private readonly newProgram: (originals: Originals, area: SearchArea) => ScalaProgram,
  ) {}

  /** The program that stands for a file's own in a run. */
  async programFor(originals: Originals, area: SearchArea): Promise<ScalaProgram> {
    if (this.changes !== this.definitions.changes)
      [this.changes, this.programs, this.runs] = [this.definitions.changes, [], []];
    const peculiar = peculiarAmong(originals, area, this.definitions);
    const key = [viewpointOf(area), ...peculiar.map(({ source }) => source.path).sort()].join('\n');
    const known = this.programs.find((one) => one.key === key && one.tree === area.trees[0]);
    const isGood = known !== undefined && (await originals.agreesWith(known.program.originals));
    const shared = isGood
      ? known
      : { key, tree: area.trees[0], program: this.newProgram(new Originals(this.host), area) };
    if (isGood) await shared.program.originals.renewSources();
    this.programs = [shared, ...this.programs.filter((one) => one.key !== key)].slice(
      0,
      MOST_PROGRAMS,
    );
    this.runs = this.runs.filter(({ program }) =>
      this.programs.some((one) => one.program === program),
    );
    originals.share(shared.program.originals, peculiar);
    return shared.program;
  }

  /** Nobody may change the run that is given. */
  runOf(
    program: ScalaProgram,
    { unit, template }: ModuleClass,
    variant: string,
    start: () => Promise<ClassRun>,
  ): Promise<ClassRun> {
    const key = `${variant} ${unit.offset + template.at} ${unit.file.path}`;
    const known = this.runs.find((one) => one.program === program && one.key === key);
    const kept = known ?? { program, key, run: start(), steps: STEPS_OF_A_RUN };
    if (!known) kept.run.then(({ budget }) => (kept.steps += budget.used), ignore);
    let steps = 0;
    this.runs = [kept, ...this.runs.filter((one) => one !== kept)].filter(
      (one, at) => (steps += one.steps) <= MOST_KEPT_STEPS || at < 2,
    );
    return kept.run;
  }
}

/** The texts that another generated file may see differently: an older version, or one of two namesakes. */
function peculiarAmong(
  originals: Originals,
  { trees }: SearchArea,
  definitions: DefinitionIndex,
): Original[] {
  return [...originals.all].filter(
    ({ source, text, isNamed }) =>
      !source.library &&
      (text.text !== source.saved?.text ||
        (isNamed && definitions.hasNamesake(source.path, trees))),
  );
}

const viewpoints = new WeakMap<SearchArea, string>();

/** All folders under the nearest one that holds any Scala are equally near to each source. */
export function viewpointOf(area: SearchArea): string {
  return getOrCreate(viewpoints, area, () => {
    const { folder, trees } = area;
    let shared = 0;
    for (const tree of trees)
      for (const path of tree.scalaFiles) shared = Math.max(shared, nearness(path, folder + sep));
    return [
      ...area.roots,
      ...area.settings.sourceRoots,
      folder.split(sep).slice(0, shared).join(sep),
    ].join('\n');
  });
}
