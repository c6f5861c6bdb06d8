import { clearImmediate, clearTimeout, setImmediate, setTimeout } from 'node:timers';

/** Done, or the milliseconds until it wants to look again if nothing happens; 0 is the next turn of the loop. */
export type Look = () => true | number;

interface Wait {
  look: Look;
  background: boolean;
  resolve(): void;
  reject(error: unknown): void;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Runs the waits of one program: each looks whenever something happens, and at the times it asks for. */
export class Waiter {
  readonly #waits = new Set<Wait>();
  #timer: NodeJS.Timeout | undefined;
  #immediate: NodeJS.Immediate | undefined;
  #woken = false;

  /** A `background` wait does not keep Node alive. */
  until(look: Look, background = false): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waits.add({ look, background, resolve, reject });
      this.#lookAtAll();
    });
  }

  /** Deferred, since a look can itself read output. */
  wake(): void {
    if (this.#woken || this.#waits.size === 0) return;
    this.#woken = true;
    void Promise.resolve().then(() => {
      this.#woken = false;
      this.#lookAtAll();
    });
  }

  #lookAtAll(): void {
    clearTimeout(this.#timer);
    clearImmediate(this.#immediate);
    let soonest = Infinity;
    let background = true;
    for (const wait of this.#waits) {
      try {
        const next = wait.look();
        if (next !== true) {
          soonest = Math.min(soonest, next);
          background &&= wait.background;
          continue;
        }
        wait.resolve();
      } catch (error) {
        wait.reject(error);
      }
      this.#waits.delete(wait);
    }
    if (this.#waits.size === 0) return;
    if (soonest <= 0) this.#immediate = setImmediate(() => this.#lookAtAll());
    else this.#timer = setTimeout(() => this.#lookAtAll(), Math.min(Math.ceil(soonest), LONGEST_TIMER_MS));
    if (background) this.#timer?.unref();
  }
}
