import { InputError } from '../support/errors';
import { getOrCreate } from '../support/collections';
import { formatNumber } from '../support/wording';
import type { Variable, WaveScope } from './wave';

const MOST_ENTRIES = 2_000_000;
const DEEPEST = 256;
const LONGEST_NAME = 2048;

/** Builds the tree of scopes as a file declares it. */
export class ScopeBuilder {
  readonly root: WaveScope = { path: '', variables: new Map(), children: new Map() };
  private readonly open = [this.root];
  private entries = 0;

  enter(printed: string): void {
    const [outer, name] = [this.current, this.counted(printed)];
    if (this.open.length > DEEPEST)
      throw new InputError(`its scopes are nested more than ${DEEPEST} deep`);
    const path = outer.path === '' ? name : `${outer.path}.${name}`;
    this.open.push(
      getOrCreate(outer.children, name, () => ({
        path,
        variables: new Map(),
        children: new Map(),
      })),
    );
  }

  leave(): void {
    if (this.open.length > 1) this.open.pop();
  }

  /** `printed` may have a range, as in `count [7:0]`, or be a memory's word, as in `Memory[3]`. */
  declare(printed: string, variable: Variable): void {
    const name = this.counted(printed)
      .replace(/\s*\[-?\d+:-?\d+\]$/, '')
      .replace(/\s/g, '')
      .replace(/\((\d+)\)$/, '[$1]');
    this.current.variables.set(name, variable);
  }

  private get current(): WaveScope {
    return this.open[this.open.length - 1];
  }

  private counted(printed: string): string {
    if (++this.entries > MOST_ENTRIES)
      throw new InputError(
        `it has more than ${formatNumber(MOST_ENTRIES)} signals; dump fewer levels`,
      );
    return printed.slice(0, LONGEST_NAME).replace(/^\\/, '');
  }
}
