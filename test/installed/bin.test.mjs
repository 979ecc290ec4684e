// The bin as users get it, with real tools. These need the npm registry, lcov, and all that the
// example's Makefile does.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { EXAMPLE, root } from '../support/paths.mjs';
import { Project, TIMER } from '../support/project.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'hdl-locator-installed-'));
const example = Project.copyOf(EXAMPLE, scratch);
const own = Object.entries(process.env).filter(
  ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/i.test(name),
);
const env = { ...Object.fromEntries(own), HDL_LOCATOR_CACHE: join(scratch, 'cache') };
const run = (program, ...args) =>
  spawnSync(program, args, { cwd: example.root, env, encoding: 'utf8' });
let bin;

function install(name, from) {
  const prefix = join(scratch, name);
  execFileSync('npm', ['install', '--global', '--prefix', prefix, from], {
    cwd: scratch,
    env,
    stdio: 'pipe',
  });
  return join(prefix, 'bin', 'hdl-locator');
}

beforeAll(() => {
  const tarball = execFileSync('npm', ['pack', '--silent', '--pack-destination', scratch], {
    cwd: root,
    env,
    encoding: 'utf8',
  });
  bin = install('tarball', join(scratch, tarball.trim().split('\n').at(-1)));
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test('installed from a git URL, it indexes a project', () => {
  const { status, stdout } = run(
    install('git', `git+${pathToFileURL(root)}`),
    'generated',
    `${TIMER}:29`,
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining('Timer.sv:23')]);
});

test('a failed assertion under Verilator is annotated with its Scala line', () => {
  const { status, stdout } = run(bin, 'annotate', '--', 'make', 'runaway');
  expect([status, stdout]).toEqual([
    2,
    expect.stringContaining(`ran away\n  --> ${TIMER}:32:9: assert(`),
  ]);
});

test('real coverage renders through genhtml, with the branch that never ran uncovered', () => {
  const steps = [
    run('make', 'run'),
    run(bin, 'coverage', 'target/sim/coverage.info', '-o', 'scala.info'),
    run('genhtml', '--no-prefix', '-o', 'html', 'scala.info'),
  ];
  expect(steps.map(({ status }) => status)).toEqual([0, 0, 0]);
  const page = readFileSync(example.path(`html${example.path(TIMER)}.gcov.html`), 'utf8');
  expect(page).toMatch(/(lineNoCov|tlaUNC)[^\n]*count := 0\.U/);
  expect(page).toMatch(/(lineCov|tlaGNC)[^\n]*count := count \+ step/);
});

test('real Yosys, OpenSTA and nextpnr lead to the registers, with and without renamed cells', () => {
  expect(run('make', '-s', 'sta', 'ice40').status).toBe(0);
  const worstOf = (report, ...flags) => {
    const { stdout } = run(bin, 'timing', '--json', `target/synth/${report}`, ...flags);
    const { slack, start, end } = JSON.parse(stdout.split('\n')[0]);
    return [slack < 0, ...[start, end].map(({ targets }) => targets[0]?.text.trim())];
  };
  const count = 'val count = RegInit(0.U(width.W))';
  expect(worstOf('sta.rpt')).toEqual([true, count, count]);
  expect(worstOf('anonymous.rpt')).toEqual([true, undefined, undefined]);
  expect(worstOf('anonymous.rpt', '--netlist', 'target/synth/anonymous.v')).toEqual([
    true,
    count,
    count,
  ]);
  // Which register is last depends on the placement.
  const register = expect.stringMatching(/^val \w+ = (RegInit|Module\(new Queue)/);
  expect(worstOf('ice40.log', '--netlist', 'target/synth/ice40.json')).toEqual([
    true,
    count,
    register,
  ]);
});
