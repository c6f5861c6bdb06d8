import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, mkdtempSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { type Channel, type ChannelEvents, exitOf, feedSocket, type Invocation, readSocket } from './channel.js';
import { askTool, inWorkerThread, spawnChild } from './children.js';
import { DescriptorReader } from './descriptor-reader.js';
import { temporaryPrefix } from './marker.js';
import type { Device } from './process-table.js';
import { type Launch, type OutputStream, StartError } from './program.js';

const STREAMS: readonly OutputStream[] = ['stdout', 'stderr'];

interface Plumbing {
  /** The child's descriptors; the last two are the write ends of `readEnds`. */
  stdio: [number | 'pipe' | 'ignore', number, number];
  readEnds: number[];
  devices: Device[];
}

export async function openPipes(invocation: Invocation, launch: Launch, events: ChannelEvents): Promise<Channel> {
  // A worker thread closes each descriptor that it opened once more when it ends, even one that a socket has closed.
  const plumbing = inWorkerThread() ? undefined : makeRealPipes(launch);
  const child = await start(invocation, plumbing);
  let openStreams = STREAMS.length;
  const onEnd = (): void => {
    if (--openStreams === 0) events.end();
  };
  const readers = STREAMS.flatMap((stream, index) => {
    const onText = (text: string): void => events.output(text, stream);
    const fd = plumbing?.readEnds[index];
    if (fd !== undefined)
      return new DescriptorReader(fd, (options) => new Socket({ ...options, fd, writable: false }), onText, onEnd);
    readSocket(child[stream] as Socket, onText, onEnd);
    return [];
  });
  const drain = (): void => {
    for (const reader of readers) reader.drain();
  };
  child.unref();
  child.on('exit', (code, signal) => {
    events.exit(exitOf(code, signal));
    drain();
  });
  const stdin = child.stdin && feedSocket(child.stdin as Socket, launch);
  return {
    pid: child.pid ?? 0,
    devices: () => plumbing?.devices ?? [],
    backlog: false,
    write: (text) => void stdin?.write(text),
    closeStdin: () => void stdin?.end(),
    drain,
    close: () => {
      for (const reader of readers) reader.close();
      for (const stream of [stdin, child.stdout, child.stderr]) stream?.destroy();
    },
  };
}

async function start({ file, args, cwd, env }: Invocation, plumbing: Plumbing | undefined): Promise<ChildProcess> {
  try {
    // Its own session keeps the user's Ctrl-C from reaching it before the runner has had its say.
    const child = spawnChild(file, args, plumbing?.stdio ?? ['pipe', 'pipe', 'pipe'], { cwd, env, detached: true });
    if (child.pid === undefined) await once(child, 'spawn');
    return child;
  } catch (error) {
    for (const fd of plumbing?.readEnds ?? []) closeSync(fd);
    const { code, message } = error as NodeJS.ErrnoException;
    throw new StartError(code === 'ENOENT' ? `${file} or its interpreter was not found` : message);
  } finally {
    for (const fd of plumbing?.stdio ?? []) if (typeof fd === 'number') closeSync(fd);
  }
}

/** Node's own "pipes" are sockets, on which `echo > /dev/stderr` and `cat /dev/stdin` fail. */
function makeRealPipes({ stdin, keepStdinOpen }: Launch): Plumbing | undefined {
  const opened: number[] = [];
  const open = (path: string, flags: number): number => opened[opened.push(openSync(path, flags)) - 1] as number;
  let folder: string | undefined;
  try {
    const parent = mkdtempSync(temporaryPrefix());
    folder = parent;
    const [stdinPath, stdoutPath, stderrPath] = ['stdin', ...STREAMS].map((name) => join(parent, name)) as [
      string,
      string,
      string,
    ];
    if (askTool('mkfifo', [stdoutPath, stderrPath]) === undefined) return undefined;
    const readEnds = [stdoutPath, stderrPath].map((path) => open(path, constants.O_RDONLY | constants.O_NONBLOCK));
    if (stdin && !keepStdinOpen) writeFileSync(stdinPath, stdin);
    const input = keepStdinOpen ? 'pipe' : stdin ? open(stdinPath, constants.O_RDONLY) : 'ignore';
    return {
      stdio: [input, open(stdoutPath, constants.O_WRONLY), open(stderrPath, constants.O_WRONLY)],
      readEnds,
      devices: [stdoutPath, stderrPath].map((path) => ({ ...statSync(path), path: `${path} (deleted)` })),
    };
  } catch {
    // With no writable temporary folder, sockets still serve nearly every program.
    for (const fd of opened) closeSync(fd);
    return undefined;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
