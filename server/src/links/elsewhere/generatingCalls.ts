import { blankScalaCommentsAndStrings } from '../../scala/syntax/comments';
import type { ScalaProgram } from '../program/scalaProgram';
import type { Maker } from '../witnesses/maker';

const GENERATES = /Spinal(?:System)?Verilog|generate\w*|emit\w*|get\w*Verilog\w*/;

/** The user's calls that generate a library's class as the top module, found by their text. */
export async function generatingCallsOf(
  className: string,
  program: ScalaProgram,
): Promise<Maker[]> {
  if (!/^\w+$/.test(className) || program.defines(className)) return [];
  const call = new RegExp(`\\b(?:${GENERATES.source})\\s*[({]\\s*(?:new\\s+)?${className}\\b`, 'g');
  const sections = await program.sectionsOf((index) => index.using(className));
  return sections.flatMap(({ original, section, text }) =>
    [...blankScalaCommentsAndStrings(text).matchAll(call)].map(({ 0: { length }, index }) => {
      const [start, end] = [section.start + index, section.start + index + length];
      const site = { path: original.source.path, start, end, at: end - className.length };
      return { site, original, className };
    }),
  );
}
