import { cpSync, renameSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { run } from '../support/cli.mjs';
import { Project, TIMER, TIMER_SV } from '../support/project.mjs';
import { MOVED, plusIn, shifted, STALE } from '../support/timer.mjs';
import { openWorkspace } from '../support/workspace.mjs';

function committed(prepare = () => {}) {
  const project = Project.copyOf();
  prepare(project);
  project.commit('2026-01-01T00:00:00Z');
  project.edit(TIMER, shifted);
  project.commit('2026-02-01T00:00:00Z');
  return project;
}

test("a tracked file's last commit, whatever the times on disk", async () => {
  const project = committed();
  project.touch(TIMER, '2020-01-01');
  expect(await plusIn(project)).toMatchObject({
    ...MOVED,
    note: expect.stringMatching(/in commit [0-9a-f]{8}/),
  });
});

test("the commits around an ignored file's time", async () => {
  const project = committed((own) => own.write('.gitignore', 'generated\n'));
  for (const month of [3, 4, 5, 6]) {
    project.edit(TIMER, (text) => `${text}// ${month}\n`);
    project.commit(`2026-0${month}-01T00:00:00Z`);
  }
  project.touch(TIMER_SV, '2026-01-15');
  expect(await plusIn(project)).toMatchObject(MOVED);
});

test('through a rename', async () => {
  const project = committed();
  project.git(['mv', 'src/main/scala/demo', 'src/main/scala/timer']);
  project.commit('2026-03-01T00:00:00Z');
  expect(await plusIn(project)).toMatchObject(MOVED);
});

test('a commit that fits worse than today is not used', async () => {
  const project = Project.copyOf();
  const original = project.read(TIMER);
  project.edit(TIMER, shifted);
  project.commit();
  project.write(TIMER, original);
  expect(await plusIn(project)).toMatchObject({ line: 28, freshness: 'current' });
});

test('nor is one that only fits as well, after a clone', async () => {
  const project = Project.copyOf();
  project.commit();
  project.edit(TIMER, (text) => text.replace('+ step', '+ (step)'));
  project.commit();
  expect(await plusIn(project)).toMatchObject({ freshness: 'current' });
});

test('not in an untrusted workspace', async () => {
  const project = committed();
  const workspace = openWorkspace(project, { isTrusted: false });
  expect(await plusIn(project, workspace)).toMatchObject(STALE);
  workspace.trust();
  expect(await plusIn(project, workspace)).toMatchObject(MOVED);
});

/** Each commit shifts the source further, a day apart. */
function editDaily(project, month, days, name = TIMER) {
  for (let day = 1; day <= days; day++) {
    project.edit(name, (text) => `// ${month} ${day}\n${text}`);
    project.commit(`2026-${month}-${String(day).padStart(2, '0')}T00:00:00Z`);
  }
}

const movedBy = (lines) => ({ ...MOVED, line: 28 + lines });
const FILES_ALLOWED = ['-c', 'protocol.file.allow=always'];

test('after a pull of commits that are older than the build, from the reflog', async () => {
  const upstream = Project.copyOf();
  upstream.write('.gitignore', 'generated\n');
  upstream.commit('2026-01-01T00:00:00Z');
  const clone = new Project();
  clone.git(['clone', '-q', upstream.root, '.'], '2026-01-02T00:00:00Z');
  cpSync(upstream.path('generated'), clone.path('generated'), { recursive: true });
  clone.touch(TIMER_SV, '2026-03-01');
  editDaily(upstream, '02', 15);
  clone.git(['pull', '-q', '--ff-only'], '2026-04-01T00:00:00Z');
  expect(await plusIn(clone)).toMatchObject(movedBy(15));
});

test('after a submodule was bumped, from the gitlink', async () => {
  const core = Project.copyOf();
  const soc = new Project({ [TIMER_SV]: core.read(TIMER_SV) });
  core.remove('generated');
  core.commit('2026-01-01T00:00:00Z');
  soc.git(['init', '-q']);
  soc.git([...FILES_ALLOWED, 'submodule', 'add', '-q', core.root, 'core']);
  soc.commit('2026-03-01T00:00:00Z');
  editDaily(core, '02', 15);
  soc.git(['-C', 'core', 'pull', '-q', '--ff-only']);
  soc.commit('2026-04-01T00:00:00Z');
  const clone = new Project();
  clone.git([...FILES_ALLOWED, 'clone', '-q', '--recurse-submodules', soc.root, '.']);
  expect(await plusIn(clone)).toMatchObject(movedBy(15));
});

test('HDL that was committed in a merge', async () => {
  const project = Project.copyOf();
  const [source, verilog] = [TIMER, TIMER_SV].map((name) => project.read(name));
  project.remove('generated');
  project.write(TIMER, shifted(source));
  project.commit('2026-01-01T00:00:00Z');
  project.git(['checkout', '-qb', 'side']);
  project.write('side.txt', '');
  project.commit('2026-01-02T00:00:00Z');
  project.git(['checkout', '-q', '-']);
  project.git(['merge', '-q', '--no-ff', '--no-commit', 'side']);
  project.write(TIMER, source);
  project.write(TIMER_SV, verilog);
  project.commit('2026-01-03T00:00:00Z');
  editDaily(project, '02', 15);
  expect(await plusIn(project)).toMatchObject(movedBy(15));
});

test('HDL that was committed three edits late', async () => {
  const project = Project.copyOf();
  project.write('.gitignore', 'generated\n');
  project.commit('2026-01-01T00:00:00Z');
  editDaily(project, '02', 3);
  project.remove('.gitignore');
  project.commit('2026-03-01T00:00:00Z');
  expect(await plusIn(project)).toMatchObject(movedBy(3));
});

test('a partial clone that lacks an unrelated blob', async () => {
  const upstream = Project.copyOf();
  const verilog = upstream.read(TIMER_SV);
  renameSync(upstream.path(TIMER), upstream.path('aside'));
  upstream.write('.gitignore', 'generated\naside\n');
  upstream.write('waves.vcd', '01\n'.repeat(50_000));
  upstream.commit('2026-01-01T00:00:00Z');
  renameSync(upstream.path('aside'), upstream.path(TIMER));
  upstream.remove('waves.vcd');
  upstream.commit('2026-01-02T00:00:00Z');
  editDaily(upstream, '02', 1);
  upstream.git(['config', 'uploadpack.allowFilter', 'true']);
  const clone = new Project();
  clone.git(['clone', '-q', '--filter=blob:limit=100k', pathToFileURL(upstream.root).href, '.']);
  clone.write(TIMER_SV, verilog);
  expect(await plusIn(clone)).toMatchObject(movedBy(1));
});

test.each([
  ['log.follow', 'true'],
  ['log.showRoot', 'false'],
  ['i18n.logOutputEncoding', 'UTF-16'],
])("whatever the user's %s", async (name, value) => {
  const project = Project.copyOf();
  const verilog = project.read(TIMER_SV);
  project.remove('generated');
  // One trips on a file that came with the first commit, the other on one that came alone later.
  if (name === 'log.follow') project.commit('2025-12-01T00:00:00Z');
  project.write(TIMER_SV, verilog);
  project.commit('2026-01-01T00:00:00Z');
  editDaily(project, '02', 15);
  project.git(['config', name, value]);
  expect(await plusIn(project)).toMatchObject(movedBy(15));
});

test('a repository that git refuses is named as the cause', () => {
  const env = { ...process.env, GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };
  const project = committed();
  const { stdout, stderr } = run(project, ['source', `${TIMER_SV}:23`], { env });
  expect(stdout).toMatch(/out of date.*Git refuses to read .*safe\.directory/);
  expect(stderr.match(/safe\.directory/g)).toHaveLength(1);
  expect(run(project, ['check'], { env }).stdout).toContain('safe.directory');
});

test('the history of a namesake is read only if it could win', () => {
  const project = Project.copyOf();
  const namesake = 'src/main/scala/other/Timer.scala';
  project.write(namesake, shifted(project.read(TIMER)));
  project.commit('2026-01-01T00:00:00Z');
  const gitCalls = (...flags) => {
    const env = { ...process.env, GIT_TRACE: project.path('git.log') };
    project.write('git.log', '');
    run(project, ['source', `${TIMER_SV}:23`, ...flags], { env });
    return project.read('git.log');
  };
  expect(gitCalls()).not.toContain(namesake);
  expect(gitCalls('--source-root', 'src/main/scala/other')).toContain(namesake);
});
