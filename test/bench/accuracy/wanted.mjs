// The Scala lines that an engineer wants for a line of Verilog. A wish is a list of `{ file, line }`,
// any of which will do; or, for a port, a test of a line's text. Without one, the line is not counted.

const STREAM = new Set(['ready', 'valid', 'bits', 'payload']);
const CONNECT = /^(?::=|<>|:<>=|:<=|:>=|:#=)/;

const defines = (names) => (text) =>
  names.some((name) => new RegExp(`\\bva[lr]\\s+(?:\\w+\\s*,\\s*)*\`?${name}\\b`).test(text));

function verilogValue(text = '') {
  const [, digits] = /^\d+'s?h([\da-f]+)$/i.exec(text) ?? [];
  return digits ? String(BigInt(`0x${digits}`)) : text.replace(/^_/, '');
}

/** From a `.fir` of the same build. */
export function wantedByFirrtl(asked, firrtl, { sourceAt, directionOf }) {
  const wish = (places) => {
    const found = places.map((place) => place && sourceAt(place));
    // What a library made is wanted at the user's call, which the FIRRTL does not know.
    return found.length > 0 && found.every(Boolean) ? found : undefined;
  };
  const isSameLine = (a, b) => a?.path === b?.path && a?.line === b?.line;
  const driversOf = ({ sink, value }) => {
    // `VecInit` of instances' ports puts a wire between the user's connect and the pin.
    const all = (firrtl.drivers.get(sink) ?? []).flatMap((driver) =>
      driver.value !== sink &&
      asked.kind !== 'register' &&
      isSameLine(driver.place, firrtl.declarations.get(driver.value)) &&
      /_\d+_/.test(driver.value)
        ? (firrtl.drivers.get(driver.value) ?? [driver])
        : [driver],
    );
    const same = all.filter((driver) => driver.value === verilogValue(value));
    return same.length > 0 ? same : all;
  };

  if (asked.kind === 'port') {
    const path = firrtl.ports.get(asked.sink);
    if (!path || !sourceAt(firrtl.declarations.get(asked.sink) ?? firrtl.place)) return undefined;
    // The fields of `Decoupled` and `Valid` are Chisel's, but a user's Bundle may have the same.
    const isStream = ({ siblings }) =>
      siblings.includes('valid') && siblings.every((name) => STREAM.has(name));
    const own = path.findLastIndex((field) => !isStream(field));
    return path[0].name === 'auto' ? undefined : defines(path.slice(own).map(({ name }) => name));
  }
  if (asked.kind === 'reset') return wish([firrtl.declarations.get(asked.sink)]);
  if (asked.kind === 'if') {
    const drivers = asked.writes.flatMap(driversOf);
    const whens = drivers.flatMap((driver) => driver.whens);
    const same = whens.filter(({ condition }) => condition === verilogValue(asked.value));
    // A `Mux` or an index within a connect becomes an `if` too.
    const selecting = drivers
      .map(({ place }) => place)
      .filter(
        (place) => same.length === 0 && /Mux|\)(?:\.\w+)*\s*:=/.test(sourceAt(place)?.text ?? ''),
      );
    const places = wish([
      ...(same.length > 0 ? same : whens).map(({ place }) => place),
      ...selecting,
    ]);
    return places?.flatMap((place, at) =>
      atKeyword(place, sourceAt((same.length > 0 ? same : whens)[at]?.inside)),
    );
  }
  if (asked.kind === 'pin' && /^auto_/.test(asked.port)) return undefined;
  if (asked.kind === 'pin' && directionOf(asked) === 'output') {
    const readers = (firrtl.readers.get(asked.sink) ?? []).flatMap((reader) => {
      const relays = [...firrtl.drivers].filter(
        ([name, drivers]) =>
          /_\d+_/.test(name) &&
          drivers.some(
            (one) =>
              one.value === asked.sink && isSameLine(one.place, firrtl.declarations.get(name)),
          ),
      );
      return [reader, ...relays.flatMap(([name]) => firrtl.readers.get(name) ?? [])];
    });
    const isRead = readers.length > 0 && asked.value !== '';
    const mentions = asked.value === '' ? [] : (firrtl.mentions.get(asked.sink) ?? []);
    const places = (isRead ? readers : [...readers, ...mentions]).map(({ place }) => place);
    return wish(isRead ? places : [firrtl.declarations.get(asked.instance.name), ...places]);
  }
  return /^auto_|_auto_/.test(asked.sink)
    ? undefined
    : wish(driversOf(asked).map(({ place }) => place));
}

/** The FIRRTL has a case at its `switch`, and a `when` at its brace. */
function atKeyword(place, inside) {
  const above = (from, pattern) => {
    const line = from.lines.findLastIndex((text, at) => at < from.line && pattern.test(text)) + 1;
    return { ...from, line };
  };
  if (
    /\bswitch\b/.test(`${place.lines[place.line - 2]}${place.text}`) &&
    inside?.file === place.file &&
    !/\bwhen\b/.test(place.text)
  )
    return [above(inside, /\bis\s*\(/)];
  return /when|Mux|:=|Reg/.test(place.text) ? [place] : [place, above(place, /when\s*\(/)];
}

/** From the line's own comment, where that is on a connect to the line's signal. */
export function wantedByComment(asked, entries) {
  const isInName = (word) => `_${asked.sink}_`.includes(`_${word}_`);
  // A comment also names the connects of the wires that were folded into the line.
  const connects = entries.filter(({ text, column }) => {
    const sink = /[\w.]+\s*$/.exec(
      text.slice(0, column - 1).replace(/\((?:[^()]|\([^()]*\))*\)/g, ''),
    )?.[0];
    return CONNECT.test(text.slice(column - 1)) && sink?.trim().split('.').every(isInName);
  });
  // A line that merges several connects may lack some in its comment.
  return connects.length > 0 && !/\?|_GEN/.test(asked.value) ? connects : undefined;
}

/** From the text of the module's file, where one line alone spells out a connect to the signal. */
export function wantedByText(asked, source) {
  if (asked.kind === 'port') {
    const words = asked.sink.replace(/_\d+(?=_|$)/g, '').split('_');
    const stems = [words, words.slice(0, -1)].slice(0, STREAM.has(words.at(-1)) ? 2 : 1);
    const spelt = asked.sink.split('_');
    const names = [...stems, spelt].flatMap((stem) =>
      stem.map((_, cut) => stem.slice(cut).join('_')),
    );
    // Some builds join `aw_bits_addr` to AXI's `awaddr` afterwards.
    const [, ...axi] =
      /_(aw|ar|w|r|b)(?:(?:valid|ready)$|([a-z]+)(?:_valid|_ready)?$)/.exec(asked.sink) ?? [];
    const all = [...names, axi[1] ?? axi[0]].filter((name) => name && name !== 'io');
    // The deepest field of the user's may be one whose type is a Bundle of SpinalHDL's library.
    const holdsLibraryBundle = (text) => {
      const [, name, type] =
        /val (\w+)\s*= (?:master|slave|in|out)\W+(?:new )?([A-Z]\w+)/.exec(text) ?? [];
      return (
        asked.sink.includes(`_${name}_`) && !/^(?:Stream|Flow|Vec)$/.test(type) && !source.has(type)
      );
    };
    return words[0] === 'io' ? (text) => defines(all)(text) || holdsLibraryBundle(text) : undefined;
  }
  const spelling = asked.sink
    .replace(/_(\d+)(?=_|$)/g, '(?:\\($1\\)|_$1)')
    .replace(/(?<!\|)_/g, '[._]');
  const connect = new RegExp(`^\\s*${spelling}\\s*:=`);
  const found = source.lines.flatMap((text, at) =>
    at >= source.first && at < source.end && connect.test(text)
      ? [{ ...source, line: at + 1 }]
      : [],
  );
  // One in a branch may stand beside a connect to the whole Bundle.
  const isPlainRegister =
    source.isByName &&
    asked.kind === 'register' &&
    /^\s*\w+\s*:=/.test(source.lines[found[0]?.line - 1]);
  return found.length === 1 &&
    (isPlainRegister || (!isInBranch(found[0]) && asked.kind !== 'register'))
    ? found
    : undefined;
}

function isInBranch({ lines, line }) {
  let depth = lines[line - 1].search(/\S/);
  return lines
    .slice(0, line - 1)
    .reverse()
    .some((text) => {
      const own = text.search(/\S/);
      if (own < 0 || own >= depth) return false;
      depth = own;
      return /\b(?:when|elsewhen|otherwise|is|if|else|case _)\b/.test(text);
    });
}
