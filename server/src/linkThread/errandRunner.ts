import { getHeapStatistics } from 'node:v8';
import type { Errand, Worked } from '../links/kept/errand';
import { hashOfText } from '../links/kept/fingerprint';
import { provenClassOf } from '../links/kept/provenClasses';
import { reverseLinksOf } from '../links/reverse/reverseLinks';
import { Workspace, type Setup, type WorkspaceOptions } from '../workspace';

/** Syntax and tables are in the cache, so beginning anew costs little more than the runs that were kept. */
const MOST_HEAP_BYTES = 140 * 1024 * 1024;
/** With the module's class and its `.fir`. */
const BYTES_FOR_A_LINE = 16 * 1024;

/**
 * Links modules in a workspace of its own. Nothing tells it of changes: an errand's address shows
 * whether it still sees the files as the asker does.
 */
export class ErrandRunner {
  private own?: { workspace: Workspace; state: string };
  /** It is asked about each definition of a source in turn. */
  private lastModule?: string;

  constructor(private readonly optionsOf: () => Omit<WorkspaceOptions, 'roots'>) {}

  /** Absent where the asker sees something that is not on disk, such as an unsaved text. */
  async work(setup: Setup, errand: Errand): Promise<Worked<unknown> | undefined> {
    const { first, last } = errand.module;
    const module = `${first} ${errand.path}`;
    const expected = getHeapStatistics().used_heap_size + BYTES_FOR_A_LINE * (last - first);
    if (module !== this.lastModule && expected > MOST_HEAP_BYTES) this.dispose();
    this.lastModule = module;
    const worked = this.own && (await answerIn(this.own.workspace, errand));
    return worked || this.own?.state === setup.state ? worked : answerIn(this.begin(setup), errand);
  }

  dispose(): void {
    this.own?.workspace.dispose();
    this.own = undefined;
  }

  private begin({ state, choices, ...setup }: Setup): Workspace {
    this.dispose();
    const workspace = new Workspace({ ...this.optionsOf(), ...setup });
    workspace.setChoices(choices);
    // A table that it writes to the cache must serve the server too.
    workspace.tables.needsNames = true;
    this.own = { workspace, state };
    return workspace;
  }
}

async function answerIn(
  { generated, linker }: Workspace,
  { question, address, path, firrtlPaths, module }: Errand,
): Promise<Worked<unknown> | undefined> {
  const [file] = await Promise.all([path, ...firrtlPaths].map((one) => generated.find(one)));
  if (!file || module.last >= file.lineCount) return undefined;
  const context = await linker.contextOf(file);
  const own = await linker.kept.addressOf(question, context, module);
  if (own?.key !== address.key || own.fingerprint !== address.fingerprint) return undefined;
  let answer: unknown;
  if (question.kind === 'class') answer = await provenClassOf(linker, context, module);
  else {
    const original = await context.originals.load(question.section.path);
    if (!original || hashOfText(original.text) !== question.textHash) return undefined;
    answer = await reverseLinksOf(linker, context, module, original, question.section);
  }
  return { answer, isLasting: linker.kept.has(address) };
}
