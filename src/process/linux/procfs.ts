import { closeSync, openSync, readdirSync, readFileSync, readlinkSync, readSync, statSync } from 'node:fs';
import type { Device } from '../process-table.js';

const buffer = Buffer.allocUnsafe(4096);

/** Anything in /proc can vanish between two calls, or be closed to this user. */
function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** A file that can be read again and again, and is up to date each time. */
export class ProcFile {
  readonly #fd: number | undefined;
  readonly forbidden: boolean = false;

  constructor(path: string) {
    try {
      this.#fd = openSync(path, 'r');
    } catch (error) {
      this.forbidden = !/^(ENOENT|ESRCH)$/.test((error as NodeJS.ErrnoException).code ?? '');
    }
  }

  read(): string | undefined {
    if (this.#fd === undefined) return undefined;
    try {
      let text = '';
      for (let length = buffer.length; length === buffer.length; ) {
        length = readSync(this.#fd, buffer, 0, buffer.length, text.length);
        text += buffer.toString('latin1', 0, length);
      }
      return text;
    } catch {
      return undefined;
    }
  }

  readBytes(position: number, length: number): Buffer | undefined {
    const fd = this.#fd;
    const bytes = Buffer.alloc(length);
    return fd !== undefined && unlessGone(() => readSync(fd, bytes, 0, length, position)) === length
      ? bytes
      : undefined;
  }

  close(): void {
    if (this.#fd !== undefined) closeSync(this.#fd);
  }
}

function withFile<T>(path: string, use: (file: ProcFile) => T): T {
  const file = new ProcFile(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

export function readSmall(path: string): string | undefined {
  return withFile(path, (file) => file.read());
}

export function readMemory(pid: number, address: number, length: number): Buffer | undefined {
  return withFile(`/proc/${pid}/mem`, (file) => file.readBytes(address, length));
}

export function readWhole(path: string): string | undefined {
  return unlessGone(() => readFileSync(path, 'utf8'));
}

export function descriptorTarget(pid: number, fd: number): string | undefined {
  return unlessGone(() => readlinkSync(`/proc/${pid}/fd/${fd}`));
}

export function isOpenOn(pid: number, fd: number, { path, dev, ino }: Device): boolean {
  const stats = descriptorTarget(pid, fd) === path ? unlessGone(() => statSync(`/proc/${pid}/fd/${fd}`)) : undefined;
  return stats?.dev === dev && stats.ino === ino;
}

export function numbersIn(folder: string): number[] {
  return (unlessGone(() => readdirSync(folder)) ?? []).map(Number).filter((number) => !Number.isNaN(number));
}
