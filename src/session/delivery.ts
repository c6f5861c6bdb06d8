import type { LineMode, Program, Reader } from '../process/program.js';
import { now } from './clock.js';

// The kernel hands input on from a worker thread, so a program can show its old read for a moment after a write.
const HANDOVER_MS = 3;
const LONGEST_HANDOVER_MS = 500;

/** One write to the terminal, and whether the program has taken it. */
export class Delivery {
  readonly at = now();
  readonly text: string;
  /** The reader that was blocked when the write was made. */
  readonly before: Reader | undefined;
  readonly #program: Program;
  #mode: { value: LineMode | undefined } | undefined;
  #taken = false;

  constructor(program: Program, text: string, before: Reader | undefined) {
    this.text = text;
    this.#program = program;
    this.before = before;
  }

  get age(): number {
    return now() - this.at;
  }

  /** The terminal's mode, once the input has had time to arrive by itself. */
  get lateMode(): LineMode | undefined {
    if (this.age < HANDOVER_MS) return undefined;
    this.#mode ??= { value: this.#program.lineMode() };
    return this.#mode.value;
  }

  /** Whether this reader's wait began after the write. */
  isNewRead(reader: Reader): boolean {
    if (!this.before) return this.age >= HANDOVER_MS;
    return reader.thread !== this.before.thread || reader.readCalls !== this.before.readCalls;
  }

  /** Whether this reader has all of the input that it is going to get. */
  isTakenBy(reader: Reader): boolean {
    this.#taken ||= !this.#program.backlog && this.#check(reader);
    return this.#taken;
  }

  #check(reader: Reader): boolean {
    const newRead = this.isNewRead(reader);
    if (newRead && this.#hasReadEnough(reader)) return true;
    // The kernel keeps an unfinished line, and turns some keys into signals; neither is ever read.
    if (this.lateMode?.canonical && (newRead || !/[\r\n\x04]/.test(this.text))) return true;
    return this.age >= LONGEST_HANDOVER_MS;
  }

  #hasReadEnough(reader: Reader): boolean {
    const { before } = this;
    if (reader.thread !== before?.thread) return true;
    const surplus = reader.bytesRead - before.bytesRead - Buffer.byteLength(this.text);
    // What it read may all have come from elsewhere, such as a worker's wake-up call, while the input was under way.
    return surplus === 0 || (surplus > 0 && (!before.watchesOthers || this.age >= HANDOVER_MS));
  }
}
