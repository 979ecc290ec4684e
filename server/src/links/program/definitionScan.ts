import { desiredNames, type DesiredName } from '../../scala/syntax/desiredNames';
import {
  definedNames,
  fieldNames,
  instanceNames,
  instantiatedNames,
  methodNames,
  outermostNames,
  packageOf,
  usedNames,
} from '../../scala/syntax/sections';
import type { KeptValues } from '../../support/keptValues';

/** Fewer files are scanned in less time than their scans take to read and write. */
const KEPT_FROM_FILES = 50;

/** What a plain scan shows of one Scala text. */
export interface Scan {
  readonly packageName: string;
  readonly defined: readonly string[];
  /** Those of `defined` that may be at the top. */
  readonly outermost: readonly string[];
  readonly moduleNames: readonly DesiredName[];
  readonly methods: readonly string[];
  /** Joined, with a space on each side of each: a set for each of thousands of files is too large. */
  readonly used: string;
}

/** The scans of some files, by the hashes of their texts. A later process with the same files scans only those that changed. */
export class Scans {
  private readonly key?: string;
  private readonly earlier: ReadonlyMap<string, Scan>;
  private readonly needed = new Map<string, Scan>();

  constructor(
    private readonly values: KeptValues,
    paths: readonly string[],
  ) {
    if (paths.length >= KEPT_FROM_FILES) this.key = `scans ${paths.toSorted().join('\n')}`;
    const kept = this.key === undefined ? undefined : values.read(this.key);
    this.earlier = new Map(JSON.parse(kept ?? '[]') as [string, Scan][]);
  }

  of(text: string, hash: string): Scan {
    const scan = this.earlier.get(hash) ?? scanOf(text);
    this.needed.set(hash, scan);
    return scan;
  }

  flush(): void {
    if (this.key !== undefined && [...this.needed.keys()].some((hash) => !this.earlier.has(hash)))
      this.values.write(this.key, JSON.stringify([...this.needed]));
  }
}

function scanOf(text: string): Scan {
  const marked = (mark: string, names: Iterable<string>): string[] =>
    [...new Set(names)].map((name) => `${mark}:${name}`);
  const uses = [
    ...usedNames(text),
    ...marked('new', instantiatedNames(text)),
    ...marked('instance', instanceNames(text)),
    ...marked('field', fieldNames(text)),
  ];
  const [packageName, ...defined] = copied([packageOf(text), ...new Set(definedNames(text))]);
  return {
    packageName,
    defined,
    outermost: copied(outermostNames(text)),
    moduleNames: structuredClone(desiredNames(text)),
    methods: copied([...new Set(methodNames(text))]),
    used: ` ${uses.join(' ')} `,
  };
}

/** A slice of a text keeps all of it alive. */
function copied(names: readonly string[]): string[] {
  return Buffer.from(names.join(' ')).toString().split(' ');
}
