// What a `.fir` says of each Verilog name, with Bundles taken apart by their types. It shares no
// code with the product.

function parseType(text) {
  const tokens = text.replace(/<[^>]*>/g, '').match(/[\w$]+|[^\s`]/g) ?? [];
  let at = 0;
  const type = () => {
    if (tokens[at] === 'const') at++;
    let parsed = {};
    if (tokens[at++] === '{') {
      parsed = { fields: [] };
      while (at < tokens.length && tokens[at] !== '}') {
        const isFlipped = tokens[at] === 'flip' && tokens[at + 1] !== ':' && ++at > 0;
        const name = tokens[at];
        at += 2;
        parsed.fields.push({ name, isFlipped, type: type() });
        if (tokens[at] === ',') at++;
      }
      at++;
    }
    for (; tokens[at] === '['; at += 3)
      parsed = { element: parsed, length: Number(tokens[at + 1]) };
    return parsed;
  };
  return type();
}

/** Each with the fields on its way, and the siblings of each. */
function* leavesOf(type, leaf = { suffix: '', isFlipped: false, path: [] }) {
  if (type.element) {
    for (let index = 0; index < type.length; index++)
      yield* leavesOf(type.element, { ...leaf, suffix: `${leaf.suffix}_${index}` });
  } else if (!type.fields) yield leaf;
  for (const { name, isFlipped, type: inner } of type.fields ?? []) {
    const path = [...leaf.path, { name, siblings: type.fields.map((field) => field.name) }];
    yield* leavesOf(inner, {
      suffix: `${leaf.suffix}_${name}`,
      isFlipped: leaf.isFlipped !== isFlipped,
      path,
    });
  }
}

/** All that a reference may be: an index that is chosen at run time gives every element. */
function expand(reference, types) {
  const [root, ...steps] =
    reference.replaceAll('`', '').match(/\[(?:[^[\]]|\[[^\]]*\])*\]|[\w$]+/g) ?? [];
  let found = types.has(root) ? [{ name: root, type: types.get(root), isSure: true }] : [];
  for (const step of steps) {
    found = found.flatMap(({ name, type, isSure }) => {
      const field = type.fields?.find((one) => one.name === step);
      if (field) return [{ name: `${name}_${step}`, type: field.type, isSure }];
      const fixed = /^\[(\d+)\]$/.exec(step)?.[1];
      const indexes = fixed
        ? [fixed]
        : Array.from({ length: type.length ?? 0 }, (_, index) => index);
      return type.element
        ? indexes.map((index) => ({
            name: `${name}_${index}`,
            type: type.element,
            isSure: isSure && Boolean(fixed),
          }))
        : [];
    });
  }
  return found;
}

const flat = (reference) => reference.replace(/[`\]]/g, '').replace(/[.[]/g, '_');

function literalIn(text) {
  const [, radix, digits] = /^[US]Int(?:<\d+>)?\((?:0|")([hb])([\da-f]+)"?\)$/i.exec(text) ?? [];
  return digits && String(BigInt(`0${radix === 'h' ? 'x' : 'b'}${digits}`));
}

/** By module: `ports`, `declarations`, `drivers`, `readers`, and the `when`s and nodes that read as `mentions`, each by flat name. */
export function readFirrtl(text) {
  const modules = new Map();
  let module, whens;
  for (const line of text.replace(/ with :\r?\n/g, ' ').split(/\r?\n/)) {
    const [, path, number] = /@\[(.+?) (\d+):\d+\]\s*$/.exec(line) ?? [];
    const place = path && { path, line: Number(number) };
    const code = line.replace(/@\[.*/, '').trim();
    const depth = line.search(/\S/);
    const [, name] = /^(?:public )?(?:ext)?module (\w+)/.exec(code) ?? [];
    if (name) {
      const tables = Object.fromEntries(
        ['ports', 'declarations', 'drivers', 'readers', 'mentions', 'types', 'nodes'].map(
          (table) => [table, new Map()],
        ),
      );
      modules.set(name, (module = { ...tables, portFields: [] }));
      whens = [];
    }
    if (!module || code === '') continue;
    const closed = whens.find((when) => when.depth >= depth);
    whens = whens.filter((when) => when.depth < depth);
    const [, condition] = /^when (.*) :$/.exec(code) ?? [];
    // The FIRRTL has a case at its `switch`, so it is known by the first statement in it.
    for (const when of whens)
      if (place?.path === when.place?.path && place?.line > when.place?.line) when.inside ??= place;
    if (condition) noteReads(module, module.mentions, condition, { place });
    if (condition) whens.push({ depth, place, condition: flat(condition) });
    else if (code === 'else :' && closed) whens.push({ ...closed });
    else readStatement(module, modules, code, place, whens);
  }
  return modules;
}

function readStatement(module, modules, code, place, whens) {
  const { types, nodes, declarations } = module;
  const [, keyword, name, rest] =
    /^(input|output|wire|reg|regreset|node|inst) `?(\w+)`? (?::|=|of) (.*)/.exec(code) ?? [];
  if (keyword === 'node') {
    noteReads(module, module.mentions, rest, { place });
    return void nodes.set(name, rest);
  }
  if (keyword === 'inst') {
    declarations.set(name, place);
    return void types.set(name, { fields: modules.get(rest)?.portFields ?? [] });
  }
  if (keyword) {
    const type = parseType(rest);
    types.set(name, type);
    const isPort = keyword === 'input' || keyword === 'output';
    if (isPort) module.portFields.push({ name, isFlipped: keyword === 'input', type });
    for (const { suffix, path } of leavesOf(type)) {
      declarations.set(name + suffix, place);
      if (isPort) module.ports.set(name + suffix, [{ name, siblings: [] }, ...path]);
    }
    return;
  }
  const [, ...sides] =
    /^connect (.+?), (.*)|^(\S+) <[=-] (.*)|^invalidate (.*)|^(\S+) is invalid/.exec(code) ?? [];
  const [sink, value] = [sides[0] ?? sides[2] ?? sides[4] ?? sides[5], sides[1] ?? sides[3]];
  if (sink) addConnect(module, sink, value, { place, whens });
}

const add = (table, name, entry) => table.set(name, [...(table.get(name) ?? []), entry]);

function addConnect(module, sink, value, connect) {
  const { types, drivers, readers } = module;
  const drive = (name, entry, isSure) => {
    const isOverridden = (earlier) =>
      isSure && connect.whens.every((when, at) => earlier.whens[at] === when);
    drivers.set(name, [
      ...(drivers.get(name) ?? []).filter((earlier) => !isOverridden(earlier)),
      entry,
    ]);
  };
  const sources = value === undefined ? [] : expand(value, types);
  for (const { name, type, isSure } of expand(sink, types)) {
    for (const { suffix, isFlipped } of leavesOf(type)) {
      if (isFlipped && value !== undefined) {
        for (const source of sources)
          drive(source.name + suffix, { ...connect, value: name + suffix }, source.isSure);
        add(readers, name + suffix, connect);
        continue;
      }
      drive(
        name + suffix,
        { ...connect, value: value && (literalIn(value) ?? flat(value) + suffix) },
        isSure,
      );
      for (const source of sources) add(readers, source.name + suffix, connect);
    }
  }
  if (sources.length === 0 && value) noteReads(module, readers, value, connect);
}

/** Each operator of a statement is a node with a name that Chisel made up. */
function noteReads({ types, nodes }, table, value, statement) {
  const expressions = new Set([value]);
  for (const expression of expressions) {
    for (const reference of expression.match(/[A-Za-z_][\w.[\]]*/g) ?? []) {
      if (/^_|(^|_)(hi|lo)(_\d+)?$/.test(reference) && nodes.has(reference))
        expressions.add(nodes.get(reference));
      for (const { name, type } of expand(reference, types))
        for (const { suffix } of leavesOf(type)) add(table, name + suffix, statement);
    }
  }
}
