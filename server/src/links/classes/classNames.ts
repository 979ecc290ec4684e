import type { ModuleClass } from '../../scala/running/classRun';
import type { Unit } from '../../scala/running/scope';
import { allWithin, isTemplate } from '../../scala/syntax/tree';

const MOST_WORDS = 8;

/** `Alu_1`, `Queue2_Cmd` and `soc_Alu` suggest `Alu` and `Queue`; the longest reading is first. */
export function classNamesFor(moduleName: string): string[] {
  const words = moduleName.split('_');
  const cuts = [...words.keys()];
  // A long name is a class's with a short addition, or a short class's with a long one.
  const near = cuts.filter((cut) => cut < MOST_WORDS / 2 || words.length - cut <= MOST_WORDS);
  const heads = near.map((cut) => words.slice(0, words.length - cut).join('_'));
  const tails = near.map((cut) => words.slice(cut).join('_').replace(/_\d+$/, ''));
  const names = [...heads, ...tails, ...heads.map((head) => head.replace(/\d+$/, ''))];
  return [...new Set(names)].filter((name) => /^[A-Za-z][\w$]*$/.test(name));
}

export function classesIn(units: readonly Unit[], name: string): ModuleClass[] {
  return units.flatMap((unit) =>
    allWithin(unit.statements)
      .filter(isTemplate)
      .filter((template) => template.name === name && template.kind === 'class')
      .map((template) => ({ unit, template })),
  );
}
