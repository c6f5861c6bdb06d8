import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Invocation } from './channel.js';
import { inWorkerThread } from './children.js';
import { nativeFolder } from './native-folder.js';
import { callInWorker } from './native-worker.js';
import { type Size, StartError } from './program.js';

export interface Forked {
  fd: number;
  pid: number;
  /** The path of the program's side of the terminal. */
  pty: string;
}

export type OnExit = (code: number | null, signal: number | string | null) => void;

interface Native {
  fork(...args: unknown[]): Forked;
  resize(fd: number, cols: number, rows: number, width: number, height: number): void;
}

let binding: { native: Native; path: string; helper: string } | undefined;

function loadBinding(): NonNullable<typeof binding> {
  if (binding) return binding;
  const require = createRequire(import.meta.url);
  const { path: folder, compiled } = nativeFolder();
  if (!compiled && runsOnMusl()) {
    throw new StartError(
      "this system uses musl (as Alpine does), where node-pty's binary crashes. Use a glibc image such as node:22-slim, " +
        'or compile it: npm_config_build_from_source=true npm rebuild node-pty',
    );
  }
  try {
    binding = { native: require(`${folder}/pty.node`), path: `${folder}/pty.node`, helper: `${folder}/spawn-helper` };
  } catch (error) {
    throw new StartError(`node-pty has no working binary for this system: ${(error as Error).message.split('\n')[0]}`);
  }
  return binding;
}

function runsOnMusl(): boolean {
  try {
    return (
      process.platform === 'linux' &&
      /\/(ld-musl-|libc\.musl-|[^/]*-linux-musl\/)/.test(readFileSync('/proc/self/maps', 'latin1'))
    );
  } catch {
    return existsSync('/etc/alpine-release');
  }
}

export function resizePty(fd: number, { cols, rows }: Size): void {
  loadBinding().native.resize(fd, cols, rows, 0, 0);
}

export async function forkPty(
  { file, args, env, cwd }: Invocation,
  size: Size,
  background: boolean,
  onExit: OnExit,
): Promise<Forked> {
  const { native, path, helper } = loadBinding();
  const pairs = Object.keys(env).map((name) => `${name}=${env[name]}`);
  const keepUser = -1;
  const utf8 = true;
  const parameters = [file, args, pairs, cwd, size.cols, size.rows, keepUser, keepUser, utf8, helper];
  try {
    // A worker thread is ended from outside, and could not be while one of its own waits for a child.
    return background && !inWorkerThread()
      ? await callInWorker<Forked>(path, 'fork', parameters, onExit)
      : native.fork(...parameters, onExit);
  } catch (error) {
    throw new StartError(
      `no terminal could be opened; the system may be out of terminals, descriptors or processes (${(error as Error).message})`,
    );
  }
}
