import type { Program } from '../process/program.js';
import { now } from './clock.js';
import type { Pacing } from './pacing.js';
import { Stopwatch } from './stopwatch.js';
import type { Waiter } from './waiter.js';

/** Why a wait ended without success. */
export type Halt = 'timeout' | 'step timeout' | 'ended' | 'stuck' | 'overflow' | 'interrupted';

/** A step's own time limit. With one, the step is never failed early. */
export interface StepLimit {
  timeout: number;
  deadline: number;
}

/** `last` is set when there will be no further look, so nothing should be put off. */
export type Attempt = (last: boolean) => true | number;

export interface WaitOptions {
  limit?: StepLimit | undefined;
  /** Something outside the program may end the wait, so a program that can do nothing more proves nothing. */
  patient?: boolean;
  background?: boolean;
}

const CHECK_INTERVAL_MS = 200;
const STUCK_AFTER_MS = 1000;

export function limitOf(timeout: number | undefined): StepLimit | undefined {
  return timeout === undefined ? undefined : { timeout, deadline: now() + timeout };
}

/** Ends the waits that cannot succeed any more. */
export class Watchdog {
  /** Ends every wait from now on. */
  halted: 'overflow' | 'interrupted' | 'timeout' | undefined;
  /** Runs now and then during a long wait, and may throw. */
  onIdle: (() => void) | undefined;
  readonly #program: Program;
  readonly #pacing: Pacing;
  readonly #waiter: Waiter;
  readonly #deadline: number;
  #stall: { fingerprint: string; watch: Stopwatch } | undefined;

  constructor(program: Program, pacing: Pacing, waiter: Waiter, deadline: number) {
    this.#program = program;
    this.#pacing = pacing;
    this.#waiter = waiter;
    this.#deadline = deadline;
  }

  async wait(attempt: Attempt, { limit, patient, background }: WaitOptions = {}): Promise<Halt | undefined> {
    const program = this.#program;
    const deadline = Math.min(this.#deadline, limit?.deadline ?? Infinity);
    const timeout: Halt = deadline === this.#deadline ? 'timeout' : 'step timeout';
    // Steps that each succeed at once must not carry a run past its limit.
    if (now() >= this.#deadline && !program.exit) return 'timeout';
    let halt: Halt | undefined;
    let checkAt = now() + CHECK_INTERVAL_MS;
    let overdue = false;
    await this.#waiter.until(() => {
      halt = this.halted;
      if (halt) return true;
      if (overdue) program.drain();
      if (program.ended) halt = 'ended';
      else if (overdue) halt = timeout;
      else if (now() >= checkAt) {
        if (!background) this.onIdle?.();
        if (!limit && !patient && this.#isStuck()) halt = 'stuck';
        checkAt = now() + CHECK_INTERVAL_MS;
      }
      const next = attempt(halt !== undefined);
      if (next === true) halt = this.halted;
      if (next === true || halt) return true;
      // One more turn of the loop first: if this process was held up, the awaited event may be queued already.
      overdue = now() >= deadline;
      return overdue ? 1 : Math.min(next, Math.max(1, Math.min(deadline, checkAt) - now()));
    }, background);
    return halt;
  }

  /** Certain only if no thread has run for a while, and nothing but input could make one run. */
  #isStuck(): boolean {
    const survey =
      this.#pacing.quietFor >= CHECK_INTERVAL_MS / 2 && !this.#program.backlog
        ? this.#program.probe?.survey()
        : undefined;
    if (!survey || survey.hidden || survey.running || !survey.onlyInputCanWake()) {
      this.#stall = undefined;
      return false;
    }
    const fingerprint = survey.fingerprint();
    if (this.#stall?.fingerprint !== fingerprint) this.#stall = { fingerprint, watch: new Stopwatch() };
    this.#program.drain();
    if (Math.min(this.#stall.watch.read(), this.#pacing.quietFor) < STUCK_AFTER_MS) return false;
    const reader = this.#program.probe?.reader();
    if (!reader || this.#pacing.delivery?.mayBeUnderWay(reader)) return false;
    return this.#program.lineMode()?.timedReads === false;
  }
}
