import fc from 'fast-check';

// There are so few names that definitions meet, import, extend and call each other.
const name = fc.constantFrom('a', 'b', 'c');
const type = fc.constantFrom('A', 'B', 'C');

/** Each `${arbitrary}` of the template is filled in. */
const code = (texts, ...parts) =>
  fc.tuple(...parts).map((values) => String.raw({ raw: texts }, ...values));
const lines = (line, most) =>
  fc.array(line, { maxLength: most, size: 'max' }).map((all) => all.join('\n'));

const JUNK = ['', ...'(){}[]<>".,:`', ' := ', ' else ', '/*', ' => '];

/** As it is, or half typed. */
function mayBeDamaged(text) {
  const cut = fc.tuple(fc.nat(), fc.nat(20), fc.constantFrom(...JUNK));
  return fc.tuple(text, fc.array(cut, { maxLength: 2 })).map(([whole, cuts]) =>
    cuts.reduce((left, [seed, length, put]) => {
      const at = seed % (left.length + 1);
      return left.slice(0, at) + put + left.slice(at + length);
    }, whole),
  );
}

const repeated = (count, before, inner, after = '') =>
  fc
    .tuple(fc.nat(count), before, inner)
    .map(([times, head, text]) => head.repeat(times) + text + after.repeat(times));

const scala = fc.letrec((tie) => {
  const [value, statement] = [tie('value'), tie('statement')];
  const block = code`{\n${lines(statement, 3)}\n}`;
  const nesting = { maxDepth: 4, depthIdentifier: 'scala' };
  return {
    value: fc.oneof(
      nesting,
      fc.oneof(name, type, fc.constantFrom('io', 'io.a', 'io.b', '1.U', 'this', 'DontCare')),
      code`${value}.${name}`,
      code`${name}(${value}, ${value})`,
      code`(${value} ${fc.constantFrom('+', '++', '===', 'zip', '::')} ${value})`,
      code`${fc.constantFrom('Reg', 'Wire', 'RegNext', 'VecInit', 'Module', 'IO')}(${value})`,
      code`Seq(${value}, ${value})`,
      code`Seq.fill(${name})(${value})`,
      code`${value}.${fc.constantFrom('map', 'flatMap', 'foldLeft(a)')}(${name} => ${value})`,
      code`new ${type}(${value})`,
      code`new ${fc.constantFrom('Bundle', 'A', 'B')} ${block}`,
      code`(if (${value}) ${value} else ${value})`,
      block,
    ),
    statement: fc.oneof(
      nesting,
      code`import ${fc.oneof(name, type)}._`,
      code`${fc.constantFrom('val', 'lazy val', 'var', 'def')} ${name} = ${value}`,
      code`def ${name}(a: ${type}, b: => ${type}) = ${value}`,
      code`val ${name} = new ${type}`,
      code`${name} = ${value}`,
      code`${value} ${fc.constantFrom(':=', '<>')} ${value}`,
      code`when(${value}) ${block}.elsewhen(${value}) ${block}`,
      code`for (${name} <- ${value}) ${block}`,
      code`class ${type} extends ${type} ${block}`,
    ),
  };
});

const deep = fc.oneof(
  repeated(600, fc.constantFrom('when(a) {', 'locally {', 'object A {'), scala.statement, '}'),
  code`val a = ${repeated(600, fc.constantFrom('a(', 'Seq(', '!('), scala.value, ')')}`,
  repeated(600, fc.constantFrom('if (a) b else ', 'a :: ', 'a.b(c).'), fc.constant('a')),
);
const body = lines(
  fc.oneof({ weight: 20, arbitrary: scala.statement }, { weight: 1, arbitrary: deep }),
  8,
);
const definition = (own) =>
  code`${fc.constantFrom(`class ${own}(a: Int = b)`, `trait ${own}`, `object ${own}`)} extends ${fc.constantFrom('A', 'B(a)', 'C', 'Bundle', 'Module')} { ${body} }`;

/** The body of a module's class, and the definitions `A`, `B` and `C` that it may use. */
export const scalaPrograms = fc.record({
  body: mayBeDamaged(body),
  others: mayBeDamaged(
    fc.tuple(...'ABCABC'.split('').map(definition)).map((all) => all.join('\n')),
  ),
});

const firrtl = fc.letrec((tie) => {
  const [value, shape] = [tie('value'), tie('shape')];
  const reference = fc.oneof(
    name,
    code`${name}.${name}`,
    code`${name}[${name}]`,
    fc.constantFrom('io.a', 'io.b.a', 'b.io.a'),
  );
  return {
    reference,
    shape: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('UInt', 'UInt<8>', 'SInt', 'Reset', 'AsyncReset', 'Clock', 'Alias'),
      code`{ a : ${shape}, flip b : ${shape} }`,
      code`${shape}[${fc.nat(9)}]`,
      code`Probe<${shape}>`,
    ),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(reference, code`UInt(${fc.nat()})`, fc.constant('SInt<0>(-0h9)')),
      code`${fc.constantFrom('add', 'mul', 'cat', 'dshl', 'rem', 'eq')}(${value}, ${value})`,
      code`${fc.constantFrom('shl', 'shr', 'head', 'tail', 'pad', 'bits')}(${value}, ${fc.maxSafeInteger()})`,
      code`bits(${value}, ${fc.nat(9)}, ${fc.nat(9)})`,
      code`mux(${value}, ${value}, ${value})`,
      code`${fc.constantFrom('not', 'read', 'probe', 'mux')}(${value})`,
    ),
  };
});

const firrtlStatement = fc.oneof(
  code`${fc.constantFrom('wire', 'input', 'output', 'cmem')} ${fc.oneof(name, fc.constant('io'))} : ${firrtl.shape}`,
  code`regreset ${name} : ${firrtl.shape}, a, b, ${firrtl.value}`,
  code`node ${name} = ${firrtl.value}`,
  code`inst ${name} of ${fc.constantFrom('B', 'Top', 'Gone')}`,
  code`infer mport ${name} = ${name}[${firrtl.value}], a`,
  code`connect ${firrtl.reference}, ${firrtl.value}`,
  code`${firrtl.reference} <= ${firrtl.value}`,
  code`${fc.constantFrom('when', 'else when', 'match')} ${firrtl.value} :`,
  code`when ${firrtl.value} : invalidate ${name} else :`,
  code`assert(a, ${firrtl.value}, b, "c")`,
  code`node ${name} = ${repeated(300, fc.constant('not('), name, ')')}`,
);

/** The lines of a module, indented at random. */
export const firrtlBodies = fc
  .array(fc.tuple(fc.nat(2), mayBeDamaged(firrtlStatement)), { maxLength: 25, size: 'max' })
  .map((all) =>
    all
      .map(([level, text]) => `    ${'  '.repeat(level)}${text.trim()} @[Top.scala 2:14]`)
      .join('\n'),
  );
