import { accessSync, statSync } from 'node:fs';
import { win32 } from 'node:path';
import type { Invocation } from '../channel.js';
import { type Environment, type Launch, StartError } from '../program.js';

const BATCH_LINE = 'SHELLANDTEST_BATCH_LINE';

export function windowsInvocation(
  { execute, cwd = '.', delayedExpansion }: Launch,
  env: Environment,
  isFile = isFileOnDisk,
): Invocation {
  const variable = (name: string): string | undefined =>
    Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
  const inCmd = (command: string, extra: Environment = {}): Invocation => {
    if (/[\r\n]/.test(command + Object.values(extra)))
      throw new StartError('cmd.exe would drop everything after a line break; join the commands with &&');
    // With /s, cmd.exe removes the outer quotes and leaves the rest as it is written.
    const args = ['/d', delayedExpansion ? '/v:on' : '/v:off', '/s', '/c', `"${command}"`];
    return { file: variable('COMSPEC') ?? 'cmd.exe', args, verbatim: true, cwd, env: { ...env, ...extra } };
  };
  if (typeof execute === 'string') return inCmd(execute.trim());
  const [name = '', ...args] = execute;
  const extensions = (variable('PATHEXT') ?? '.COM;.EXE;.BAT;.CMD').split(';').filter(Boolean);
  const named = extensions.some((extension) => name.toUpperCase().endsWith(extension.toUpperCase()))
    ? [name]
    : extensions.map((extension) => name + extension);
  const folders = /[\\/:]/.test(name)
    ? ['.']
    : ['.', ...(variable('PATH') ?? '').replaceAll('"', '').split(';').filter(Boolean)];
  const file = folders
    .flatMap((folder) => named.map((candidate) => win32.resolve(cwd, folder, candidate)))
    .find(isFile);
  if (!file) throw new StartError(`${JSON.stringify(name)} was not found on PATH, with any extension of PATHEXT`);
  if (!/\.(cmd|bat)$/i.test(file)) return { file, args, cwd, env };
  // Only cmd.exe runs a batch file. Quotes make its operators text, and it expands no % inside a variable's value.
  return inCmd(`%${BATCH_LINE}%`, { [BATCH_LINE]: [file, ...args].map(quoteForBatch).join(' ') });
}

function quoteForBatch(argument: string): string {
  if (/^[\w.:/\\@+-]+$/.test(argument)) return argument;
  return `"${argument.replace(/(\\+)(?="|$)/g, '$1$1').replaceAll('"', '""')}"`;
}

function isFileOnDisk(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch (error) {
    // The aliases of Store programs, such as python.exe and pwsh.exe, can be run but refuse to be examined.
    return (error as NodeJS.ErrnoException).code === 'EACCES' && isAccessible(path);
  }
}

function isAccessible(path: string): boolean {
  try {
    accessSync(path);
    return true;
  } catch {
    return false;
  }
}
