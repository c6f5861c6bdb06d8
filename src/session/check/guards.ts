import type { Verdict } from '../../match/match.js';
import { canBeUndone } from '../../match/match.js';
import type { Check } from '../../scenario/model.js';
import type { Mark } from '../../terminal/transcript.js';
import { FailureError } from '../failure.js';
import type { Parts } from '../parts.js';
import { judgeFile } from './file-checks.js';
import { judgeSince, judgeStream, simpleNeedle, streamsOf } from './views.js';

interface Guard {
  check: Check;
  from: Mark;
  /** What the check must come to when its stretch of output ends. */
  mustHold: boolean;
  step: number | undefined;
}

/** The checks that last from a step's input until the next input or the end. */
export class Guards {
  /** The step that is running, to which new guards belong. */
  step: number | undefined;
  readonly #parts: Parts;
  #guards: Guard[] = [];
  #tripped: unknown;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  add(check: Check, from: Mark, mustHold: boolean): void {
    this.#guards.push({ check, from, mustHold, step: this.step });
  }

  /** Reports, at the next chance, an error that arose outside any step. */
  trip(error: unknown): void {
    this.#tripped ??= error;
  }

  /** Throws if a forbidden text is already there, so that a long wait need not run out. */
  checkSoFar(): void {
    this.#throwIfTripped();
    const { transcript } = this.#parts;
    for (const guard of this.#guards) {
      const { check, from, mustHold } = guard;
      if (mustHold || check.file !== undefined || canBeUndone(check) || !simpleNeedle(check)) continue;
      for (const stream of streamsOf(check, transcript))
        this.#enforce(guard, judgeStream(check, transcript, stream, from[stream]));
    }
  }

  /** Judges every guard on what has come so far, and keeps those that hold. */
  async judgeNow(): Promise<void> {
    const guards = this.#guards;
    await this.close();
    this.#guards.unshift(...guards);
  }

  /** Judges every guard for the last time. There is only a promise if a file must be read. */
  close(): Promise<void> | undefined {
    this.#throwIfTripped();
    const guards = this.#guards;
    this.#guards = [];
    for (const guard of guards) {
      if (guard.check.file === undefined)
        this.#enforce(guard, judgeSince(guard.check, this.#parts.transcript, guard.from));
    }
    const onFiles = guards.filter(({ check }) => check.file !== undefined);
    return onFiles.length > 0 ? this.#closeFiles(onFiles) : undefined;
  }

  async #closeFiles(guards: Guard[]): Promise<void> {
    for (const guard of guards) this.#enforce(guard, await judgeFile(guard.check, this.#parts.options));
  }

  #throwIfTripped(): void {
    const error = this.#tripped;
    this.#tripped = undefined;
    if (error) throw error;
  }

  #enforce(guard: Guard, verdict: Verdict): void {
    const { check, from, mustHold, step } = guard;
    const failure = this.#parts.explainer.unless(mustHold, check, verdict, from);
    if (!failure) return;
    this.#guards = this.#guards.filter((other) => other !== guard);
    throw new FailureError({ ...failure, step });
  }
}
