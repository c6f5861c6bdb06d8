import { now } from '../../process/clock.js';
import { FREE_SCAN_MS } from '../timing.js';

const REST_PER_SCAN = 10;

/** Spaces out a search that must start over each time. The rest grows with its cost, which keeps the total linear in the output. */
export class ScanPace {
  #dueAt = 0;

  /** 0 if a search is due. */
  get restLeft(): number {
    return Math.max(0, this.#dueAt - now());
  }

  time(scan: () => void): void {
    const began = now();
    scan();
    const cost = now() - began;
    this.#dueAt = cost > FREE_SCAN_MS ? now() + cost * REST_PER_SCAN : 0;
  }
}
