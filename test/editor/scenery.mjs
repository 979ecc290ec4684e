// The workspaces and the stand-in extension that the editor tests need.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { writeSources, writeVerilog } from '../support/design.mjs';
import { EXAMPLE, FIXTURES, TEMPLATE } from '../support/paths.mjs';
import { libraryFile, mavenJar, Project, writeJar } from '../support/project.mjs';
import { ADDER, adderVerilog } from '../support/samples.mjs';

export async function createWorkspace(scratch, profile) {
  const project = Project.copyOf(EXAMPLE, scratch);
  project.write('.gitignore', 'generated\nextra\n');
  project.commit();
  project.write(
    'extra/handwritten.v',
    'module blink;\n  wire led; // see the data sheet, page 12:3\nendmodule\n',
  );
  for (const name of ['sta.rpt', 'hierarchy.rpt', 'anonymous.rpt', 'anonymous.v'])
    cpSync(join(FIXTURES, 'tools', name), project.path(`synth/${name}`));
  project.write('extra/Twins.v', adderVerilog('Twin.scala'));
  for (const folder of ['left', 'right']) project.write(`${folder}/Twin.scala`, ADDER);
  project.write('extra/Renamed.v', adderVerilog('old/Former.scala'));
  project.write('extra/Latter.scala', ADDER);
  await writeJar(mavenJar(profile.home, '7.14.0'), {
    'chisel3/util/Mux.scala': libraryFile('util', [130, 16]),
  });
  return project;
}

export function addTemplateProject(project) {
  cpSync(TEMPLATE, project.path('meter'), { recursive: true });
}

/** To be installed on the way, with a file for it to open. */
export async function addWaveformViewer(project) {
  project.write('waves.vcd', '');
  await createVSIX({
    cwd: join(import.meta.dirname, 'standIn'),
    packagePath: project.path('viewer.vsix'),
    allowMissingRepository: true,
    skipLicense: true,
    dependencies: false,
  });
}

export function addHugeFile(project) {
  writeSources(project.path('huge'), 50);
  writeVerilog(project.path('huge/Soc.sv'), 60 * 1024 * 1024, 50);
}
