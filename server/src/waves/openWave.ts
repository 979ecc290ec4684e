import { statSync } from 'node:fs';
import { InputError, reasonOf, requireRegularFile } from '../support/errors';
import { bytesOfFile, type Bytes, type Progress } from './fileBytes';
import { isFst, readFst } from './fst';
import { readVcd } from './vcd';
import { Wave } from './wave';

const HEAD_BYTES = 4096;

/** Throws an `InputError` that names the file and what is wrong with it. */
export async function openWave(path: string, progress: Progress = async () => {}): Promise<Wave> {
  let size: number;
  try {
    const stats = statSync(path);
    requireRegularFile(stats);
    ({ size } = stats);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  try {
    return await readWave(bytesOfFile(path, size), progress);
  } catch (error) {
    throw error instanceof InputError && !error.message.includes(path)
      ? new InputError(`cannot read ${path}: ${error.message}`)
      : error;
  }
}

export async function readWave(bytes: Bytes, progress: Progress): Promise<Wave> {
  const head = bytes.read(0, HEAD_BYTES);
  if (head.length === 0) throw new InputError('it is empty');
  if (isFst(head)) return new Wave(await readFst(bytes, progress));
  if (head[0] === 0x1f && head[1] === 0x8b)
    throw new InputError('it is compressed; unpack it first');
  if (!/\$(?:date|version|timescale|scope|comment|var)\b/.test(head.toString('latin1')))
    throw new InputError('it is neither a VCD nor an FST');
  return new Wave(await readVcd(bytes, progress));
}
