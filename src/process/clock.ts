// Not `performance.now`, which a test framework's fake timers would stop, and which takes time to load.
const { uptime } = process;

/** Milliseconds on a clock that never goes back. */
export function now(): number {
  return uptime() * 1000;
}

export function formatTime(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${Number((milliseconds / 1000).toFixed(1))} s`;
}
