import { now } from '../process/clock.js';
import type { Program } from '../process/program.js';
import type { Decision, NotYet } from './decide/decision.js';
import { isStuck } from './decide/rest.js';
import type { Failure } from './failure.js';
import { Idleness } from './idleness.js';
import type { Observer } from './observe/observer.js';
import type { Listeners } from './options.js';
import { REVIEW_INTERVAL_MS } from './timing.js';
import { type Told, WaitDiary } from './wait-diary.js';
import type { Waiter } from './waiter.js';

type Cause = 'timeout' | 'step timeout' | 'idle' | 'ended' | 'stuck' | 'overflow' | 'interrupted';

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
  /** It is the limit of a whole scenario or start, and says nothing about how long this step may take. */
  isShared?: boolean;
}

/** `last` is set when there will be no further look, so nothing should be put off. */
export type Condition = (last: boolean) => Decision;

export interface WaitOptions {
  limit?: StepLimit | undefined;
  /** Do not fail early when the program is stuck, since something outside it may still end the wait. */
  patient?: boolean;
  /** It does not keep Node alive. */
  background?: boolean;
  /** A background wait is reviewed like any other. */
  reviewed?: boolean;
  /** How the wait would fail if it ended now. */
  preview?: (halt: Halt) => Failure;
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
  idleTimeout?: number | undefined;
  listeners?: Listeners;
}

interface Wait {
  options: WaitOptions;
  deadline: number;
  waiting: NotYet;
  reviewAt: number;
  isOverdue: boolean;
  idleness?: Idleness;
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

  /** The scenario's own limit, for a wait on another of its programs. */
  get sharedLimit(): StepLimit {
    return { timeout: this.#setting.timeout, deadline: this.#deadline, isShared: true };
  }

  /** Waits for the condition or the end of the output, even past the timeout. The wait must be short by its nature. */
  async briefly(condition: () => Decision, purpose: string): Promise<void> {
    const { program, observer, waiter, standstill, listeners } = this.#setting;
    const diary = listeners?.onLongWait && new WaitDiary(observer, listeners.onLongWait, () => ({ purpose }));
    await waiter.until(() => {
      const decision = program.ended || standstill() !== undefined || condition();
      if (decision !== true) diary?.note(decision.why);
      return decision === true || Math.max(1, observer.nextLook);
    });
    diary?.close();
  }

  async until(condition: Condition, options: WaitOptions = {}): Promise<Halt | undefined> {
    const { program, observer, waiter, standstill, listeners } = this.#setting;
    const { limit, tell } = options;
    const deadline = Math.min(this.#deadline, limit?.deadline ?? Infinity);
    // Steps that each succeed at once must not carry a run past its limit.
    if (now() >= this.#deadline && !program.exit) return { cause: 'timeout', why: NO_TIME.why, limit: undefined };
    const wait: Wait = { options, deadline, waiting: NO_TIME, reviewAt: now() + REVIEW_INTERVAL_MS, isOverdue: false };
    const diary = tell && listeners?.onLongWait && new WaitDiary(observer, listeners.onLongWait, tell);
    let cause: Cause | undefined;
    const look = (): true | number => {
      cause = standstill();
      if (cause) return true;
      cause = this.#endOf(wait) ?? this.#review(wait);
      const decision = condition(cause !== undefined);
      if (decision === true) cause = standstill();
      if (decision === true || cause) return true;
      wait.waiting = decision;
      diary?.note(decision.why);
      // One more turn of the loop first: if this process was held up, the awaited event may be queued already.
      wait.isOverdue = now() >= deadline;
      return Math.min(decision.inMs ?? observer.nextLook, Math.max(1, Math.min(deadline, wait.reviewAt) - now()));
    };
    try {
      await waiter.until(look, options.background);
    } finally {
      wait.idleness?.close();
    }
    diary?.close();
    return cause && { cause, why: wait.waiting.why, limit: deadline === this.#deadline ? undefined : limit };
  }

  #endOf({ isOverdue, deadline, options }: Wait): Cause | undefined {
    const { program, observer } = this.#setting;
    if (isOverdue) observer.drain();
    if (program.ended) return 'ended';
    if (!isOverdue) return undefined;
    return deadline === this.#deadline || options.limit?.isShared ? 'timeout' : 'step timeout';
  }

  #review(wait: Wait): Cause | undefined {
    if (now() < wait.reviewAt) return undefined;
    const { observer, review, idleTimeout, listeners } = this.#setting;
    const { limit, patient, background, reviewed, preview } = wait.options;
    if (!background || reviewed) review();
    const mayFailEarly = !patient && (!limit || limit.isShared);
    const isStuckNow = mayFailEarly && observer.ask(isStuck) === true;
    if (preview && (idleTimeout !== undefined || listeners?.onStall)) {
      wait.idleness ??= new Idleness(observer, listeners, () =>
        preview({ cause: 'stuck', why: wait.waiting.why, limit }),
      );
      wait.idleness.update(wait.waiting.needsProgram === true);
    }
    wait.reviewAt = now() + REVIEW_INTERVAL_MS;
    if (isStuckNow) return 'stuck';
    return wait.idleness && wait.idleness.duration >= (idleTimeout ?? Infinity) ? 'idle' : undefined;
  }
}
