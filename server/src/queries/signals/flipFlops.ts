import { verilog } from '../../hdl/skimming/verilog';
import type { GeneratedFile } from '../../index/generatedFile';
import { parseSignalName } from '../../reports/signalName';
import { bestBy } from '../../support/collections';
import { nearness } from '../../support/paths';
import type { Workspace } from '../../workspace';
import { sourceOf, type LineSource } from '../sourceOf';
import { hierarchyOf, isNetlist } from './hierarchy';
import { locate } from './locate';
import { registerBehind } from './registers';
import { declarationOf } from './signalLines';

const FLIP_FLOP_CELL = /dff|dfx|df[rs]t|latch|dlx|^fd[a-z]+$|_ff$/i;
const OUTPUT_PIN = /\.QN? ?\( ?([^()]+?) ?\)/;
const MOST_ATTRIBUTE_LINES = 8;

/**
 * As `sourceOf`, but a flip-flop in a Yosys netlist leads to its register: its `src` is the whole
 * `always` block, so its output net is followed. That alone needs the index.
 */
export async function sourceOfLineOrCell(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
): Promise<LineSource> {
  const net = isNetlist(file) ? flipFlopNetAt(file, line) : undefined;
  const name = parseSignalName(`${file.moduleAt(line)?.name ?? ''}.${net}`);
  if (net === undefined || !name) return sourceOf(workspace, file, line);
  await workspace.index.ready();
  const hierarchy = hierarchyOf(workspace, 'verilog');
  const { readings, skipped } = await locate(hierarchy, name, 'net');
  const [reading] = bestBy(readings, ({ scope }) => nearness(scope.module.file.path, file.path));
  if (!reading || skipped.length > 0) {
    const doubt = `The flip-flop drives ${net}, which is no signal of the generated HDL.`;
    return { ...(await sourceOf(workspace, file, line)), doubt, absence: doubt };
  }
  const { scope, name: register } = registerBehind(hierarchy, reading);
  const source = await sourceOf(
    workspace,
    scope.module.file,
    declarationOf(scope.module, register),
  );
  const origins = source.origins.map((origin) => ({ ...origin, via: origin.via ?? 'generated' }));
  return { ...source, origins };
}

function flipFlopNetAt(file: GeneratedFile, line: number): string | undefined {
  let first = line;
  while (first < line + MOST_ATTRIBUTE_LINES && /^\s*\(\*.*\*\)\s*$/.test(file.line(first)))
    first++;
  const statement = verilog.statementAround(file, first);
  // Without `-noexpr`, Yosys writes one as an `always` and its assignments.
  const isAlways = /^always @\((?:pos|neg)edge/.test(statement.code);
  const { code } = isAlways ? verilog.statementAround(file, statement.last + 1) : statement;
  const isCell = FLIP_FLOP_CELL.test(verilog.instanceIn(code)?.module ?? '');
  if (isCell) return OUTPUT_PIN.exec(code)?.[1];
  const assigned = verilog.assignmentIn(code);
  if (assigned?.isContinuous === false) return assigned.target;
  return code.startsWith('reg ') ? verilog.declaredBy(code)[0] : undefined;
}
