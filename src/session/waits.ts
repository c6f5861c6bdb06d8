import type { Program } from '../process/program.js';
import { now } from './clock.js';
import type { Decision, NotYet } from './decide/decision.js';
import { isStuck } from './decide/rest.js';
import type { Observer } from './observe/observer.js';
import { REVIEW_INTERVAL_MS } from './timing.js';
import { type Told, WaitDiary } from './wait-diary.js';
import type { Waiter } from './waiter.js';

type Cause = 'timeout' | 'step timeout' | 'ended' | 'stuck' | 'overflow' | 'interrupted';

/** How a wait ended without success. */
export interface Halt {
  cause: Cause;
  /** What it was last waiting for. */
  why: string;
  limit: StepLimit | undefined;
}

/** A step's own time limit. With one, the step is never failed early. */
export interface StepLimit {
  timeout: number;
  deadline: number;
}

/** `last` is set when there will be no further look, so nothing should be put off. */
export type Condition = (last: boolean) => Decision;

export interface WaitOptions {
  limit?: StepLimit | undefined;
  /** Something outside the program may end the wait, so a program that can do nothing more proves nothing. */
  patient?: boolean;
  /** It does not keep Node alive. */
  background?: boolean;
  /** Describes the wait, if it turns out long. */
  tell?: () => Told;
}

export interface WaitsSetting {
  program: Program;
  observer: Observer;
  waiter: Waiter;
  timeout: number;
  /** What ends every wait from now on, if anything does. */
  standstill(): Cause | undefined;
  /** Runs now and then during a long wait, and may throw. */
  review(): void;
  onLongWait?: ((sentence: string) => void) | undefined;
}

const NO_TIME: NotYet = { why: 'no time was left' };

export function limitOf(timeout: number | undefined): StepLimit | undefined {
  return timeout === undefined ? undefined : { timeout, deadline: now() + timeout };
}

/** Runs the waits on one program, and ends those that cannot succeed any more. */
export class Waits {
  readonly #setting: WaitsSetting;
  readonly #deadline: number;

  constructor(setting: WaitsSetting) {
    this.#setting = setting;
    this.#deadline = now() + setting.timeout;
  }

  /** Set once nothing can be waited for any more. */
  get halt(): Halt | undefined {
    const cause = this.#setting.standstill();
    return cause && { cause, why: NO_TIME.why, limit: undefined };
  }

  /** Has every wait look again. */
  wake(): void {
    this.#setting.waiter.wake();
  }

  /** Waits for the condition or the end of the output, even past the timeout. The wait must be short by its nature. */
  async briefly(condition: () => Decision, purpose: string): Promise<void> {
    const { program, observer, waiter, standstill, onLongWait } = this.#setting;
    const diary = onLongWait && new WaitDiary(observer);
    await waiter.until(() => {
      const decision = program.ended || standstill() !== undefined || condition();
      if (decision !== true) diary?.note(decision.why);
      return decision === true || Math.max(1, observer.nextLook);
    });
    const sentence = diary?.conclude(() => ({ purpose }));
    if (sentence) onLongWait?.(sentence);
  }

  async until(condition: Condition, options: WaitOptions = {}): Promise<Halt | undefined> {
    const { program, observer, waiter, standstill } = this.#setting;
    const { limit } = options;
    const deadline = Math.min(this.#deadline, limit?.deadline ?? Infinity);
    let waiting = NO_TIME;
    // Steps that each succeed at once must not carry a run past its limit.
    if (now() >= this.#deadline && !program.exit) return { cause: 'timeout', why: waiting.why, limit };
    let cause: Cause | undefined;
    let reviewAt = now() + REVIEW_INTERVAL_MS;
    let overdue = false;
    const diary = options.tell && this.#setting.onLongWait && new WaitDiary(observer);
    await waiter.until(() => {
      cause = standstill();
      if (cause) return true;
      cause = this.#endOf(overdue ? deadline : undefined);
      if (!cause && now() >= reviewAt) {
        cause = this.#review(options);
        reviewAt = now() + REVIEW_INTERVAL_MS;
      }
      const decision = condition(cause !== undefined);
      if (decision === true) cause = standstill();
      if (decision === true || cause) return true;
      waiting = decision;
      diary?.note(decision.why);
      // One more turn of the loop first: if this process was held up, the awaited event may be queued already.
      overdue = now() >= deadline;
      return Math.min(decision.inMs ?? observer.nextLook, Math.max(1, Math.min(deadline, reviewAt) - now()));
    }, options.background);
    const sentence = options.tell && diary?.conclude(options.tell);
    if (sentence) this.#setting.onLongWait?.(sentence);
    return cause && { cause, why: waiting.why, limit };
  }

  #endOf(passedDeadline: number | undefined): Cause | undefined {
    const { program, observer } = this.#setting;
    if (passedDeadline !== undefined) observer.drain();
    if (program.ended) return 'ended';
    if (passedDeadline === undefined) return undefined;
    return passedDeadline === this.#deadline ? 'timeout' : 'step timeout';
  }

  #review({ limit, patient, background }: WaitOptions): Cause | undefined {
    if (!background) this.#setting.review();
    return !limit && !patient && this.#setting.observer.ask(isStuck) === true ? 'stuck' : undefined;
  }
}
