// Imported, not global, so that a test framework's fake timers do not stop a session's clock.
import { performance } from 'node:perf_hooks';

const read = performance.now.bind(performance);

export function now(): number {
  return read();
}

export function formatTime(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${Number((milliseconds / 1000).toFixed(1))} s`;
}
