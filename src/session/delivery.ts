import type { LineMode, Program, Reader } from '../process/program.js';
import { raisesSignal } from '../terminal/encode.js';
import { now } from './clock.js';

// The kernel hands input on from a worker thread, so a program can show its old read for a moment after a write.
const HANDOVER_MS = 3;
/** A program that has reacted may leave some of the input unread. */
const PARTIAL_READ_MS = 500;
/** On a busy machine that thread can stall. */
const LONGEST_HANDOVER_MS = 3000;
/** Keys such as Ctrl+S, which the kernel may keep without a trace. */
const FLOW_CONTROL = /^[\x0f\x11\x13\x16]+$/;
/** What a read of an event counter or a timer yields. */
const WAKE_UP_BYTES = 8;

/** One write to the terminal, and whether the program has taken it. */
export class Delivery {
  readonly at = now();
  readonly text: string;
  /** The reader that was blocked when the write was made. */
  readonly before: Reader | undefined;
  /** Some output has come since. */
  answered = false;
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

  /** Whether the input may yet wake this reader, since nothing shows that it has arrived. */
  mayBeUnderWay(reader: Reader): boolean {
    if (this.answered || FLOW_CONTROL.test(this.text)) return false;
    return this.before ? !this.isNewRead(reader) && !this.#isUnfinishedLine : raisesSignal(this.text);
  }

  /** The kernel keeps that to itself. */
  get #isUnfinishedLine(): boolean {
    return !/[\r\n\x04]/.test(this.text) && this.lateMode?.canonical === true;
  }

  #check(reader: Reader): boolean {
    const newRead = this.isNewRead(reader);
    if (newRead && this.#hasReadEnough(reader)) return true;
    // In line mode the kernel keeps an unfinished line, and turns some keys into signals; neither is ever read.
    if (newRead ? this.lateMode?.canonical : this.#isUnfinishedLine) return true;
    return this.age >= (this.mayBeUnderWay(reader) ? LONGEST_HANDOVER_MS : PARTIAL_READ_MS);
  }

  #hasReadEnough(reader: Reader): boolean {
    const { before } = this;
    if (reader.thread !== before?.thread) return true;
    const read = reader.bytesRead - before.bytesRead;
    const surplus = read - Buffer.byteLength(this.text);
    if (surplus < 0) return false;
    if (!before.watchesOthers) return true;
    // What it read may all have come from elsewhere while the input was under way, most likely as wake-up calls.
    return surplus % WAKE_UP_BYTES === 0 || (read % WAKE_UP_BYTES !== 0 && this.age >= HANDOVER_MS);
  }
}
