// The quick ways to a name, each against the outline of the whole module.
import { expect, test } from 'vitest';
import { outlineModule } from '../../server/src/hdl/skimming/moduleOutline';
import { namesListed } from '../../server/src/index/nameLists';
import { namesIn } from '../../server/src/queries/signals/anywhere';
import { completeSignal } from '../../server/src/queries/signals/completion';
import { findSignal } from '../../server/src/queries/signals/signal';
import { EXAMPLE, FIXTURES } from '../support/paths.mjs';
import { Project, TIMER_SV } from '../support/project.mjs';
import { openWorkspace } from '../support/workspace.mjs';

async function indexed(project) {
  const workspace = openWorkspace(project);
  await workspace.index.ready();
  return workspace;
}

async function modulesUnder(folder) {
  const { index } = await indexed(Project.copyOf(folder));
  return index.files().flatMap((file) =>
    file.modules().map((module, number) => ({
      ...module,
      file,
      number,
      whole: outlineModule(file, file.language, module),
    })),
  );
}

const signalsOf = ({ declarations, instances }) =>
  [...declarations.keys()].filter((name) => !instances.has(name));

const factsOf = (outline, name) => ({
  declaration: outline.declarations.get(name),
  isOutput: outline.outputs.has(name),
  isRegister: outline.registers.has(name),
  drivers: outline.drivers.get(name),
  instance: outline.instances.get(name),
  connections: outline.connections.filter(({ port, value }) => port === name || value === name),
});

test.each([FIXTURES, EXAMPLE])(
  'a table lists every signal of each module in %s',
  async (folder) => {
    const modules = await modulesUnder(folder);
    expect(modules.length).toBeGreaterThan(4);
    for (const { file, number, whole, name } of modules) {
      const listed = new Set(namesListed(file.table.packed, number).toString().split('\n'));
      expect(
        signalsOf(whole).filter((signal) => !listed.has(signal)),
        `${name} in ${file.path}`,
      ).toEqual([]);
    }
  },
);

test('completion offers nothing that a generated module does not declare', async () => {
  for (const module of await modulesUnder(FIXTURES)) {
    if (!module.file.paths.some((path) => path.endsWith('.scala'))) continue;
    expect(
      namesIn([module]).filter((name) => !module.whole.declarations.has(name)),
      `${module.name} in ${module.file.path}`,
    ).toEqual([]);
  }
});

test('the lines that hold a name say all that the whole module does of it', async () => {
  let compared = 0;
  for (const module of await modulesUnder(FIXTURES)) {
    const { file, whole } = module;
    for (const name of file.language === 'verilog' ? whole.declarations.keys() : []) {
      const part = outlineModule(file, 'verilog', module, file.linesHolding(name, module));
      expect(factsOf(part, name), `${name} in ${file.path}`).toEqual(factsOf(whole, name));
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(1000);
});

test.each(['\n', '\r\n'])('a search by bytes finds its lines across many reads', async (end) => {
  const lines = Array.from({ length: 9000 }, (_, at) =>
    `${at % 7 === 0 ? 'é needle needle' : 'need'} ${at}`.padEnd(at % 997 === 1 ? 300_000 : at % 90),
  );
  lines.push('needle');
  const project = new Project({ 'A.sv': `\uFEFF${lines.join(end)}` });
  const file = await openWorkspace(project).generated.get(project.path('A.sv'));
  const holding = [...lines.keys()].filter((line) => lines[line].includes('needle'));
  expect(file.linesHolding('needle')).toEqual(holding);
  expect(file.linesHolding('needle', { first: 701, last: 4900 })).toEqual(
    holding.filter((line) => line >= 701 && line <= 4900),
  );
});

test('the last of 30,000 ports is an output, like the first', async () => {
  const ports = Array.from({ length: 30_000 }, (_, at) => `    p${at},`);
  const project = new Project({
    'Wide.sv': `module Wide( // Wide.scala:1:7\n  output\n${ports.join('\n')}\n    final_port\n);\nendmodule\n`,
  });
  const { signals } = await findSignal(await indexed(project), 'Wide.final_port');
  expect(signals.map(({ lines }) => lines.map(({ line }) => line))).toEqual([[30_002]]);
});

test('a name that was typed since the scan is found and completed', async () => {
  const project = Project.copyOf();
  const workspace = await indexed(project);
  const [path, text] = [project.path(TIMER_SV), project.read(TIMER_SV)];
  // A smaller file would be scanned again.
  workspace.generated.open(path, 'verilog', text + '//\n'.repeat(100_000));
  await workspace.refreshIndex();
  const end = { line: text.split('\n').indexOf('endmodule'), character: 0 };
  workspace.generated.edit(path, [{ range: { start: end, end }, text: '  wire probe;\n' }]);
  await workspace.refreshIndex();
  expect(workspace.index.editedFiles()).toHaveLength(1);
  for (const name of ['probe', 'Top.timer.probe'])
    expect((await findSignal(workspace, name)).signals).toMatchObject([{ name: 'probe' }]);
  expect(await completeSignal(workspace, 'Top.timer.prob')).toMatchObject([{ name: 'probe' }]);
});

test("neither an assertion's label nor an instance's module is a signal", async () => {
  const project = new Project({
    'A.sv': `module A(
  input a
);
  always @(a)
    all_well: assert(a);
  Adder #(
    .W(1)
  ) sum (
    .in (a)
  );
endmodule
`,
  });
  expect(await completeSignal(await indexed(project), 'A.a')).toMatchObject([{ name: 'a' }]);
});
