import { performance } from 'node:perf_hooks';
import type { Probe, Reader, Survey } from '../program.js';
import { descriptorTarget, numbersIn, ProcFile, readSmall, readWhole } from './procfs.js';
import { surveyOf, type ThreadState } from './survey.js';
import { decodesOwnRead, decodeWait, inspectorOf, type Wait } from './syscalls.js';
import { type LinuxProcess, readProcess } from './table.js';

// The thread that read last nearly always reads next, so the whole tree is only searched this often.
const SEARCH_INTERVAL_MS = 4;
const RELAYS = /^(ssh|mosh-client|docker|podman|conmon|nerdctl|kubectl|oc|lxc|incus|tmux.*|screen|sudo)$/;

let supported: boolean | undefined;

/** Sandboxed kernels may lack these files. */
export function canProbe(): boolean {
  supported ??=
    decodesOwnRead(readWhole('/proc/thread-self/syscall') ?? '') && Boolean(readSmall('/proc/thread-self/io'));
  return supported;
}

interface Watched {
  process: LinuxProcess;
  thread: number;
  syscall: ProcFile;
  io: ProcFile;
  last?: { line: string; counters: string; reader: Reader };
}

/** Sees through /proc whether a process tree is reading its terminal. */
export class LinuxProbe implements Probe {
  readonly #rootPid: number;
  readonly #device: string | undefined;
  readonly #members: () => LinuxProcess[];
  #lastReader: Watched | undefined;
  #readerSeenAt = -Infinity;
  #searchedAt: number | undefined;

  constructor(rootPid: number, device: string | undefined, members: () => LinuxProcess[]) {
    this.#rootPid = rootPid;
    this.#device = device;
    this.#members = members;
  }

  reader(): Reader | undefined {
    // Most programs read in their first thread.
    const root = this.#searchedAt === undefined && this.#device ? readProcess(this.#rootPid) : undefined;
    if (root) this.#watch(root, root.pid);
    this.#searchedAt ??= performance.now();
    const again = this.#lastReader && this.#ask(this.#lastReader);
    if (again || performance.now() - Math.max(this.#searchedAt, this.#readerSeenAt) < SEARCH_INTERVAL_MS) return again;
    const found = this.#threads().find(({ readsTerminal }) => readsTerminal);
    this.#searchedAt = performance.now();
    return found && this.#ask(this.#watch(found.process, found.thread));
  }

  #watch(process: LinuxProcess, thread: number): Watched {
    const folder = `/proc/${process.pid}/task/${thread}`;
    this.close();
    this.#lastReader = {
      process,
      thread,
      syscall: new ProcFile(`${folder}/syscall`),
      io: new ProcFile(`${folder}/io`),
    };
    return this.#lastReader;
  }

  survey(): Survey {
    return surveyOf(this.#threads(), this.#rootPid, (pid, fd) => this.#isTerminal(pid, descriptorTarget(pid, fd)));
  }

  close(): void {
    this.#lastReader?.syscall.close();
    this.#lastReader?.io.close();
    this.#lastReader = undefined;
  }

  #ask(watched: Watched): Reader | undefined {
    // The counters first: if the thread is then seen blocked, it blocked after the reads that they count.
    const counters = watched.io.read();
    const line = watched.syscall.read();
    if (!counters || !line) return undefined;
    const { last } = watched;
    const reader =
      last?.line === line && last.counters === counters ? last.reader : this.#decode(watched, line, counters);
    if (reader) this.#readerSeenAt = performance.now();
    return reader;
  }

  #decode(watched: Watched, line: string, counters: string): Reader | undefined {
    const { process, thread } = watched;
    const { pid } = process;
    const wait = decodeWait(line, inspectorOf(pid));
    const targets = wait?.readable.map((fd) => descriptorTarget(pid, fd)) ?? [];
    if (!wait || !targets.some((target) => this.#isTerminal(pid, target))) return undefined;
    // Unless it is in the very same call again, it may have become another program or grown threads.
    if (watched.last?.line !== line || !wait.isRead) watched.process = readProcess(pid) ?? process;
    const { name, threads, state } = watched.process;
    // A select also blocks, uninterruptibly, while the kernel hands over input that it is about to report.
    if (!wait.isRead && thread === pid && state !== 'S') return undefined;
    const watchesOthers = wait.readable.length > 1;
    const counts = /rchar: (\d+).*syscr: (\d+)/s.exec(counters);
    const passesOn = (target: string | undefined): boolean => /^socket:|\/ptmx$/.test(target ?? '');
    const relays = RELAYS.test(name) || (watchesOthers && targets.some(passesOn));
    const reader = {
      pid,
      thread,
      readCalls: Number(counts?.[2]),
      bytesRead: Number(counts?.[1]),
      wakesIn: wait.timeout,
      relays,
      watchesOthers,
      alone: threads === 1,
    };
    // A plain read that still blocks need not be decoded again. A poll or select can, since its descriptors may have
    // changed.
    if (wait.isRead) watched.last = { line, counters, reader };
    return reader;
  }

  #threads(): ThreadState[] {
    return this.#members().flatMap((process) => {
      const threads = process.threads > 1 ? numbersIn(`/proc/${process.pid}/task`) : [process.pid];
      return threads.map((thread): ThreadState => {
        const file = new ProcFile(`/proc/${process.pid}/task/${thread}/syscall`);
        const line = file.read();
        file.close();
        const wait = line === undefined ? undefined : decodeWait(line, inspectorOf(process.pid));
        // A thread that has just ended counts as running; one that is still there would not be read.
        const isUnread = line === undefined && (file.forbidden || /^[RSDT]/.test(readProcess(thread)?.state ?? ''));
        // Any call can block for a moment on the disk or on memory, which is work. A wait is an interruptible sleep.
        const isWork = wait?.on === 'unknown' && readProcess(thread)?.state !== 'S';
        const hidden = isUnread || (wait?.on === 'unknown' && !isWork);
        const stopped = /[Tt]/.test(process.state);
        return {
          process,
          thread,
          wait: isWork ? undefined : wait,
          hidden,
          stopped,
          readsTerminal: !stopped && wait !== undefined && this.#readsTerminal(process.pid, wait),
        };
      });
    });
  }

  #readsTerminal(pid: number, wait: Wait): boolean {
    return wait.readable.some((fd) => this.#isTerminal(pid, descriptorTarget(pid, fd)));
  }

  /** `target` is what one of that process's descriptors is open on. */
  #isTerminal(pid: number, target: string | undefined): boolean {
    if (target !== '/dev/tty') return target !== undefined && target === this.#device;
    return readProcess(pid)?.terminal === readProcess(this.#rootPid)?.terminal;
  }
}
