import type { Site } from '../../hdl/site';
import type { Item } from '../../hdl/verilog/netlist';
import {
  CERTAINTIES,
  distinct,
  linkKey,
  type Testimony,
  type Witness,
  type WitnessedLink,
} from './testimony';

/** The witnesses of a module, the highest first. Those that it lacks are left out. */
export interface Ladder {
  /** What the generator wrote: a spelled line, the `.fir`, the line's comment. */
  readonly written: readonly Witness[];
  /** The class, run. */
  readonly run?: Witness;
  /** Asked only while no answer is sure: the rest of the comment, plain names, the class itself. */
  readonly fallbacks: readonly Witness[];
  /** The last of those, which has the module's parents linked. */
  readonly maker?: Witness;
}

interface Heard extends Testimony {
  readonly witness: Witness;
  readonly rung: number;
  /** All of its answers are in a library, or in files that are missing. */
  readonly isOutside: boolean;
}

/**
 * The one place where witnesses are weighed. An answer in the user's code comes before one outside
 * it, then the surer before the less sure, and then the higher rung before the lower.
 */
export async function rank(
  { written, run, fallbacks, maker }: Ladder,
  item: Item | undefined,
  isUsers: (site: Site) => boolean,
): Promise<Testimony | undefined> {
  const heard: Heard[] = [];
  const hear = async (witness: Witness): Promise<void> => {
    const testimony = await witness.testify(item);
    if (!testimony) return;
    const isOutside = !testimony.best.some(({ site }) => isUsers(site));
    heard.push({ witness, isOutside, rung: heard.length, ...testimony });
  };
  for (const witness of run ? [...written, run] : written) await hear(witness);
  for (const witness of maker ? [...fallbacks, maker] : fallbacks)
    if (!heard.some(({ certainty, isOutside }) => certainty === 'sure' && !isOutside))
      await hear(witness);

  const certaintyOf = ({ certainty }: Heard): number => CERTAINTIES.indexOf(certainty);
  heard.sort(
    (a, b) =>
      Number(a.isOutside) - Number(b.isOutside) ||
      certaintyOf(a) - certaintyOf(b) ||
      a.rung - b.rung,
  );
  // To guess the place that another witness knows to be the nearest adds nothing but a doubt.
  const nearest = new Set(heard.flatMap(({ lacks, best }) => (lacks ? best.map(linkKey) : [])));
  const [first, ...others] = heard.filter(
    ({ certainty, best }) => certainty !== 'guess' || !nearest.has(linkKey(best[0])),
  );
  return others.reduce((lead, other) => ({ ...lead, ...joined(lead, other) }), first);
}

/** What a witness that does not lead adds to the one that does. It never takes the lead's place. */
function joined(lead: Heard, other: Heard): Partial<Testimony> {
  const keys = new Set(lead.best.map(linkKey));
  const agreed = other.lacks ? [] : other.best.filter((link) => keys.has(linkKey(link)));
  if (agreed.length > 0) return confirmed(lead, other, agreed);
  const isDispute =
    lead.isDisputable &&
    other.certainty === 'sure' &&
    !other.isOutside &&
    other.best[0].role === 'statement' &&
    lead.best.every(({ site }) => other.witness.understands?.(site));
  // Where nobody found the statement, one that the comment names is as good as the nearest thing.
  const isAsNear = other.isPartial && other.certainty === 'nearest' && lead.certainty === 'nearest';
  if (isDispute || isAsNear) return { best: distinct([...lead.best, ...other.best]) };
  // A guess or a match of names may be wrong, so the nearest sure thing stays on offer.
  if (other.lacks) {
    const nearest = other.best.filter(
      ({ role }) =>
        (lead.certainty === 'guess' || lead.best[0].witness === 'names') && role !== 'header',
    );
    return { related: [...lead.related, ...nearest] };
  }
  // A library's line, and a locator that names only part of the truth, are still worth a place.
  const kept = [...other.best, ...other.related].filter(
    ({ written }) => written ?? other.isOutside,
  );
  return other.isPartial ? {} : { related: [...lead.related, ...kept] };
}

function confirmed(
  lead: Heard,
  other: Heard,
  agreed: readonly WitnessedLink[],
): Partial<Testimony> {
  // The lead has the conditions that it wants, but may not know the calls and the wires on the way.
  const related = other.related.filter(({ role }) => lead.isPartial || role !== 'condition');
  const both = { related: [...lead.related, ...related] };
  if (other.isPartial) return both;
  // A higher witness that was not sure of its answer is now confirmed.
  if (!lead.isPartial) return other.rung < lead.rung ? { ...both, best: agreed } : both;
  // Of the statements that a comment names, a witness of the whole line tells which are its own.
  const best = other.certainty === 'guess' ? agreed : other.best;
  return { ...both, best, isPartial: false };
}
