import { setTimeout as delay } from 'node:timers/promises';

const MODIFIER = process.platform === 'darwin' ? 'Meta' : 'Control';
const ACTIVE_EDITOR = '.editor-group-container.active .editor-instance';

/** Later versions draw the extension apart from the name. */
export const tabTitle = (name) => new RegExp(name.replace('.', '\\s*\\.'));

/** VS Code as a user meets it: through the mouse, the keyboard and what is on the screen. */
export class Workbench {
  constructor(page) {
    this.page = page;
  }

  /** Repeats `attempt` until it neither throws nor gives something falsy. */
  async until(attempt, what, seconds = 30) {
    const deadline = Date.now() + seconds * 1000;
    for (;;) {
      let failure;
      const result = await attempt().catch((error) => void (failure = error));
      if (result) return result;
      if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`, { cause: failure });
      await delay(150);
    }
  }

  async textOf(selector) {
    const texts = await this.page.locator(selector).filter({ visible: true }).allInnerTexts();
    return texts.join('\n').replaceAll('\u00a0', ' ');
  }

  /** Decorations are drawn as generated content, which no element's text includes. */
  drawnText(side) {
    return this.page.evaluate(
      (pseudo) =>
        [...document.querySelectorAll('.view-line span span')]
          .map((span) => getComputedStyle(span, pseudo).content)
          .join(' '),
      `::${side}`,
    );
  }

  /** Answers the dialog that a command has opened. */
  async pickFile(path) {
    const input = this.page.locator('.quick-input-box input');
    await this.until(async () => /^[/\\]|:/.test(await input.inputValue()), 'the file dialog');
    // It writes its own folder over the text when it has listed that.
    await this.until(async () => {
      await input.fill(path);
      await delay(1000);
      return (await input.inputValue()) === path;
    }, 'the dialog to take the path');
    await this.page.keyboard.press('Enter');
  }

  async chooseInMenu(title) {
    await this.see('.monaco-menu', new RegExp(title));
    // A menu ignores a click that comes just after it has opened.
    await delay(300);
    await this.page.locator('.monaco-menu .action-label', { hasText: title }).click();
  }

  async see(selector, pattern, seconds) {
    let text;
    await this.until(
      async () => pattern.test((text = await this.textOf(selector))),
      `${pattern} in ${selector}`,
      seconds,
    ).catch((error) => {
      throw new Error(`${error.message}; it shows: ${text}`);
    });
    return text;
  }

  async quickInput(text, expected) {
    await this.until(
      async () => {
        await this.page.keyboard.press('Escape');
        await this.page.keyboard.press('F1');
        await this.page.locator('.quick-input-box input').fill(text, { timeout: 2000 });
        return this.see('.quick-input-list .monaco-list-row.focused', expected, 3);
      },
      `"${text}" in the palette`,
      60,
    );
    await this.page.keyboard.press('Enter');
  }

  command(title) {
    return this.quickInput(`>${title}`, new RegExp(`^${title}`));
  }

  async open(path, line = 1) {
    const name = path.split('/').at(-1);
    await this.quickInput(`${path}:${line}`, new RegExp(name));
    await this.at(name, line);
  }

  /** Waits for the cursor to be there. */
  async at(name, line, column) {
    await this.see('.editor-group-container.active .tab.active', tabTitle(name));
    await this.see(
      '[id="status.editor.selection"]',
      new RegExp(`Ln ${line}, Col ${column ? `${column}\\b` : ''}`),
    );
  }

  /** The screen position of `word` on the line that holds `line`. Text is split over spans. */
  pointAt(line, word, rows = `${ACTIVE_EDITOR} .view-line`) {
    const locate = ([selector, wantedLine, wantedWord]) => {
      const plain = (node) => node.textContent.replaceAll('\u00a0', ' ');
      const row = [...document.querySelectorAll(selector)].findLast((element) =>
        plain(element).includes(wantedLine),
      );
      let offset = row ? plain(row).lastIndexOf(wantedWord) : -1;
      if (offset < 0) return undefined;
      offset += wantedWord.length >> 1;
      const walker = document.createTreeWalker(row, NodeFilter.SHOW_TEXT);
      while (walker.nextNode() && offset >= walker.currentNode.length)
        offset -= walker.currentNode.length;
      const range = document.createRange();
      range.setStart(walker.currentNode, offset);
      range.setEnd(walker.currentNode, offset + 1);
      const { x, y, width, height } = range.getBoundingClientRect();
      return { x: x + width / 3, y: y + height / 2 };
    };
    return this.until(
      () => this.page.evaluate(locate, [rows, line, word]),
      `"${word}" on the screen`,
    );
  }

  hover(line, word, expected) {
    return this.until(
      async () => {
        const { x, y } = await this.pointAt(line, word);
        await this.page.mouse.move(x, 5);
        await delay(400);
        await this.page.mouse.move(x, y, { steps: 3 });
        return this.see('.monaco-hover', expected, 3);
      },
      `a hover with ${expected}`,
      60,
    );
  }

  async click(line, word, { rows, button } = {}) {
    const { x, y } = await this.pointAt(line, word, rows);
    await this.page.mouse.click(x, y, { button });
  }

  /** Clicks once the word has turned into a link, which `ready` selects or tests for. */
  async ctrlClick(line, word, { rows, ready = '.goto-definition-link' } = {}) {
    const { keyboard, mouse } = this.page;
    await keyboard.down(MODIFIER);
    try {
      await this.until(async () => {
        const { x, y } = await this.pointAt(line, word, rows);
        await mouse.move(x - 40, y - 20);
        await mouse.move(x, y, { steps: 4 });
        if (typeof ready === 'function') return this.until(() => ready(this.page), 'a link', 3);
        await this.page.locator(ready).first().waitFor({ timeout: 3000 });
        return true;
      }, `"${word}" to become a link`);
      await mouse.down();
      await mouse.up();
    } finally {
      await keyboard.up(MODIFIER);
    }
  }

  press(keys) {
    return this.page.keyboard.press(keys.replace('Control', MODIFIER));
  }

  type(text) {
    return this.page.keyboard.type(text);
  }
}
