import { parseModule, readPreamble } from '../../server/src/hdl/firrtl/circuit';
import { Types } from '../../server/src/hdl/firrtl/types';

const noPause = async () => {};
const MODULE = /^ {2}(?:public )?(?:ext|int)?module `?([\w$]+)/;

/** Every module of a FIRRTL text, and the types of them all. */
export async function readCircuit(text) {
  const all = text.split(/\r?\n/);
  const lines = { lineCount: all.length, line: (at) => all[at] ?? '' };
  const modules = [];
  for (let first = 0; first < all.length; first++) {
    const name = MODULE.exec(all[first])?.[1];
    if (name === undefined) continue;
    let last = first;
    while (last + 1 < all.length && !/^ {0,2}[a-z]/.test(all[last + 1])) last++;
    modules.push(await parseModule(lines, { name, first, last }, noPause));
  }
  const preamble = readPreamble(
    lines,
    all.findIndex((line) => MODULE.test(line)),
  );
  const types = await Types.of(modules, preamble, noPause);
  const typeOf = (module, name) => types.of(module, { kind: 'reference', name, steps: [] });
  return { modules, typeOf };
}

/** The ground types within a type, by the names that Verilog gives them. */
export function leavesIn(type, name) {
  if (type.kind === 'bundle')
    return type.fields.flatMap((field) => leavesIn(field.type, `${name}_${field.name}`));
  if (type.kind !== 'vector') return [[name, type]];
  return Array.from({ length: type.length }, (_, at) =>
    leavesIn(type.element, `${name}_${at}`),
  ).flat();
}
