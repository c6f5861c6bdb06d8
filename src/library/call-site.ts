import { StartError } from '../process/program.js';
import { failureOf } from '../runner/failure-of.js';
import { masked } from '../runner/run-job.js';
import { startOf } from '../scenario/source.js';
import { FailureError } from '../session/failure.js';
import type { Secrets } from '../session/secrets.js';
import { ShellandtestError } from './errors.js';

export const NOWHERE = startOf({ name: 'code', text: '' });

/** Remembers who called `method`, so that an error which arises much later still points at that line. */
export class CallSite {
  readonly #holder: { stack?: string } = {};

  constructor(method: (...args: never[]) => unknown) {
    Error.captureStackTrace(this.#holder, method);
  }

  /** The engine's failures become the library's error; anything else, such as a hook's own error, passes through. */
  blame(error: unknown, secrets: Secrets): unknown {
    const failures =
      error instanceof ShellandtestError
        ? error.failures
        : error instanceof FailureError || error instanceof StartError
          ? [failureOf(error, NOWHERE)]
          : undefined;
    if (!failures) return error;
    const blamed = new ShellandtestError(
      failures.map((failure) => masked({ ...failure, location: undefined }, secrets)),
    );
    blamed.stack = `${blamed.name}: ${blamed.message}${this.#holder.stack?.replace(/^.*/, '')}`;
    return blamed;
  }
}
