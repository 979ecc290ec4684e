import { holds, type Site } from '../../hdl/site';
import { fileNameOf } from '../../support/paths';
import type { ModuleLinks } from '../moduleLinks';
import type { FirrtlModule } from '../modules/firrtlTwin';
import type { Originals } from '../program/originals';

/** Whether a section of a source made any statement of a module, by the class's run or by its `.fir`. */
export function hasStatementsIn(
  { scala, parts: { firrtl }, originals }: ModuleLinks,
  section: Site,
): boolean {
  // Plain names may answer in any part of the class.
  if (scala && holds(section, scala.run.site)) return true;
  const { connects = [], guards = [], effects = [], parts = [] } = scala?.wiring.design ?? {};
  const isInRun = [connects, guards, effects, parts].some((all) =>
    all.some(({ site }) => site && holds(section, site)),
  );
  return isInRun || (firrtl !== undefined && isNamedIn(firrtl.twin, originals, section));
}

/** From the file's table, so that only one line is parsed for each position in the section. */
function isNamedIn({ file, module }: FirrtlModule, originals: Originals, section: Site): boolean {
  const { table, paths } = file;
  const text = originals.at(section.path)?.text;
  if (!text) return false;
  const [first, last] = [section.start, section.end].map(
    (offset) => text.positionAt(offset).line + 1,
  );
  const leadsIntoSection = (position: number): boolean => {
    const { line } = table.position(position);
    if (line < first || line > last) return false;
    const [use] = file.someLinesOf(position, module.first, module.last + 1, 1);
    const locator =
      use === undefined
        ? undefined
        : file.parse(use).locators.find((one) => file.positionOf(one) === position);
    const site = locator && originals.siteOf(file, locator);
    return site !== undefined && holds(section, site);
  };
  const name = fileNameOf(section.path);
  return paths.some((path, id) => {
    if (fileNameOf(path) !== name) return false;
    for (let position = table.firstPosition(id); position < table.firstPosition(id + 1); position++)
      if (leadsIntoSection(position)) return true;
    return false;
  });
}
