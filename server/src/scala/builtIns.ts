import { chiselFunction } from './chisel/functions';
import type { Recorder } from './running/recorder';
import { spinalFunction } from './spinal/functions';
import type { Callable } from './running/values';

/** A function of the module's library. Both have `when`, `RegInit` and Scala's own. */
export function builtInFunction({ isSpinal }: Recorder, name: string): Callable | undefined {
  return (isSpinal ? spinalFunction(name) : undefined) ?? chiselFunction(name);
}
