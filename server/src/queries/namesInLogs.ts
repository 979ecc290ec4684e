import { join } from 'node:path';
import { logNameIn, refusalIn } from '../reports/logNames';
import type { Span } from '../locators/parseLine';
import type { Workspace } from '../workspace';
import { originsOfRefusal } from './refusals';
import { hierarchyOf } from './signals/hierarchy';
import type { LineSource } from './sourceOf';
import { Placer } from './timing/placer';

export interface NamedInLog extends Span {
  readonly source: LineSource;
  /** All of its origins are the answer, and not one of them. */
  readonly isAll: boolean;
}

/** The Scala of a message that names a signal and no generated line. Of several builds, the nearest to `folder` is meant. */
export async function namedInLog(
  workspace: Workspace,
  text: string,
  folder: string,
): Promise<NamedInLog | undefined> {
  const refusal = refusalIn(text);
  if (refusal) {
    const origins = await originsOfRefusal(workspace, refusal, folder);
    return {
      start: refusal.start,
      end: refusal.end,
      source: { basis: 'line', origins },
      isAll: true,
    };
  }
  const named = logNameIn(text);
  if (!named) return undefined;
  await workspace.refreshIndex();
  // A vendor's block may have a port of the same name as one of the design's.
  if (named.module && hierarchyOf(workspace, 'verilog').named(named.module).length === 0)
    return undefined;
  const { origins, remark, isDoubtful } = await new Placer(workspace, join(folder, 'log')).end(
    named.name,
  );
  const best = origins.map((origin) => ({ ...origin, rank: 0 }));
  return {
    start: named.start,
    end: named.end,
    source: { basis: 'line', origins: best, doubt: isDoubtful ? remark : undefined },
    isAll: false,
  };
}
