import { join } from 'node:path';
import { PARSER_FILES, root } from '../../scripts/project.mjs';
import { readScala } from '../../server/src/scala/syntax/readSyntax';
import { loadTreeSitter } from '../../server/src/scala/syntax/treeSitter';

let loading;

/** On the calling thread, because the tests run the sources and not the bundles. */
export const parser = {
  async parse(text) {
    const { runtime, grammar } = PARSER_FILES;
    loading ??= loadTreeSitter({ runtime: join(root, runtime), grammar: join(root, grammar) });
    return readScala(text, await loading);
  },
};
