import type { GeneratedFile } from '../../index/generatedFile';
import type { Workspace } from '../../workspace';
import { originFor } from '../linkedOrigins';
import type { LineSource } from '../sourceOf';

/** The `val` of a black box's port, which no line of the Verilog declares. `line` is its instance's. */
export async function sourceOfPort(
  workspace: Workspace,
  file: GeneratedFile,
  line: number,
  port: string,
): Promise<LineSource | undefined> {
  const { links } = (await workspace.linker.moduleAt(file, line)) ?? {};
  const cell = links?.netlist.itemAt(line);
  const pin = cell?.kind === 'cell' ? cell.pins.find((one) => one.port === port) : undefined;
  const scala = links?.proven && links.scala;
  if (!links || !scala || !pin) return undefined;
  const answer = await links.parts.context.program.settled(() =>
    scala.port(scala.wiring.owners.ofPin(pin), port),
  );
  const [site] = answer && !answer.lacks ? answer.best : [];
  const origin =
    site &&
    (await originFor(workspace, file, line, {
      site,
      witness: 'run',
      original: links.originals.at(site.path),
    }));
  return origin && { basis: 'line', origins: [{ ...origin, role: 'declaration', rank: 0 }] };
}
