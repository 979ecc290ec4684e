import { isSurelyGenerated, linkingOf } from '../links/modules/recognising';
import { count } from '../support/wording';
import type { Workspace } from '../workspace';

export const NO_VERILOG =
  'This workspace has no Verilog yet. Generate it from your Scala, then try again.';

/** Why no question about the index can have an answer, if that is so. */
export function nothingGenerated({ index, settings }: Workspace): string | undefined {
  const files = index.files();
  if (index.partial || files.some((file) => isSurelyGenerated(file) || linkingOf(file)))
    return undefined;
  if (settings.generatedFiles.length + settings.exclude.length > 0)
    return 'No generated Verilog was found. Generate it, or check that generatedFiles and exclude do not leave it out.';
  if (files.length + index.unreadable().length === 0) return NO_VERILOG;
  return files.length === 0
    ? undefined
    : `This workspace has no generated Verilog yet, only ${count(files.length, 'file')} without a trace of Scala. Generate it, then try again.`;
}
