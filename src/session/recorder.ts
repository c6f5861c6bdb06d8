import type { Size } from '../scenario/model.js';
import type { Secrets } from './secrets.js';

/** As in an asciicast: seconds, then output, input or a resize to `COLSxROWS`. */
export type RecordedEvent = [seconds: number, kind: 'o' | 'i' | 'r', data: string];

export interface Recording extends Size {
  events: RecordedEvent[];
  /** The program printed more than a recording keeps. Checks still saw all of it. */
  truncated: boolean;
}

const MOST_RECORDED = 4 * 2 ** 20;

export class Recorder {
  readonly #size: Size;
  readonly #elapsed: () => number;
  readonly #events: RecordedEvent[] = [];
  #length = 0;

  constructor(size: Size, elapsed: () => number) {
    this.#size = size;
    this.#elapsed = elapsed;
  }

  add(kind: RecordedEvent[1], data: string): void {
    this.#length += data.length;
    if (this.#length <= MOST_RECORDED) this.#events.push([Math.round(this.#elapsed() * 1000) / 1e6, kind, data]);
  }

  finish(secrets: Secrets): Recording {
    const events = this.#events.map((event): RecordedEvent => [...event]);
    for (const kind of ['o', 'i']) {
      const stream = events.filter((event) => event[1] === kind);
      const masked = secrets.maskPieces(stream.map((event) => event[2]));
      for (const [index, event] of stream.entries()) event[2] = masked[index] ?? '';
    }
    return { ...this.#size, events, truncated: this.#length > MOST_RECORDED };
  }
}
