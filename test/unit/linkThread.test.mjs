import { describe, expect, test, vi } from 'vitest';
import { LinkThread } from '../../server/src/linkThread/linkThread';
import { generatedFrom } from '../../server/src/queries/generatedFrom';
import { built, scalaOf } from '../support/engine.mjs';
import { linkHelper, openWorkspace } from '../support/workspace.mjs';

const SOURCE = scalaOf('PostOffice');

async function allLinesIn(workspace, project) {
  await workspace.refreshIndex();
  const found = await generatedFrom(workspace, project.path(SOURCE), { first: 0, last: 999 });
  return found.map(({ file, lines }) => [file.path, [...lines].sort()]);
}

describe.each(['with locators', 'stripped'])('%s', (form) => {
  function helped() {
    const { project } = built('post-office', form);
    const workspace = openWorkspace(project, { helper: linkHelper() });
    return { project, workspace, linkedHere: vi.spyOn(workspace.linker, 'linksOf') };
  }
  const inPassing = ({ mock }) => mock.calls.filter(([, , , isInPassing]) => isInPassing);

  test('a jump back is linked elsewhere, also after a save and during an edit', async () => {
    const { project, workspace, linkedHere } = helped();
    const path = project.path(SOURCE);
    const before = await allLinesIn(workspace, project);
    expect(before).toEqual(await allLinesIn(openWorkspace(project), project));
    expect(before).not.toEqual([]);

    project.edit(SOURCE, (text) => `// saved\n${text}`);
    await workspace.noticeChanges([path]);
    expect(await allLinesIn(workspace, project)).toEqual(before);
    workspace.sources.setBuffer(path, () => `// typed\n${project.read(SOURCE)}`);
    expect(await allLinesIn(workspace, project)).toEqual(before);
    expect(inPassing(linkedHere)).toEqual([]);
  });

  test('Verilog that is not on disk is linked here', async () => {
    const { project, workspace, linkedHere } = helped();
    const name = 'gen/PostOffice.sv';
    const text = project.read(name).replace(/^\);/m, ');\n');
    const alone = openWorkspace(project);
    for (const one of [workspace, alone]) one.generated.open(project.path(name), 'verilog', text);
    expect(await allLinesIn(workspace, project)).toEqual(await allLinesIn(alone, project));
    expect(inPassing(linkedHere)).not.toEqual([]);
  });
});

test('a thread that fails costs no answer, and is not started for ever', async () => {
  const { project } = built('post-office', 'stripped');
  project.write('broken.js', "throw new Error('no luck');");
  const warnings = [];
  const helper = new LinkThread(project.path('broken.js'), (message) => warnings.push(message));
  helper.helpsWith = () => true;
  for (let start = 0; start < 4; start++) {
    const lines = await allLinesIn(openWorkspace(project, { helper }), project);
    expect(lines).toEqual(await allLinesIn(openWorkspace(project), project));
  }
  expect(warnings).toEqual(Array(3).fill(expect.stringContaining('no luck')));
});
