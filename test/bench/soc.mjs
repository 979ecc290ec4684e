import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withoutLocators } from './accuracy/projectFiles.mjs';
import { againstRipgrep } from './check.mjs';
import { links } from './links.mjs';
import { scratch } from './process.mjs';
import { signals } from './signals.mjs';

export function copies(name, folder, count) {
  for (let copy = 0; copy < count; copy++)
    cpSync(folder, join(scratch, name, `copy${copy}`), { recursive: true });
  return join(scratch, name);
}

function stripLocators(folder) {
  for (const name of readdirSync(folder).filter((name) => /\.s?v$/.test(name))) {
    const text = readFileSync(join(folder, name), 'latin1');
    writeFileSync(join(folder, name), text.split('\n').map(withoutLocators).join('\n'), 'latin1');
  }
}

/** The folder of a real design's `hdl` file, alone and as ten builds, with locators and without. */
export async function soc(top, hdl, scala, sources) {
  const [once, tenTimes, stripped] = [
    ['once', 1],
    ['ten', 10],
    ['stripped', 1],
  ].map(([name, count]) => copies(name, dirname(hdl), count));
  stripLocators(join(stripped, 'copy0'));
  const strippedTenTimes = copies('stripped-ten', join(stripped, 'copy0'), 10);
  againstRipgrep([tenTimes]);
  againstRipgrep([tenTimes, sources]);
  for (const folder of [once, tenTimes]) {
    console.log(`\n== signals: ${basename(folder)}`);
    await signals(top, [folder, sources]);
  }
  for (const folder of [once, tenTimes, stripped, strippedTenTimes]) {
    console.log(`\n== links: ${basename(folder)}`);
    await links(join(folder, 'copy0', basename(hdl)), scala, [folder, sources]);
  }
}
