// The installed .vsix under a real mouse and keyboard. They run in order, in one window.
import assert from 'node:assert/strict';
import { tabTitle } from './workbench.mjs';

const TIMER = 'src/main/scala/demo/Timer.scala';
const LIST = '.quick-input-list';
/** A hint gets no class of its own under the pointer, only a style. */
const HINT_LINK = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll('.view-line span span')].some(
      (span) => getComputedStyle(span).cursor === 'pointer',
    ),
  );
const OTHER_EDITOR = '.editor-group-container:not(.active)';

/** The text of the lines of the editor without the focus that carry the highlight's bar. */
function highlightedLines(ui) {
  return ui.page.evaluate((editor) => {
    const marked = [...document.querySelectorAll(`${editor} .view-overlays .cdr`)].filter(
      (mark) => getComputedStyle(mark).borderLeftWidth === '3px',
    );
    const tops = marked.map((mark) => mark.parentElement.style.top);
    const lines = [...document.querySelectorAll(`${editor} .view-line`)].filter((line) =>
      tops.includes(line.style.top),
    );
    return lines.map((line) => line.textContent.replaceAll('\u00a0', ' ')).join('\n');
  }, OTHER_EDITOR);
}

export const scenarios = {
  async 'hover shows the Scala'(ui) {
    await ui.open('generated/Timer.sv', 21);
    await ui.press('Control+b');
    await ui.hover('count - io_limit', ':27:20', /27\s+count := count - io.limit/);
  },

  async 'ctrl-click goes to the line and column'(ui) {
    await ui.ctrlClick('count - io_limit', ':27:20');
    await ui.at('Timer.scala', 27, 20);
    await ui.until(
      async () => (await ui.drawnText('after')).includes('optimised away'),
      'the note on a line that was optimised away',
    );
  },

  async 'ctrl-click still lands after unsaved lines are inserted'(ui) {
    await ui.open(TIMER, 5);
    await ui.type('\n\n');
    await ui.open('generated/Timer.sv', 21);
    await ui.hover('count - io_limit', ':27:20', /Moved from line 27/);
    await ui.ctrlClick('count - io_limit', ':27:20');
    await ui.at('Timer.scala', 29, 20);
    await ui.command('File: Revert File');
  },

  async "a hover's link opens the library"(ui) {
    await ui.open('generated/Timer.sv', 23);
    await ui.hover('count + {', 'chisel3', /call\(util\)/);
    await ui.page.locator('.monaco-hover a', { hasText: 'Mux.scala:130:16' }).click();
    await ui.at('Mux.scala', 130, 16);
  },

  async 'the palette jumps to the source, and says where it took it from'(ui) {
    await ui.open('generated/Top.sv', 28);
    await ui.command('HDL Locator: Jump to Source');
    await ui.at('Top.scala', 19, 19);
    await ui.see('.statusbar', /matching connect in Top.fir/);
  },

  async "ctrl-click on a pin's hint lands on its connect, which side by side ties to the pin"(ui) {
    await ui.open('generated/Top.sv', 28);
    await ui.hover('.io_limit', ':22', /22\s+timer.io.limit := io.limit/);
    await ui.see('.monaco-hover', /Go to Definition/);
    await ui.ctrlClick('.io_limit', ':22', { ready: HINT_LINK });
    await ui.at('Top.scala', 22, 18);
    await ui.command('HDL Locator: Open Side by Side');
    await ui.until(
      async () => /^\s+\.io_limit\s+\(io_limit\),[^\n]*$/.test(await highlightedLines(ui)),
      'the pin to light up',
    );
    await ui.command('View: Close All Editor Groups');
  },

  async "without locators, as from Chisel's template, hints, jumps and lenses work by name"(ui) {
    await ui.open('meter/generated/chisel7/Tally.sv', 45);
    await ui.see('.statusbar', /1 of 1 module matched by name/);
    await ui.hover('count + 8', ':16', /16\s+count := count \+ 1.U/);
    await ui.ctrlClick('count + 8', ':16', { ready: HINT_LINK });
    await ui.at('Tally.scala', 16, 11);
    await ui.see('.codelens-decoration', /1 module, \d+ lines/);
    await ui.press('Control+Alt+j');
    await ui.at('Tally.sv', 45);
    await ui.command('View: Close All Editor Groups');
  },

  async 'the key lists the generated lines, with a preview that Escape undoes'(ui) {
    await ui.open(TIMER, 17);
    await ui.press('Control+Alt+j');
    await ui.see(LIST, /reg\s+\[7:0\] count;[^]*regreset count/);
    await ui.press('ArrowDown');
    await ui.at('Timer.sv', 16);
    await ui.press('Escape');
    await ui.at('Timer.scala', 17);
  },

  async 'side by side highlights the match in both directions'(ui) {
    await ui.command('HDL Locator: Open Side by Side');
    await ui.see(`${OTHER_EDITOR} .tab.active`, tabTitle('Timer.sv'));
    await ui.click('count := count + step', 'step');
    await ui.until(
      async () => /^\s+count <= count \+ [^\n]*$/.test(await highlightedLines(ui)),
      'the Verilog line to light up',
    );
    await ui.click('assign io_fired', 'assign', { rows: `${OTHER_EDITOR} .view-line` });
    await ui.until(
      async () => (await highlightedLines(ui)).trim() === 'io.fired := reached && io.enable',
      'the Scala line to light up',
    );
    await ui.at('Timer.sv', 26);
  },

  async 'the switch shows the Scala inline'(ui) {
    assert.doesNotMatch(await ui.drawnText('after'), /count := count \+ step/);
    await ui.command('HDL Locator: Toggle Inline Source');
    await ui.until(
      async () => (await ui.drawnText('after')).includes('count := count + step'),
      'the inline text',
    );
    await ui.command('HDL Locator: Toggle Inline Source');
    await ui.command('View: Close All Editor Groups');
  },

  async 'a position in the terminal is a link to the Scala'(ui) {
    await ui.command('Terminal: Create New Terminal');
    await ui.see('.xterm-rows', /\S/);
    await ui.type('echo "%Error: Timer_Verification_Assert.sv":25: "failed"\n');
    await ui.ctrlClick('sv:25: failed', 'Verification', {
      rows: '.xterm-rows > div',
      ready: 'text=Jump to Timer.scala:32',
    });
    await ui.at('Timer.scala', 32, 9);
  },

  async "a module opens alone, with the file's line numbers"(ui) {
    await ui.command('HDL Locator: Open Generated Module');
    await ui.see(LIST, /Timer/);
    await ui.type('Top.fir:32');
    await ui.see(`${LIST} .focused`, /^Timer.*Top.fir:32/s);
    await ui.press('Enter');
    await ui.at('Timer.fir', 1);
    await ui.until(
      async () => (await ui.drawnText('before')).includes('"32"'),
      'the real line numbers',
    );
    await ui.ctrlClick('node reached', '19:23');
    await ui.at('Timer.scala', 19, 23);
  },
};
