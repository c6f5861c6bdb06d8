import type { Survey } from '../process/program.js';
import { now } from './clock.js';

export const SEND_ANYWAY_AFTER_MS = 2000;
const UNBROKEN_SLEEP_MS = 600;

/**
 * Measures how long a program has gone without being seen to read. Time in one long sleep, or spent waiting for a
 * busy processor, does not count: that is a slow start, and input sent into it could be flushed.
 */
export class BlindWait {
  #counted = 0;
  #surveyedAt = now();
  #activeAt = now();
  #fingerprint = '';
  #cpuTime: number | undefined;

  isOver(survey: Survey): boolean {
    const fingerprint = survey.fingerprint();
    if (fingerprint !== this.#fingerprint) this.#activeAt = now();
    const asleep = survey.wakesIn !== Infinity && now() - this.#activeAt > UNBROKEN_SLEEP_MS;
    const elapsed = now() - this.#surveyedAt;
    if (survey.running)
      this.#counted += Math.min(elapsed, Math.max(0, survey.cpuTime - (this.#cpuTime ?? survey.cpuTime)));
    else if (!asleep) this.#counted += elapsed;
    this.#fingerprint = fingerprint;
    this.#cpuTime = survey.cpuTime;
    this.#surveyedAt = now();
    return this.#counted >= SEND_ANYWAY_AFTER_MS;
  }
}
