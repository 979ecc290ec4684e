import { spawn, type ChildProcessByStdio } from 'node:child_process';
import type { Readable } from 'node:stream';
import which from 'which';
import { InputError } from '../support/errors';

export type Child = ChildProcessByStdio<null, Readable, Readable>;

/** With no shell, except that Windows runs a batch file only through cmd.exe. */
export function startCommand(command: string, args: readonly string[]): Child {
  const path = process.platform === 'win32' ? which.sync(command, { nothrow: true }) : null;
  if (path === null || !/\.(?:bat|cmd)$/i.test(path))
    return spawn(path ?? command, args, { stdio: ['inherit', 'pipe', 'pipe'] });
  const line = [path, ...args].map(asBatchText).join(' ');
  return spawn(
    process.env.ComSpec ?? 'cmd.exe',
    ['/d', '/e:on', '/v:off', '/s', '/c', `"${line}"`],
    {
      stdio: ['inherit', 'pipe', 'pipe'],
      windowsVerbatimArguments: true,
    },
  );
}

/**
 * A batch file reads its arguments a second time, which undoes carets and backslashes; only quotes
 * hold. They do not stop a line break or a variable, which are refused.
 */
function asBatchText(word: string): string {
  if (/[\r\n]/.test(word)) throw new InputError('a batch file cannot be given a line break');
  const variable = [...word.matchAll(/%(?=([^%:]+)[%:])/g)].find(([, name]) => isVariable(name));
  if (variable)
    throw new InputError(
      `a batch file cannot be given %${variable[1]}%, which cmd.exe would replace`,
    );
  if (/^[\w.:+/\\-]+$/.test(word)) return word;
  return `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`;
}

function isVariable(name: string): boolean {
  return name in process.env || /^(?:cd|date|time|random|errorlevel|cmd\w+|[=_].*)$/i.test(name);
}
