import type { Survey } from '../process/program.js';
import { Stopwatch } from './stopwatch.js';

export const SEND_ANYWAY_AFTER_MS = 2000;
const UNBROKEN_SLEEP_MS = 600;

/**
 * Measures how long a program has gone without being seen to read. Time in one long sleep, or spent waiting for a
 * busy processor, does not count: that is a slow start, and input sent into it could be flushed.
 */
export class BlindWait {
  readonly #watch = new Stopwatch();
  #counted = 0;
  #surveyedAt = 0;
  #activeAt = 0;
  #fingerprint = '';
  #cpuTime: number | undefined;

  isOver(survey: Survey): boolean {
    const time = this.#watch.read();
    const fingerprint = survey.fingerprint();
    if (fingerprint !== this.#fingerprint) this.#activeAt = time;
    const asleep = survey.wakesIn !== Infinity && time - this.#activeAt > UNBROKEN_SLEEP_MS;
    const elapsed = time - this.#surveyedAt;
    if (survey.running)
      this.#counted += Math.min(elapsed, Math.max(0, survey.cpuTime - (this.#cpuTime ?? survey.cpuTime)));
    else if (!asleep) this.#counted += elapsed;
    this.#fingerprint = fingerprint;
    this.#cpuTime = survey.cpuTime;
    this.#surveyedAt = time;
    return this.#counted >= SEND_ANYWAY_AFTER_MS;
  }
}
