import { basename } from 'node:path';
import type { LineRange } from '../../hdl/lines';
import { InputError } from '../../support/errors';
import { hierarchyOf } from '../signals/hierarchy';
import { valuesFromFirrtl } from './fromFirrtl';
import { scopesOfTop, valuesFromVerilog } from './fromVerilog';
import type { Recording } from './recording';
import type { Moment, Values } from './shown';

/** The hardware names that some lines of Scala declare, read or write, with their values at one time. */
export async function valuesOn(
  recording: Recording,
  sourcePath: string,
  range: LineRange,
  moment: Moment,
): Promise<Values> {
  const { workspace, wave } = recording;
  const source = await workspace.sources.load(sourcePath);
  if (!source || !('text' in source))
    throw new InputError(`cannot read ${sourcePath}: ${source?.refusal ?? 'no such file'}`);
  let design = await recording.design();
  if (typeof design !== 'string') {
    const values = await valuesFromFirrtl(workspace, design, source, range, moment);
    if ('lines' in values) return values;
    design = recording.reject(design, values);
  }
  return { ...(await valuesFromVerilog(workspace, wave, source, range, moment)), note: design };
}

/** The paths of the top module in the waveform. Throws if it holds no design of the workspace. */
export async function topsOf(recording: Recording): Promise<string[]> {
  const design = await recording.design();
  if (typeof design !== 'string') return design.tops.map(({ path }) => path);
  const tops = await hierarchyOf(recording.workspace, 'verilog').tops();
  const paths = tops.flatMap((top) => scopesOfTop(recording.wave, top)).map(({ path }) => path);
  if (paths.length > 0) return paths;
  throw new InputError(
    `${basename(recording.path)} holds none of the top modules in the workspace's generated Verilog. Generate the design that was simulated, and dump all its levels`,
  );
}
