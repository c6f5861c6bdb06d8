import { now } from '../../process/clock.js';
import { BUSY_SCREEN_MS, FLOODED_SCREEN_MS } from '../timing.js';

/** How long a look at a changed screen is put off, if the program does not pause. `sweeps` is the screen's count. */
export class BusyScreenWait {
  readonly #startedAt = now();
  #sweptAt = this.#startedAt;
  #sweeps: number;

  constructor(sweeps: number) {
    this.#sweeps = sweeps;
  }

  get isOver(): boolean {
    return now() >= Math.min(this.#sweptAt + BUSY_SCREEN_MS, this.#startedAt + FLOODED_SCREEN_MS);
  }

  noteSweeps(sweeps: number): void {
    if (sweeps !== this.#sweeps) this.#sweptAt = now();
    this.#sweeps = sweeps;
  }
}
