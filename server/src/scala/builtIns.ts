import { chiselFunction } from './chiselFunctions';
import type { Recorder } from './recorder';
import { spinalFunction } from './spinalFunctions';
import type { Callable } from './values';

/** A function of the module's library. Both have `when`, `RegInit` and Scala's own. */
export function builtInFunction({ isSpinal }: Recorder, name: string): Callable | undefined {
  return (isSpinal ? spinalFunction(name) : undefined) ?? chiselFunction(name);
}
