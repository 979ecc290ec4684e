import type { Conventions } from '../../hdl/conventions';
import { isTemporary } from '../../hdl/generators';
import type { Netlist } from '../../hdl/verilog/netlist';
import { headsOf } from '../../links/names/flatNames';
import { groupBy } from '../../support/collections';

/**
 * `anonymSignalPrefix` replaces the `_zz` before the name of the signal that a temporary feeds. It
 * shows as a first word, of no signal of its own, that is followed by other signals' names.
 */
function temporaryPrefixIn({ nets, cells }: Netlist): string | undefined {
  const names = [...nets.keys()];
  if (names.some((name) => name.startsWith('_zz_'))) return undefined;
  const byPrefix = groupBy(names, (name) => /^_*[A-Za-z]+_/.exec(name)?.[0] ?? '');
  const feeds = (rest: string): boolean =>
    /^\d+$/.test(rest) ||
    [...headsOf(`_${rest}`)].some((head) => nets.has(head.slice(1)) || cells.has(head.slice(1)));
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
  return {
    isTemporary: (name) => name.startsWith(prefix) || isTemporary(name),
    // An enum's value is spelt out in `state_string`.
    shadowOf: (name) => /^(.+)_string$/.exec(name)?.[1],
    isHandshake: (name) => /_(?:fire|isStall|isFree)$/.test(name),
    // A state is called `fsm_enumDef_idle`, or `fsm_idle`.
    constantOf: (rest) => rest.replace(/^_(?:enumDef_(?:\d+_)?)?/, '_state_'),
    withoutPrefix: (name) => name.replace(/^_/, ''),
    accessOfPin: () => undefined,
    wiresOfAccess: (name) => ({ inputs: [name] }),
    isFrameworks: () => false,
    hasExactLocators: true,
  };
}
