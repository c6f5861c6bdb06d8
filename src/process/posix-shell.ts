import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Invocation } from './channel.js';
import { type Environment, StartError } from './program.js';

const SHELL_WORDS = new Set(
  `. : [ alias bg break case cd command continue declare do done echo elif else esac eval exec exit export false fc fg fi for
  getopts hash if jobs kill let local printf pwd read readonly return set shift source test then time times trap true type
  ulimit umask unalias unset until wait while`.split(/\s+/),
);

export function quoteForSh(text: string): string {
  return /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** One program with its arguments: no operator, assignment or word of the shell's own. */
export function isSimpleCommand(command: string): boolean {
  const unquoted = command.trim().replace(/\\.|'[^']*'|"(?:\\.|[^"\\`$]|\$(?!\())*"/gs, '_');
  const program = /^[\w./~][\w./~+-]*(?=\s|$)/.exec(unquoted)?.[0];
  return program !== undefined && !SHELL_WORDS.has(program) && !/[;&|()`\n'"]/.test(unquoted);
}

/** A shell that stayed as the parent would take the program's signals and report its death as an exit code. */
export function shellArguments(command: string): string[] {
  return ['/bin/sh', '-c', isSimpleCommand(command) ? `exec ${command.trim()}` : command];
}

/** Whether the started process is only a shell around the program, with no interest in signals. */
export function isWrapperShell(execute: string | string[]): boolean {
  return typeof execute === 'string' && !isSimpleCommand(execute) && !/\b(trap|exec)\b/.test(execute);
}

export function posixInvocation(execute: string | string[], cwd: string, env: Environment): Invocation {
  const [name = '', ...args] = typeof execute === 'string' ? shellArguments(execute) : execute;
  const path = findProgram(name, cwd, env.PATH);
  // The name stays argv[0] wherever the child's own search finds the same file.
  return {
    file: env.PATH === undefined ? path : name,
    args,
    cwd,
    env: env.PWD === undefined || env.PWD === cwd ? env : { ...env, PWD: cwd },
  };
}

/** On a terminal a missing program would look like exit code 1. */
function findProgram(name: string, cwd: string, searchPath = '/usr/local/bin:/usr/bin:/bin'): string {
  const candidates = name.includes('/')
    ? [resolve(cwd, name)]
    : searchPath.split(':').map((folder) => resolve(cwd, folder, name));
  let reason = name.includes('/') ? 'does not exist' : 'was not found on PATH';
  for (const candidate of candidates) {
    try {
      if (!statSync(candidate, { throwIfNoEntry: false })?.isFile()) continue;
      accessSync(candidate, constants.X_OK);
      return candidate;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).syscall === 'access') reason = 'is not executable';
    }
  }
  const advice = /\s/.test(name) ? '; in a list, each argument is an item of its own' : '';
  throw new StartError(`${JSON.stringify(name)} ${reason}${advice}`);
}
