import { setMaxListeners } from 'node:events';

const EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 } as const;
// npm and terminals can each pass on the same Ctrl-C; that is not a user who insists.
const INSISTING_AFTER_MS = 1000;

/** Turns the first signal into an abort, so that clean-up and reports still happen. A later one ends it all at once. */
export class Interruption {
  exitCode: number | undefined;
  readonly #controller = new AbortController();

  constructor() {
    let firstAt = 0;
    setMaxListeners(0, this.#controller.signal);
    for (const [name, code] of Object.entries(EXIT_CODES)) {
      process.on(name, () => {
        if (this.exitCode !== undefined) {
          if (Date.now() - firstAt > INSISTING_AFTER_MS) process.exit(this.exitCode);
          return;
        }
        firstAt = Date.now();
        this.exitCode = code;
        this.#controller.abort();
      });
    }
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }
}
