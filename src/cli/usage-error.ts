/** A wrong call. It is printed as one line, and the exit code is 2. */
export class UsageError extends Error {}

export class NothingToRun extends UsageError {
  constructor(reason: string) {
    super(`nothing to run: ${reason}`);
  }
}

/** A system error's cause, without the code and the call around it. */
export function causeOf(error: unknown): string {
  const { message, cause } = error as Error;
  return cause instanceof Error ? causeOf(cause) : message.replace(/^E[A-Z]+: (.*?), \w+( '.*')?$/s, '$1');
}
