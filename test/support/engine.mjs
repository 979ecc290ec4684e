import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORMS, stripped } from './largeModules.mjs';
import { answerFor, verilogFrom } from './links.mjs';
import { ENGINE } from './paths.mjs';
import { Project } from './project.mjs';
import { openWorkspace } from './workspace.mjs';

export const EVERY_FORM = Object.keys(FORMS);
export const scalaOf = (name) => `src/main/scala/engine/${name}.scala`;

/** The sources of `fixtures/engine`, and what Chisel 7 made of one design, in `gen`. */
export function built(design, form = 'with locators', options = undefined) {
  const read = (name) => readFileSync(join(ENGINE, name), 'utf8');
  const project = new Project();
  for (const name of readdirSync(join(ENGINE, 'src/main/scala/engine')))
    project.write(`src/main/scala/engine/${name}`, read(`src/main/scala/engine/${name}`));
  const outputs = readdirSync(join(ENGINE, 'generated/chisel7', design));
  for (const name of outputs.filter((one) => /\.(?:sv|fir)$/.test(one))) {
    const text = read(`generated/chisel7/${design}/${name}`);
    if (name.endsWith('.sv') || form === 'with its .fir')
      project.write(`gen/${name}`, form === 'stripped' ? stripped(text) : text);
  }
  const workspace = openWorkspace(project, options);
  return {
    project,
    workspace,
    ask: (module, ...line) => answerFor(workspace, project, `gen/${module}.sv`, ...line),
    back: (file, ...line) => verilogFrom(workspace, project, scalaOf(file), ...line),
  };
}
