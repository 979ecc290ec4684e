import type { Owner } from './owners';

const JOINED_CHANNEL = /_(aw|ar|w|r|b)(?=[a-z]{2}|\d)/g;

/**
 * Many builds rename `aw_bits_addr` to AXI's own `awaddr` after the generator has run. These are the
 * names that an owner's may have had before, each with the length of what follows its channel.
 */
export function beforeAxiRenaming(owners: readonly Owner[]): (Owner & { afterChannel: number })[] {
  return owners.flatMap((owner) =>
    [...owner.rest.matchAll(JOINED_CHANNEL)].flatMap(({ 0: channel, index }) => {
      const [head, tail] = [
        owner.rest.slice(0, index + channel.length),
        owner.rest.slice(index + channel.length),
      ];
      return [`_${tail}`, `_bits_${tail}`, `_payload_${tail}`].map((after) => ({
        afterChannel: after.length,
        ...owner,
        rest: head + after,
      }));
    }),
  );
}
