// What a newcomer meets. These run first, because the key is offered only once.
import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { tabTitle } from './workbench.mjs';

const TIMER = 'src/main/scala/demo/Timer.scala';
/** A walkthrough takes the focus back for a moment after it opens or unfolds. */
const SETTLING_MS = 1500;
const TOASTS = '.notifications-toasts';

export const firstDayScenarios = {
  async 'a generated file gets colours, and the key is offered'(ui) {
    await ui.open('generated/Timer.sv', 21);
    await ui.see('.statusbar', /Verilog \(basic colours\)/);
    await ui.see(TOASTS, /Alt\+J on any line of Timer.sv/);
    await ui.page.getByText('Show Me Around').click();
    await ui.see('.gettingStartedContainer', /Ctrl\+Alt\+J/);
    await ui.command('View: Close All Editor Groups');
  },

  async 'a jump to a deleted statement shows what was there'(ui) {
    await ui.open(TIMER, 29);
    await ui.press('Control+Shift+k');
    // VS Code closes a hover at any scroll, and a code lens that comes late causes one.
    await ui.until(
      async () => {
        await ui.open('generated/Timer.sv', 23);
        await ui.see('.statusbar', /Older than Timer.scala/);
        await ui.press('Control+Alt+j');
        return ui.see('.monaco-hover', /deleted or rewritten[^]*count := count \+ step/, 5);
      },
      'the hover after the jump',
      60,
    );
    assert.match(await ui.drawnText('after'), /gone from here: count := count \+ step/);
  },

  async "a mark has a tooltip, and a class's lens opens no second tab"(ui) {
    await ui.command('File: Revert File');
    await ui.hover('  val reached', '  ', /This line made hardware/);
    await ui.open(TIMER, 5);
    await ui.page.locator('.codelens-decoration a', { hasText: '1 module' }).click();
    await ui.at('Timer.sv', 2);
    assert.equal(await ui.page.locator('.tab', { hasText: tabTitle('Timer.sv') }).count(), 1);
  },

  async 'a click on a library without its sources offers your own line'(ui) {
    await ui.open('generated/Queue2_UInt8.sv', 1);
    await ui.click('module Queue2_UInt8', 'Queue.scala');
    await ui.press('F12');
    await ui.see(TOASTS, /part of Chisel's library.*mvn dependency:sources/);
    await ui.page.getByText('Go to Logger.scala:15').click();
    await ui.at('Logger.scala', 15);
  },

  async 'Find Signal offers a name from any module'(ui) {
    await ui.command('View: Close All Editor Groups');
    await ui.command('HDL Locator: Find Signal');
    await ui.see('.quick-input-list', /timer/);
    await ui.type('ptr_ma');
    await ui.see('.quick-input-list', /ptr_match\s*in Queue2_UInt8/);
    await ui.press('Escape');
  },
};

/** These run last, because the example's files have the names of the workspace's. */
export const exampleScenarios = {
  async 'the walkthrough opens the example, where the key works both ways'(ui) {
    await ui.command('View: Close All Editor Groups');
    await ui.command('HDL Locator: Get Started');
    // A step that is done is folded.
    const link = ui.page.getByText('Open the example', { exact: true }).first();
    await link.waitFor({ state: 'attached' });
    await delay(SETTLING_MS);
    if (!(await link.isVisible()))
      await ui.page.getByText('Jump from the Verilog to the Scala').first().click();
    await delay(SETTLING_MS);
    await link.click();
    await ui.at('Timer.sv', 23);
    await ui.see('.editor-group-container.active .breadcrumbs-control', /example-/);
    await ui.press('Control+Alt+j');
    await ui.at('Timer.scala', 29, 20);
    await ui.press('Control+Alt+j');
    await ui.at('Timer.sv', 23);
    assert.doesNotMatch(await ui.textOf(TOASTS), /Alt\+J/);
  },

  async "the example's waveform opens outside of any workspace"(ui) {
    await ui.command('HDL Locator: Show the Example with Values');
    await ui.see(
      '.editor-group-container.active .view-lines',
      /halfway\s=\sfalse\*,\scount\s=\s10/,
    );
  },
};
