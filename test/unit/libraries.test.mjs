import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readBuild } from '../../server/src/sources/libraries/buildFiles';
import { jarCachesOf } from '../../server/src/sources/libraries/jarCaches';
import { CHISEL } from '../support/paths.mjs';
import { libraryFile, mavenJar, Project, writeJar } from '../support/project.mjs';
import { answersIn, newFolder, openWorkspace, originsIn } from '../support/workspace.mjs';

const MUX = 'src/main/scala/chisel3/util/Mux.scala';
const muxJar = { 'chisel3/util/Mux.scala': libraryFile('util', [130, 16]) };
const usingMux = (files, written = MUX) =>
  new Project({ 'Top.sv': `wire t;\t// ${written}:130:16\n`, ...files });
const sbt = (version) =>
  `val chiselVersion = "${version}"\nlibraryDependencies += "org.chipsalliance" %% "chisel" % chiselVersion`;
const FOUND = ['found current 7.14.0!chisel3/util/Mux.scala:130:16'];

async function resolutionIn(project, options) {
  return (await originsIn(openWorkspace(project, options), project.path('Top.sv')))[0].resolution;
}

describe('caches', () => {
  const maven = 'org/chipsalliance/chisel_2.13/7.14.0/chisel_2.13-7.14.0-sources.jar';
  const gradle =
    'caches/modules-2/files-2.1/org.chipsalliance/chisel_2.13/7.14.0/5f3a/chisel_2.13-7.14.0-sources.jar';
  const mirror = `https/repo.example/maven2/${maven}`;
  test.each([
    [`.m2/repository/${maven}`, {}],
    [`.cache/coursier/v1/${mirror}`, {}],
    [`Library/Caches/Coursier/v1/${mirror}`, {}],
    [`AppData/Local/Coursier/Cache/v1/${mirror}`, {}],
    ['.ivy2/cache/org.chipsalliance/chisel_2.13/srcs/chisel_2.13-7.14.0-sources.jar', {}],
    ['.ivy2/local/org.chipsalliance/chisel_2.13/7.14.0/srcs/chisel_2.13-sources.jar', {}],
    [`.gradle/${gradle}`, {}],
    [`own/${gradle}`, { GRADLE_USER_HOME: '~/own' }],
    [`own/${mirror}`, { COURSIER_CACHE: '~/own' }],
    [`xdg/coursier/v1/${mirror}`, { XDG_CACHE_HOME: '~/xdg' }],
    [`own/${maven}`, { MAVEN_OPTS: '-Xmx1g -Dmaven.repo.local=~/own' }],
    [
      'own/local/org.chipsalliance/chisel_2.13/7.14.0/srcs/chisel_2.13-sources.jar',
      { SBT_OPTS: '-Dsbt.ivy.home=~/own' },
    ],
  ])('%s %j', async (path, variables) => {
    const home = newFolder();
    await writeJar(join(home, path), muxJar);
    const env = Object.fromEntries(
      Object.entries(variables).map(([name, value]) => [name, value.replace('~', home)]),
    );
    expect(await answersIn(usingMux(), 'Top.sv', { jarCaches: jarCachesOf(env, home) })).toEqual(
      FOUND,
    );
  });

  test('libraryJars', async () => {
    const jar = await writeJar(join(newFolder(), 'chisel-7.14.0-sources.jar'), muxJar);
    expect(await answersIn(usingMux(), 'Top.sv', { settings: { libraryJars: [jar] } })).toEqual(
      FOUND,
    );
  });

  test.each([
    [
      'SpinalHDL',
      'com/github/spinalhdl',
      'spinalhdl-lib_2.12',
      'spinal/lib/Stream.scala',
      'x; // @ Stream.scala l9',
      '// Generator : SpinalHDL v1.8.1',
      '',
    ],
    [
      'a dependency',
      'com/example',
      'uart_2.13',
      'uart/Tx.scala',
      'x;\t// src/main/scala/uart/Tx.scala:9:9',
      '',
      'ivy"com.example::uart:1.8.1"',
    ],
  ])('%s', async (_, group, artifact, entry, line, banner, build) => {
    const home = newFolder();
    for (const version of ['1.8.1', '1.9.0'])
      await writeJar(mavenJar(home, version, artifact, group), {
        [entry]: libraryFile('x', [9, 9]),
      });
    const project = new Project({ 'Top.sv': `${banner}\n${line}\n`, 'build.sc': build });
    expect((await answersIn(project, 'Top.sv', { home }))[0]).toContain(
      `found current 1.8.1!${entry}:9:`,
    );
  });
});

describe('versions', () => {
  /** Stand-ins for the two real jars: each has a call wherever its version's real output points. */
  async function bothJars(project) {
    const home = newFolder();
    const workspace = openWorkspace(project);
    for (const [folder, version] of [
      ['chisel6', '6.7.0'],
      ['chisel7', '7.14.0'],
    ]) {
      const lines = new Map();
      for (const { locator } of await originsIn(
        workspace,
        project.path(`generated/${folder}/Core.fir`),
      )) {
        const entry = /chisel3\/.*/.exec(locator.path)?.[0];
        if (!entry) continue;
        const text = lines.get(entry) ?? lines.set(entry, []).get(entry);
        const line = (text[locator.line - 1] ?? '').padEnd(120);
        text[locator.line - 1] =
          `${line.slice(0, locator.column - 1)}(${line.slice(locator.column)}`;
      }
      await writeJar(
        mavenJar(home, version),
        Object.fromEntries([...lines].map(([entry, text]) => [entry, text.join('\n')])),
      );
    }
    return home;
  }

  test.each([
    ['chisel6/Core.fir', '6.7.0'],
    ['chisel7/Core.fir', '7.14.0'],
    ['chisel6/Core.sv', '6.7.0'],
    ['chisel7/Alu.sv', '7.14.0'],
  ])('real %s takes %s, without a build file', async (file, version) => {
    const project = Project.copyOf(CHISEL);
    const origins = await originsIn(
      openWorkspace(project, { home: await bothJars(project) }),
      project.path(`generated/${file}`),
    );
    const inLibrary = origins.filter(({ locator }) => locator.path.includes('chisel3'));
    expect(
      new Set(inLibrary.map(({ resolution }) => resolution.targets[0]?.source.library.jar.version)),
    ).toEqual(new Set([version]));
  });

  test("Chisel 3.5's bare names are not taken for a later version's files", async () => {
    const project = Project.copyOf(CHISEL);
    const origins = await originsIn(
      openWorkspace(project, { home: await bothJars(project) }),
      project.path('generated/chisel3/Core.v'),
    );
    expect(
      origins
        .filter(({ locator }) => locator.path === 'Counter.scala')
        .map(({ resolution }) => resolution.status),
    ).toContain('missing');
    expect(origins.filter(({ resolution }) => resolution.targets[0]?.source.library)).toEqual([]);
  });

  test('the build file decides where both fit, and fit where it is wrong', async () => {
    const home = newFolder();
    for (const version of ['7.14.0', '7.15.0']) await writeJar(mavenJar(home, version), muxJar);
    expect(await answersIn(usingMux({ 'build.sbt': sbt('7.14.0') }), 'Top.sv', { home })).toEqual(
      FOUND,
    );
    const other = await resolutionIn(usingMux({ 'build.sbt': sbt('7.2.0') }), { home });
    expect([other.status, other.guesses.length > 0]).toEqual(['missing', true]);
  });

  test("a bare name picks the right one of a jar's several, and never the project's own", async () => {
    const home = newFolder();
    await writeJar(mavenJar(home, '7.14.0'), {
      'chisel3/Mux.scala': libraryFile('a', [13, 9]),
      'chisel3/domain/Mux.scala': libraryFile('b'),
      ...muxJar,
    });
    expect(await answersIn(usingMux({}, 'Mux.scala'), 'Top.sv', { home })).toEqual(FOUND);
    expect(
      await answersIn(
        usingMux({ 'src/main/scala/Mux.scala': libraryFile('own', [130, 16]) }),
        'Top.sv',
        { home },
      ),
    ).toEqual(FOUND);
  });
});

test.each([
  ['build.sbt', sbt('6.7.0'), 'sbt updateClassifiers'],
  [
    'build.mill',
    'val v = "6.7.0"\ndef mvnDeps = Seq(mvn"org.chipsalliance::chisel:$v")',
    'cs fetch --sources org.chipsalliance:chisel_2.13:6.7.0',
  ],
  [
    'project.scala',
    '//> using dep org.chipsalliance::chisel:6.7.0',
    'cs fetch --sources org.chipsalliance:chisel_2.13:6.7.0',
  ],
  [
    'pom.xml',
    '<v>6.7.0</v><dependency><groupId>org.chipsalliance</groupId><artifactId>chisel_2.13</artifactId><version>${v}</version></dependency>',
    'mvn dependency:sources',
  ],
])(
  'with %s and no jar, the message has the command that fetches it',
  async (name, content, command) => {
    const project = usingMux({ [name]: content });
    expect(readBuild([project.root]).dependencies).toEqual([
      { group: 'org.chipsalliance', artifact: 'chisel', version: '6.7.0' },
    ]);
    expect((await resolutionIn(project)).problem).toMatchObject({
      kind: 'library',
      reason: expect.stringContaining("Chisel's library"),
      command,
    });
  },
);

test('an extracted file is read-only, and lies in the cache', async () => {
  const [home, cacheFolder, project] = [newFolder(), newFolder(), usingMux()];
  await writeJar(mavenJar(home, '7.14.0'), muxJar);
  const workspace = openWorkspace(project, { home, cacheFolder });
  const { source } = (await originsIn(workspace, project.path('Top.sv')))[0].resolution.targets[0];
  workspace.libraries.extract(source);
  expect([
    source.path.startsWith(cacheFolder),
    statSync(source.path).mode & 0o222,
    readFileSync(source.path, 'utf8'),
  ]).toEqual([true, 0, Object.values(muxJar)[0]]);
});

test('a corrupt jar, an entry that leads out and a huge entry are skipped with a message', async () => {
  const home = newFolder();
  const jar = await writeJar(mavenJar(home, '7.14.0'), {
    'zz/zz/Mux.scala': libraryFile('out', [130, 16]),
    'big/Mux.scala': ' '.repeat(5 << 20),
    ...muxJar,
  });
  writeFileSync(
    jar,
    Buffer.from(readFileSync(jar, 'latin1').replaceAll('zz/zz/', '../../'), 'latin1'),
  );
  writeFileSync(await writeJar(mavenJar(home, '6.7.0'), muxJar), 'not a zip');
  const messages = [];
  expect(
    await answersIn(usingMux(), 'Top.sv', { home, warn: (message) => messages.push(message) }),
  ).toEqual(FOUND);
  expect(messages).toEqual(
    [/6\.7\.0.*not a readable jar/, /\.\.\/Mux.scala.*leads out/, /big\/Mux.scala.*4 MiB/].map(
      (pattern) => expect.stringMatching(pattern),
    ),
  );
});

test("a snapshot's version in Coursier's cache is the one that the build names", async () => {
  const home = newFolder();
  const folder = '.cache/coursier/v1/https/repo.example/org/chipsalliance/chisel_2.13';
  for (const version of ['7.0.0%2B12-ab-SNAPSHOT', '7.14.0'])
    await writeJar(join(home, folder, version, `chisel_2.13-${version}-sources.jar`), muxJar);
  const project = usingMux({ 'build.sbt': sbt('7.0.0+12-ab-SNAPSHOT') });
  expect(await answersIn(project, 'Top.sv', { home })).toEqual([
    'found current 7.0.0+12-ab-SNAPSHOT!chisel3/util/Mux.scala:130:16',
  ]);
});

describe('the command that fetches a jar', () => {
  const CHISEL_3 = 'wire t; // @[Mux.scala 47:70]\n';
  const FIRTOOL = `// Generated by CIRCT firtool-1.62.0\nwire t;\t// ${MUX}:130:16\n`;
  const chipyard = (version) => `
lazy val old = Seq(libraryDependencies += "edu.berkeley.cs" %% "chisel3" % ${version('3.6.1')})
lazy val chiselSettings = Seq(libraryDependencies += "org.chipsalliance" %% "chisel" % ${version('6.5.0')})
lazy val root = Project("root", file("."))
lazy val tools = (project in file("tools"))
lazy val rocketchip = freshProject("rocketchip", file("generators/rocket-chip"))
  .settings(chiselSettings)
`;
  test.each([
    [
      "has the build's Scala version",
      {
        'build.sc': 'def scalaVersion = "2.12.13"\nivy"edu.berkeley.cs::chisel3:3.4.3"',
        'Top.sv': CHISEL_3,
      },
      'cs fetch --sources edu.berkeley.cs:chisel3_2.12:3.4.3',
    ],
    [
      "names SpinalHDL's lib, which brings its core",
      {
        'build.sc':
          'def scalaVersion = "2.13.14"\nivy"com.github.spinalhdl::spinalhdl-core:1.10.2"',
        'Top.sv': 'wire t; // @ Stream.scala l294\n',
      },
      'cs fetch --sources com.github.spinalhdl:spinalhdl-lib_2.13:1.10.2',
    ],
    [
      'is no sbt task at the root of several projects',
      { 'build.sbt': chipyard((version) => `"${version}"`), 'Top.sv': FIRTOOL },
      'cs fetch --sources org.chipsalliance:chisel_2.13:6.5.0',
    ],
    [
      "is a sub-project's where the version is computed",
      { 'build.sbt': chipyard(() => 'sys.env("V")'), 'Top.sv': FIRTOOL },
      'sbt rocketchip/updateClassifiers',
    ],
  ])('%s', async (_, files, command) => {
    expect((await resolutionIn(new Project(files))).problem.command).toBe(command);
  });
});

test("another workspace folder's build speaks for the HDL only if it is the only one", async () => {
  const project = new Project({
    'rtl/Top.sv': `wire t;\t// ${MUX}:130:16\n`,
    'a/build.sbt': sbt('6.7.0'),
    'b/build.sbt': sbt('7.14.0'),
  });
  const reasonWith = async (...roots) =>
    (await originsIn(openWorkspace(project, { roots }), project.path('rtl/Top.sv')))[0].resolution
      .problem.reason;
  expect(await reasonWith('rtl', 'a')).toContain('jar of 6.7.0');
  expect(await reasonWith('rtl', 'a', 'b')).toContain('its sources jar');
});
