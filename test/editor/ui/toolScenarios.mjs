// Timing reports, Find Signal and waveform viewers, in the same window as the other scenarios.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';

const LOGGER = 'src/main/scala/demo/Logger.scala';
const LIST = '.quick-input-list';
const TREE = '[id="workbench.parts.panel"]';

const treeRow = (ui, text) =>
  ui.page.locator(`${TREE} .monaco-list-row`, { hasText: text }).first();
const seeMark = (ui, pattern) =>
  ui.until(async () => pattern.test(await ui.drawnText('after')), pattern);

/** A webview's content lies two frames deep. */
const waveform = (ui) => ui.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');

export const toolScenarios = {
  async 'a timing report leads to a register, marks it, and follows a rewrite'(ui, project) {
    await ui.command('View: Close All Editor Groups');
    await ui.command('HDL Locator: Open Timing Report');
    await ui.pickFile(project.path('synth/sta.rpt'));
    await ui.see(TREE, /-1\.61 ns\s+Timer\.count\s*from Timer\.count · setup, 8 paths/);
    await treeRow(ui, 'Logger.dropped').click();
    await ui.at('Logger.scala', 20, 24);
    await seeMark(ui, /setup slack -1\.22 ns/);

    project.write('synth/sta.rpt', project.read('synth/hierarchy.rpt'));
    await ui.see(TREE, /-1\.34 ns\s+Top\.led/);
    await treeRow(ui, 'Top.led').click();
    await ui.at('Top.scala', 30, 20);
    await delay(1000);
    await seeMark(ui, /setup slack -1\.34 ns/);
    await ui.until(async () => {
      if ((await treeRow(ui, 'Top.led').getAttribute('aria-expanded')) === 'false')
        await treeRow(ui, 'Top.led').locator('.monaco-tl-twistie').click();
      return ui.see(TREE, /7 cells, 1\.67 ns\s+Timer\.io_fired/, 2);
    }, 'the row to open');
  },

  async 'anonymous cells are named once the netlist is chosen, in the tree and in the report'(
    ui,
    project,
  ) {
    await ui.command('HDL Locator: Open Timing Report');
    await ui.pickFile(project.path('synth/anonymous.rpt'));
    await ui.see(TREE, /-1\.63 ns\s+_431_/);
    await ui.command('HDL Locator: Choose Netlist');
    await ui.pickFile(project.path('synth/anonymous.v'));
    await ui.see(TREE, /-1\.63 ns\s+Timer\.count/);
    await ui.open('synth/anonymous.rpt');
    await ui.hover('Endpoint: _431_', '_431_', /17\s+val count = RegInit/);
    await ui.ctrlClick('Endpoint: _431_', '_431_');
    await ui.at('Timer.scala', 17, 22);
    await ui.command('HDL Locator: Close Timing Report');
    await ui.until(async () => !/slack/.test(await ui.drawnText('after')), 'the marks to go');
  },

  async 'Find Signal completes instances and signals'(ui) {
    await ui.command('View: Close All Editor Groups');
    await ui.command('HDL Locator: Find Signal');
    await ui.see(LIST, /logger\s*Logger/);
    await ui.type('Top.logg');
    await ui.see(LIST, /find this name\s*Top\.logger\s*Logger/);
    await ui.press('ArrowDown');
    await ui.press('Enter');
    await ui.see(LIST, /Top\.logger\.queue/);
    await ui.type('dropped');
    await ui.see(LIST, /^Top\.logger\.dropped\s+Top\.logger\.io_dropped$/);
    await ui.press('Enter');
    await ui.see(LIST, /val dropped = RegInit[^]*dropped := dropped \+ 1/);
    await ui.press('Enter');
    await ui.at('Logger.scala', 20, 24);
  },

  async 'without a waveform viewer, a line offers only to copy its path'(ui) {
    await ui.open(LOGGER, 20);
    await ui.click('val dropped = RegInit', 'dropped', { button: 'right' });
    assert.doesNotMatch(await ui.see('.monaco-menu', /Copy Signal Path/), /Add to Waveform/);
    await ui.chooseInMenu('Copy Signal Path');
    await ui.see('.statusbar', /Copied Top\.logger\.dropped/);
  },

  async 'with a waveform viewer, its signals lead to the Scala, and a line adds its own'(
    ui,
    project,
  ) {
    await ui.command('Extensions: Install from VSIX');
    await ui.pickFile(project.path('viewer.vsix'));
    await ui.see('.notifications-toasts', /Completed installing/, 60);
    await ui.command('Notifications: Clear All');
    await ui.command('View: Close All Editor Groups');
    await ui.quickInput('waves.vcd', /waves\.vcd/);
    await waveform(ui).getByText('bench.u0.timer.count').waitFor();
    // A previewed tab would be replaced by the next file.
    await ui.command('View: Keep Editor');
    // In one group, the Scala hides the waveform.
    await ui.open(LOGGER, 20);
    await ui.click('val dropped = RegInit', 'dropped', { button: 'right' });
    await ui.chooseInMenu('Add to Waveform');
    await waveform(ui).getByText('bench.u0.logger.dropped').waitFor();

    await waveform(ui).getByText('bench.u0.timer.count').click({ button: 'right' });
    await ui.chooseInMenu('Jump to Source');
    await ui.see(LIST, /val count = RegInit/);
    await ui.press('Enter');
    await ui.at('Timer.scala', 17, 22);

    // The preview is there before the jump, which would take the focus from the palette.
    await delay(1000);
    await ui.command('Explorer: Focus on Netlist View');
    await ui.page.getByText('led (wire)').click({ button: 'right' });
    await ui.chooseInMenu('Jump to Source');
    await ui.see(LIST, /val led = RegInit[^]*Skipped bench\.u0/);
    await ui.press('Enter');
    await ui.at('Top.scala', 30, 20);
  },

  // Last, because the builds stay.
  async 'Find Signal asks for the build where many have the name, and then links that one'(
    ui,
    project,
  ) {
    for (let build = 0; build < 24; build++)
      cpSync(project.path('generated'), project.path(`builds/b${build}`), { recursive: true });
    await ui.command('View: Close All Editor Groups');
    await ui.command('HDL Locator: Rebuild Index');
    await ui.command('HDL Locator: Find Signal');
    await ui.see(LIST, /logger\s*Logger/);
    await ui.type('Top.timer.io_limit');
    await ui.press('Enter');
    await ui.see(LIST, /b0[^]*b1/);
    await ui.type('b17');
    await ui.until(async () => !/b0/.test(await ui.textOf(LIST)), 'the other builds to go');
    await ui.press('Enter');
    // No comment names this connect.
    assert.doesNotMatch(await ui.see(LIST, /timer\.io\.limit := io\.limit/), /comment alone/);
    await ui.press('Enter');
    await ui.at('Timer.scala', 12, 9);
  },
};
