import fc from 'fast-check';
import { expect } from 'vitest';
import { sourceOf } from '../../server/src/queries/sourceOf';

const JUNK = ['', ...'(){}";.\n[`0', ' := ', ' else ', ' if (', '/*'];

/** Damages one of some files at a time, and asks about every second line of `asked`. */
export async function expectAnswersAfterDamage(workspace, project, asked, others) {
  const names = [asked, ...others];
  const originals = names.map((name) => project.read(name));
  const cuts = fc.array(fc.tuple(fc.nat(8000), fc.nat(30), fc.constantFrom(...JUNK)), {
    maxLength: 4,
  });
  const cut = (text, [at, length, put]) =>
    text.slice(0, at % text.length) + put + text.slice((at % text.length) + length);
  await fc.assert(
    fc.asyncProperty(fc.nat(others.length), cuts, async (which, damage) => {
      project.write(names[which], damage.reduce(cut, originals[which]));
      await workspace.refresh();
      const file = await workspace.generated.get(project.path(asked));
      for (let line = 0; line < file.lineCount; line += 2)
        expect((await sourceOf(workspace, file, line)).origins).toBeInstanceOf(Array);
      project.write(names[which], originals[which]);
    }),
    { numRuns: Number(process.env.RUNS ?? 30) },
  );
}
