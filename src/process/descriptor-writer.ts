import { writeSync } from 'node:fs';
import { clearTimeout, setTimeout } from 'node:timers';

const RETRY_MS = 2;

/** Writes to a non-blocking descriptor, and keeps what it has no room for yet. */
export class DescriptorWriter {
  readonly #fd: number;
  readonly #isOpen: () => boolean;
  #unwritten: Buffer = Buffer.alloc(0);
  #retry: NodeJS.Timeout | undefined;
  #onWritten: (() => void) | undefined;

  constructor(fd: number, isOpen: () => boolean) {
    this.#fd = fd;
    this.#isOpen = isOpen;
  }

  get backlog(): boolean {
    return this.#unwritten.length > 0;
  }

  write(text: string): void {
    const bytes = Buffer.from(text);
    this.#unwritten = this.backlog ? Buffer.concat([this.#unwritten, bytes]) : bytes;
    if (!this.#retry) this.#flush();
  }

  /** Calls back when there is no backlog, which may be at once. */
  whenWritten(callback: () => void): void {
    if (this.backlog) this.#onWritten = callback;
    else callback();
  }

  giveUp(): void {
    clearTimeout(this.#retry);
  }

  #flush(): void {
    this.#retry = undefined;
    try {
      while (this.backlog && this.#isOpen())
        this.#unwritten = this.#unwritten.subarray(writeSync(this.#fd, this.#unwritten));
    } catch (error) {
      // Any other error means that the program is gone, which its exit reports.
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN')
        this.#retry = setTimeout(() => this.#flush(), RETRY_MS).unref();
    }
    if (this.#retry) return;
    this.#unwritten = this.#unwritten.subarray(0, 0);
    this.#onWritten?.();
  }
}
