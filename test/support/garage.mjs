import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FIXTURES } from './paths.mjs';
import { Project } from './project.mjs';

export const GARAGE = 'src/main/scala/merged/Garage.scala';
export const MERGED = join(FIXTURES, 'merged');

/** The sources of `fixtures/merged`, and in `gen` what one version of Chisel made of them. */
export function garage(version, form = 'with locators') {
  const project = new Project();
  cpSync(join(MERGED, 'src'), project.path('src'), { recursive: true });
  cpSync(join(MERGED, 'generated', version), project.path('gen'), { recursive: true });
  if (form !== 'with its .fir') rmSync(project.path('gen/Garage.fir'));
  const verilog = readdirSync(project.path('gen'), { recursive: true }).filter((name) =>
    /\.s?v$/.test(name),
  );
  for (const name of form === 'stripped' ? verilog : [])
    project.edit(`gen/${name}`, (text) => text.replace(/\s*\/\/ (?:@\[|src\/).*/g, ''));
  return project;
}
