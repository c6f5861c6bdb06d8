import { closeSync, constants, fstatSync, openSync, writeSync } from 'node:fs';
import { clearTimeout, setTimeout } from 'node:timers';
import { ReadStream } from 'node:tty';
import { type Channel, type ChannelEvents, exitOf, type Invocation } from './channel.js';
import { inWorkerThread, openMasters } from './children.js';
import { DescriptorReader } from './descriptor-reader.js';
import { readLineMode } from './line-mode.js';
import type { Device } from './process-table.js';
import type { LineMode, Size } from './program.js';
import { type Forked, forkPty, type OnExit, resizePty } from './pty-fork.js';
import { spawnOnPty } from './pty-spawn.js';

const WRITE_RETRY_MS = 2;

export async function openUnixTerminal(
  invocation: Invocation,
  size: Size,
  background: boolean,
  events: ChannelEvents,
): Promise<Channel> {
  let terminal: UnixTerminal | undefined;
  const onExit: OnExit = (code, signal) => {
    events.exit(exitOf(code, signal));
    terminal?.releaseSlave();
  };
  const forked = await (process.platform === 'linux' && inWorkerThread()
    ? spawnOnPty(invocation, size, onExit)
    : forkPty(invocation, size, background, onExit));
  terminal = new UnixTerminal(forked, events);
  return terminal;
}

class UnixTerminal implements Channel {
  readonly pid: number;
  readonly #device: Device;
  readonly #master: number;
  readonly #reader: DescriptorReader;
  #slave: number | undefined;
  #unwritten: Buffer = Buffer.alloc(0);
  #retry: NodeJS.Timeout | undefined;

  constructor({ fd, pid, pty }: Forked, events: ChannelEvents) {
    this.pid = pid;
    this.#master = fd;
    this.#slave = holdOpen(pty);
    const { dev = -1, ino = -1 } = this.#slave === undefined ? {} : fstatSync(this.#slave);
    this.#device = { path: pty, dev, ino };
    openMasters.add(fd);
    this.#reader = new DescriptorReader(
      fd,
      (options) => new ReadStream(fd, options),
      (text) => events.output(text, 'stdout'),
      () => {
        if (!this.#reader.open) openMasters.delete(fd);
        events.end();
      },
    );
  }

  get backlog(): boolean {
    return this.#unwritten.length > 0;
  }

  write(text: string): void {
    const bytes = Buffer.from(text);
    this.#unwritten = this.backlog ? Buffer.concat([this.#unwritten, bytes]) : bytes;
    if (!this.#retry) this.#flush();
  }

  resize(size: Size): void {
    if (this.#reader.open) resizePty(this.#master, size);
  }

  lineMode(): LineMode | undefined {
    return this.#reader.open ? readLineMode(this.#device.path) : undefined;
  }

  devices(): readonly Device[] {
    return this.#reader.open ? [this.#device] : [];
  }

  drain(enough?: () => boolean): void {
    this.#reader.drain(enough);
  }

  /** After the exit, so that the terminal ends as soon as no other process holds it. */
  releaseSlave(): void {
    if (this.#slave !== undefined) closeSync(this.#slave);
    this.#slave = undefined;
    this.drain();
  }

  close(): void {
    clearTimeout(this.#retry);
    this.releaseSlave();
    if (this.#reader.open) openMasters.delete(this.#master);
    this.#reader.close();
  }

  #flush(): void {
    this.#retry = undefined;
    try {
      while (this.backlog && this.#reader.open) {
        this.#unwritten = this.#unwritten.subarray(writeSync(this.#master, this.#unwritten));
      }
    } catch (error) {
      // Any other error means that the program is gone, which its exit reports.
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN')
        this.#retry = setTimeout(() => this.#flush(), WRITE_RETRY_MS).unref();
    }
    if (!this.#retry) this.#unwritten = this.#unwritten.subarray(0, 0);
  }
}

/** A program may close all its descriptors and open /dev/tty later; the terminal must not end in between. */
function holdOpen(device: string): number | undefined {
  try {
    return process.platform === 'linux' ? openSync(device, constants.O_RDWR | constants.O_NOCTTY) : undefined;
  } catch {
    return undefined;
  }
}
