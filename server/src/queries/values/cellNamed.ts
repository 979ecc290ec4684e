import { flattened, parseSignalName } from '../../reports/signalName';
import { bestBy } from '../../support/collections';
import { InputError } from '../../support/errors';
import { commonSuffixLength } from '../../support/paths';
import { listOf } from '../../support/wording';
import { leavesIn, type Path } from '../../values/circuit';
import { signalOf, type Cell, type Instance } from '../../values/instance';
import { nearNames } from '../signals/suggestions';
import type { Design } from './design';

const MOST_LISTED = 5;

/** Takes a signal's name as a viewer or the Scala has it, with as much of its path as tells it from others. */
export function cellNamed({ instances }: Design, printed: string): Cell | string {
  const parts = parseSignalName(printed)?.parts;
  if (!parts) throw new InputError(`"${printed}" is not a signal name`);
  for (let cut = parts.length - 1; cut >= 0; cut--) {
    const levels = parts.slice(0, cut).map((part) => flattened([part]));
    const cells = instances
      .filter((instance) => isAt(instance, levels))
      .flatMap((instance) =>
        pathsIn(instance, parts.slice(cut)).map((path) => ({ ...path, instance })),
      );
    const exact = bestBy(cells, ({ instance }) => Number(instance.path === levels.join('.')));
    if (exact.length === 1) return exact[0];
    if (exact.length > 1)
      return `${printed} is in several places; give one of ${listOf(exact.slice(0, MOST_LISTED).map(signalOf))}.`;
  }
  const wanted = flattened(parts.slice(-1));
  const models = new Set(instances.map(({ model }) => model));
  const near = nearNames(
    wanted,
    [...models].flatMap((model) => [...model.declarations.keys()]),
  );
  return `No single signal is called ${printed}.${near.length > 0 ? ` Did you mean ${near.join(', ')}?` : ' Of a Bundle or a Vec, name one field.'}`;
}

/** The levels are the last of its path, or start at the name of a module. */
function isAt(instance: Instance, levels: readonly string[]): boolean {
  if (commonSuffixLength(instance.path.split('.'), levels) === levels.length) return true;
  const [last, above] = [levels[levels.length - 1], levels.slice(0, -1)];
  const { parent, model } = instance;
  if (last === model.name && (above.length === 0 || !parent)) return true;
  return parent?.name === last && isAt(parent.instance, above);
}

function pathsIn({ model }: Instance, parts: readonly string[]): readonly Path[] {
  const flatName = flattened(parts);
  const name = /^\w+(?=_\d+(?:_|$))/.exec(flatName)?.[0] ?? '';
  const memory = model.declarations.get(name);
  if (memory?.kind !== 'memory') return model.flattenedTo(flatName);
  const [address, ...fields] = flatName.slice(name.length + 1).split('_');
  return leavesIn(memory.word)
    .filter((steps) => steps.join('_') === fields.join('_'))
    .map((steps) => ({ name, steps: [Number(address), ...steps] }));
}
