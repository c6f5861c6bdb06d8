import { once } from 'node:events';
import { closeSync } from 'node:fs';
import type { Invocation } from './channel.js';
import { openMasters, spawnChild } from './children.js';
import { type Size, StartError } from './program.js';
import { type Forked, forkPty, type OnExit } from './pty-fork.js';

// The leader of a new session gets the first terminal that it opens as its own.
const TAKE_TERMINAL = 'exec <>"$0" >&0 2>&0 && exec "$@"';

/**
 * Starts a program on a terminal from a worker thread on Linux. Such a thread is ended from outside, and node-pty
 * aborts the whole process if a child's exit reaches it then. So node-pty only makes the terminal, for a child that
 * exits at once, and Node watches the program.
 */
export async function spawnOnPty({ file, args, env, cwd }: Invocation, size: Size, onExit: OnExit): Promise<Forked> {
  let vacate = (): void => {};
  const vacated = new Promise<void>((resolve) => {
    vacate = resolve;
  });
  const { fd, pty } = await forkPty({ file: '/bin/sh', args: ['-c', ''], env: {}, cwd: '/' }, size, false, vacate);
  openMasters.add(fd);
  try {
    await vacated;
    const child = spawnChild('/bin/sh', ['-c', TAKE_TERMINAL, pty, file, ...args], ['ignore', 'ignore', 'ignore'], {
      cwd,
      env,
      detached: true,
    });
    await once(child, 'spawn');
    child.on('exit', onExit).unref();
    return { fd, pty, pid: child.pid ?? 0 };
  } catch (error) {
    openMasters.delete(fd);
    closeSync(fd);
    throw new StartError((error as Error).message);
  }
}
