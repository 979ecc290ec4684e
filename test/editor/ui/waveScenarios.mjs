import assert from 'node:assert/strict';

const TIMER = 'src/main/scala/demo/Timer.scala';
const CODE = '.editor-group-container.active .view-lines';
const QUICK = '.quick-input-widget';

export const waveScenarios = {
  async "a waveform's values stand in the Scala, and keys step through it"(ui) {
    await ui.command('View: Close All Editor Groups');
    await ui.open(TIMER, 19);
    await ui.command('HDL Locator: Open Waveform');
    await ui.see(QUICK, /sim\/waves.vcd/);
    await ui.type('sim/waves');
    await ui.press('Enter');
    await ui.see('.statusbar', /0 ps[^]*TOP.Top.timer/);
    await ui.press('Control+Alt+.');
    await ui.see('.statusbar', /\b1 ps/);
    await ui.press('Control+Shift+Alt+.');
    await ui.see('.statusbar', /23 ps/);
    await ui.see(CODE, /reached\s=\strue,\scount\s=\s10/);
  },

  async 'Why This Value leads on, and Go Back returns to the place and the time'(ui) {
    await ui.press('Control+Alt+.');
    await ui.see('.statusbar', /25 ps/);
    await ui.open(TIMER, 34);
    await ui.press('End');
    await ui.press('Home');
    await ui.press('Control+Alt+y');
    await ui.see(QUICK, /timer.io_count = 0 at 25 ps/);
    await ui.press('Enter');
    await ui.see(
      QUICK,
      /count = 0, since the clock edge at 25 ps[^]*io.limit = 10[^]*elsewhen\(reached\)/,
    );
    await ui.see('.statusbar', /24 ps/);
    await ui.press('Escape');
    await ui.at('Timer.scala', 27);
    await ui.command('Go Back');
    await ui.at('Timer.scala', 34);
    await ui.see('.statusbar', /25 ps/);
  },

  async "a failed assertion's time is a link, and Vaporview's marker moves with ours"(ui) {
    await ui.command('Terminal: Create New Terminal');
    await ui.see('.xterm-rows', /\S/);
    await ui.type('clear; echo "[405]" "%Error: Assertion failed in TOP.Top.timer"\n');
    await ui.ctrlClick('[405] %Error', '405', {
      rows: '.xterm-rows > div',
      ready: 'text=Show the values',
    });
    await ui.see('.statusbar', /404 ps/);
    await ui.command('Terminal: Kill All Terminals');
    await ui.command('Stand-in: Move Marker');
    await ui.see('.statusbar', /41 ps/);
    await ui.open(TIMER, 19);
    await ui.press('Control+Alt+,');
    await ui.see('.statusbar', /marker at 39/);
    await ui.command('HDL Locator: Close Waveform');
    await ui.until(async () => !/39 ps/.test(await ui.textOf('.statusbar')), 'the time to go');
    assert.doesNotMatch(await ui.textOf('.statusbar'), /TOP.Top/);
  },
};
