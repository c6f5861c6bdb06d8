import { performance } from 'node:perf_hooks';
import type { Probe, Reader, Survey } from '../program.js';
import { descriptorTarget, numbersIn, ProcFile, readSmall } from './procfs.js';
import { surveyOf, type ThreadState } from './survey.js';
import { decodeWait, inspectorOf, knowsCallsOf, type Wait } from './syscalls.js';
import { type LinuxProcess, readProcess } from './table.js';

// While the last reader is busy it is nearly always the next one too, and far cheaper to ask than the whole tree.
const SEARCH_INTERVAL_MS = 1;
const RELAYS = /^(ssh|mosh-client|docker|podman|conmon|nerdctl|kubectl|oc|lxc|incus|tmux.*|screen|sudo)$/;

let supported: boolean | undefined;

/** Sandboxed kernels may lack these files. */
export function canProbe(): boolean {
  supported ??=
    knowsCallsOf(process.arch) &&
    ['syscall', 'io'].every((file) => readSmall(`/proc/self/task/${process.pid}/${file}`));
  return supported;
}

interface Watched {
  process: LinuxProcess;
  thread: number;
  syscall: ProcFile;
  io: ProcFile;
}

/** Sees through /proc whether a process tree is reading its terminal. */
export class LinuxProbe implements Probe {
  readonly #rootPid: number;
  readonly #device: string | undefined;
  readonly #members: () => LinuxProcess[];
  #lastReader: Watched | undefined;
  #readerSeenAt = -Infinity;
  #searchedAt = -Infinity;

  constructor(rootPid: number, device: string | undefined, members: () => LinuxProcess[]) {
    this.#rootPid = rootPid;
    this.#device = device;
    this.#members = members;
  }

  reader(): Reader | undefined {
    const again = this.#lastReader && this.#ask(this.#lastReader);
    if (again || performance.now() - Math.max(this.#searchedAt, this.#readerSeenAt) < SEARCH_INTERVAL_MS) return again;
    const found = this.#threads().find(({ readsTerminal }) => readsTerminal);
    this.#searchedAt = performance.now();
    if (!found) return undefined;
    this.close();
    const folder = `/proc/${found.process.pid}/task/${found.thread}`;
    this.#lastReader = {
      process: found.process,
      thread: found.thread,
      syscall: new ProcFile(`${folder}/syscall`),
      io: new ProcFile(`${folder}/io`),
    };
    return this.#ask(this.#lastReader);
  }

  survey(): Survey {
    return surveyOf(this.#threads(), this.#rootPid, (pid, fd) => this.#isTerminal(pid, fd));
  }

  close(): void {
    this.#lastReader?.syscall.close();
    this.#lastReader?.io.close();
    this.#lastReader = undefined;
  }

  #ask({ process: { pid, name, threads }, thread, syscall, io }: Watched): Reader | undefined {
    // In this order, a wait that is seen began after the reads that were counted.
    const [, bytesRead, readCalls] = /rchar: (\d+).*syscr: (\d+)/s.exec(io.read() ?? '') ?? [];
    const line = syscall.read();
    const wait = line === undefined ? undefined : decodeWait(line, inspectorOf(pid));
    if (!wait || bytesRead === undefined || !this.#readsTerminal(pid, wait)) return undefined;
    this.#readerSeenAt = performance.now();
    const passesOn = (fd: number): boolean => /^socket:|\/ptmx$/.test(descriptorTarget(pid, fd) ?? '');
    const relays = RELAYS.test(name) || (wait.readable.length > 1 && wait.readable.some(passesOn));
    return {
      pid,
      thread,
      readCalls: Number(readCalls),
      bytesRead: Number(bytesRead),
      wakesIn: wait.timeout,
      relays,
      alone: threads === 1,
    };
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
        const hidden = line === undefined && (file.forbidden || /^[RSDT]/.test(readProcess(thread)?.state ?? ''));
        const stopped = /[Tt]/.test(process.state);
        return {
          process,
          thread,
          wait,
          hidden,
          stopped,
          readsTerminal: !stopped && wait !== undefined && this.#readsTerminal(process.pid, wait),
        };
      });
    });
  }

  #readsTerminal(pid: number, wait: Wait): boolean {
    return wait.readable.some((fd) => this.#isTerminal(pid, fd));
  }

  #isTerminal(pid: number, fd: number): boolean {
    const target = descriptorTarget(pid, fd);
    if (target !== '/dev/tty') return target !== undefined && target === this.#device;
    return readProcess(pid)?.terminal === readProcess(this.#rootPid)?.terminal;
  }
}
