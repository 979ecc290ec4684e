// The lines of generated Verilog that an engineer asks about. It shares no code with the product.

const codeOf = (line) => line.replace(/\/\/.*|\/\*.*?\*\//g, '').trim();
const isImplicit = (name) => /(^|_)(clock|reset)$|^(?!io_)(\w+_)?(clk|resetn)$/.test(name);

/** A statement that is wrapped over several lines, as one. */
function statementFrom(lines, first, end) {
  let last = first;
  while (last + 1 < lines.length && !end.test(codeOf(lines[last]))) last++;
  const code = lines
    .slice(first, last + 1)
    .map(codeOf)
    .join(' ');
  return { line: first, last, code };
}

/** By module: its ports, and its lines as `{ kind, line, last, sink, value }`. */
export function modulesIn(text) {
  const lines = text.split(/\r?\n/);
  const modules = new Map();
  let module, direction, instance, resetDepth;
  for (let at = 0; at < lines.length; at++) {
    const code = codeOf(lines[at]);
    const depth = lines[at].search(/\S/);
    const [, name] = /^module (\w+)/.exec(code) ?? [];
    if (name) {
      modules.set(
        name,
        (module = { name, line: at, ports: new Map(), asked: [], isInHeader: !code.endsWith(';') }),
      );
      continue;
    }
    if (!module || code === '' || code[0] === '`') continue;
    if (module.isInHeader) {
      module.isInHeader = !code.startsWith(');');
      direction = /^(input|output|inout)/.exec(code)?.[1] ?? direction;
      const port = /(\w+),?$/.exec(code)?.[1];
      if (port) module.ports.set(port, direction);
      if (port && !isImplicit(port))
        module.asked.push({ kind: 'port', line: at, last: at, sink: port });
      continue;
    }
    if (depth <= resetDepth) resetDepth = undefined;
    const [, child, childName] = /^(\w+) (\w+) \($/.exec(code) ?? [];
    if (child) instance = { module: child, name: childName };
    const [, port] = /^\.(\w+)/.exec(code) ?? [];
    const [, assign, sink] = /^(assign )?(\w+) (?:<=|=)( |$)/.exec(code) ?? [];
    if (port && instance && !isImplicit(port)) {
      const value = /\((.*)\),?$/.exec(code)?.[1];
      module.asked.push({
        kind: 'pin',
        line: at,
        last: at,
        sink: `${instance.name}_${port}`,
        instance,
        port,
        value,
      });
    } else if (sink && (assign || code.startsWith(`${sink} <=`)) && !isImplicit(sink)) {
      const statement = statementFrom(lines, at, /;$/);
      const value = /=\s*(.*);$/.exec(statement.code)?.[1];
      const kind = assign ? 'assign' : resetDepth === undefined ? 'register' : 'reset';
      module.asked.push({ ...statement, kind, sink, value });
      at = statement.last;
    } else if (/^(end )?(else )?if ?\(/.test(code)) {
      const condition = /if ?\((.*)\)( begin)?$/.exec(code)?.[1];
      if (/^!?\w*resetn?$/.test(condition ?? '')) resetDepth = depth;
      else module.asked.push({ kind: 'if', line: at, last: at, value: condition, depth });
    }
  }
  for (const { asked } of modules.values()) noteGuarded(asked, lines);
  return modules;
}

/** Gives each `if` the register writes below it. */
function noteGuarded(asked, lines) {
  asked.forEach((one, index) => {
    if (one.kind !== 'if') return;
    let end = one.line + 1;
    while (end < lines.length && lines[end].search(/\S/) > one.depth) end++;
    one.writes = [];
    for (let next = index + 1; asked[next]?.line < end; next++)
      if (asked[next].kind === 'register') one.writes.push(asked[next]);
  });
}

const NOT_ASKED =
  /^(?:`|\(\*|end\w*$|begin$|always|initial|\)+;$|\}+;$|localparam|integer|for \(logic|#[\d`])|RAND|initvar/;

/** For each module, its code lines but `end`s, the heads of blocks, macros and randomisation. */
export function codeLinesIn(lines) {
  const modules = [];
  let isInside = false;
  lines.forEach((text, line) => {
    const code = codeOf(text);
    if (code.startsWith('module ')) isInside = modules.push([]) > 0;
    if (code === 'endmodule') isInside = false;
    if (isInside && code !== '' && !NOT_ASKED.test(code)) modules.at(-1).push(line);
  });
  return modules;
}
