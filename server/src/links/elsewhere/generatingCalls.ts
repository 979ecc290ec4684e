import { blankScalaCommentsAndStrings } from '../../scala/syntax/comments';
import type { ScalaProgram, SectionText } from '../program/scalaProgram';
import type { Maker } from '../witnesses/maker';

const GENERATES = /\b(?:Spinal(?:System)?Verilog|generate\w*|emit\w*|get\w*Verilog\w*)/;

/** The user's calls that generate a library's class as the top module, found by their text. */
export async function generatingCallsOf(
  className: string,
  program: ScalaProgram,
): Promise<Maker[]> {
  if (!/^\w+$/.test(className) || program.defines(className)) return [];
  const sections = await program.sectionsOf((index) => index.using(className));
  return callsAround(className, GENERATES, sections).map(({ site, original }) => ({
    site: { ...site, at: site.end - className.length },
    original,
    className,
  }));
}

/** Each `callee(new Class`, up to the end of the class's name. That name must be a plain word. */
export function callsAround(
  className: string,
  callee: RegExp,
  sections: readonly SectionText[],
): Pick<Maker, 'site' | 'original'>[] {
  const call = new RegExp(`${callee.source}\\s*[({]\\s*(?:new\\s+)?${className}\\b`, 'g');
  return sections.flatMap(({ original, section, text }) =>
    [...blankScalaCommentsAndStrings(text).matchAll(call)].map(({ 0: { length }, index }) => {
      const at = section.start + index;
      return { site: { path: original.source.path, start: at, at, end: at + length }, original };
    }),
  );
}
