import { basename } from 'node:path';
import { generatedFrom, linesInOrder } from '../../server/src/queries/generatedFrom';
import { bestOf, clearlyBest, explainRoute, sourceOf } from '../../server/src/queries/sourceOf';

/** The best answers for the generated line that holds `text`, as the text of their lines. */
export async function answerFor(workspace, project, name, text, occurrence) {
  await workspace.refresh();
  const file = await workspace.generated.get(project.path(name));
  const line = typeof text === 'number' ? text - 1 : project.lineOf(name, text, occurrence);
  const source = await sourceOf(workspace, file, line);
  const best = bestOf(source);
  const targets = best.flatMap(({ resolution }) => resolution.targets);
  return {
    texts: targets.map((target) => target.source.text.line(target.line).trim()),
    places: targets.map((target) => `${basename(target.source.path)}:${target.line + 1}`),
    isClear: clearlyBest(source) !== undefined,
    route: best[0] && explainRoute(source, best[0]),
    freshness: best[0]?.resolution.freshness,
    source,
  };
}

/** The code of the Verilog lines that come from the source line that holds `text`. */
export async function verilogFrom(workspace, project, name, text, occurrence) {
  await workspace.refreshIndex();
  const line = project.lineOf(name, text, occurrence);
  const found = await generatedFrom(workspace, project.path(name), { first: line, last: line });
  return found
    .filter(({ file }) => file.language === 'verilog')
    .flatMap((one) =>
      linesInOrder(one).map((at) =>
        one.file
          .line(at)
          .replace(/\/\/.*/, '')
          .replace(/\s+/g, ' ')
          .trim(),
      ),
    );
}
