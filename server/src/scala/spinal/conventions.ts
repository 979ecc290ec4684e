import type { Conventions } from '../../hdl/conventions';
import { isTemporary } from '../../hdl/generators';
import type { Netlist } from '../../hdl/verilog/netlist';
import { groupBy } from '../../support/collections';
import { headsOf } from '../../support/nameHeads';

/**
 * `anonymSignalPrefix` replaces the `_zz` before the name of the signal that a temporary feeds. It
 * shows as a first word, of no signal of its own, that is followed by other signals' names.
 */
function temporaryPrefixIn({ nets, cells }: Netlist): string | undefined {
  const names = [...nets.keys()];
  if (names.some((name) => name.startsWith('_zz_'))) return undefined;
  const byPrefix = groupBy(names, (name) => /^_*[A-Za-z]+_/.exec(name)?.[0] ?? '');
  const ports = [...cells.values()].flatMap(({ pins }) => pins.map(({ port }) => port));
  const known = new Set([...names, ...cells.keys(), ...ports]);
  const feeds = (rest: string): boolean =>
    /^\d+$/.test(rest) || [...headsOf(`_${rest}`)].some((head) => known.has(head.slice(1)));
  for (const [prefix, own] of byPrefix) {
    const isUsual = /^_|^(?:zz|te?mp|anon\w*)_$/i.test(prefix);
    if (
      prefix === '' ||
      nets.has(prefix.slice(0, -1)) ||
      (!isUsual && own.length < LEAST_TEMPORARIES)
    )
      continue;
    if (own.some((name) => /put$/.test(nets.get(name)?.role ?? ''))) continue;
    const feeding = own.filter((name) => feeds(name.slice(prefix.length)));
    const isNumbered = own.some((name) => /_\d+$/.test(name));
    if (isUsual ? feeding.length >= own.length / 2 : isNumbered && feeding.length === own.length)
      return prefix;
  }
  return undefined;
}

/** Fewer names with an unusual first word may be an `Area`'s. */
const LEAST_TEMPORARIES = 8;

export function spinalConventions(netlist: Netlist): Conventions {
  const prefix = temporaryPrefixIn(netlist) ?? '_zz_';
  /** What is derived from a child's port may start with the name of this module's own instance. */
  const withoutParent = (name: string): string => {
    const words = name.split('_');
    const start = words.findIndex((_, at) => {
      const end = words.indexOf('io', at + 1);
      return end > 0 && netlist.cells.has(words.slice(at, end).join('_'));
    });
    return words.slice(Math.max(0, start)).join('_');
  };
  return {
    isTemporary: (name) => name.startsWith(prefix) || isTemporary(name),
    // An enum's value is spelt out in `state_string`.
    shadowOf: (name) => /^(.+)_string$/.exec(name)?.[1],
    isProbe: () => false,
    lineIn(name) {
      const [, stem, line] = /^(?:when|switch)_(\w+?)_l(\d+)(?:_\d+)?$/.exec(name) ?? [];
      return stem ? { stem, line: Number(line) } : undefined;
    },
    withoutPrefix: (name) =>
      // Older versions end a number with a `_`.
      withoutParent(name.startsWith(prefix) ? name.slice(prefix.length) : name)
        .replace(/^_/, '')
        .replace(/(_\d+)_(?=_|$)/g, '$1'),
    accessOfPin: () => undefined,
    wiresOfAccess: (name) => ({ inputs: [name] }),
    isFrameworks: () => false,
    isFrameworksCell: () => false,
    hasExactLocators: true,
    keepsStatements: true,
    hasLoosePorts: true,
  };
}
