// Node 20's defaults suit a server that runs for days. Here they take the processor from the program under test.
import { setTimeout } from 'node:timers';

/** Only code that runs a great deal is optimised, and short-lived objects keep to the memory that they already have. */
const TUNED = '--interrupt-budget=1500000 --semi-space-growth-factor=1';
const USUAL = '--interrupt-budget=67584 --semi-space-growth-factor=2';
// Compiled code, Node's own included, is only taken from a cache under the usual flags. So a short run is better off as it is.
const SHORT_RUN_MS = 100;
const SHORT_RUN_BYTES = 8192;

let isDue = process.version.startsWith('v20.');

export function tuneV8Soon(): void {
  if (isDue) setTimeout(tuneV8, SHORT_RUN_MS).unref();
}

/** No timer fires while files are loaded, so their size must tell that the run will be long. */
export function tuneV8For(bytesToLoad: number): void {
  if (bytesToLoad > SHORT_RUN_BYTES) tuneV8();
}

function tuneV8(): void {
  if (!isDue) return;
  isDue = false;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString(TUNED);
  // First, since the code cache is saved at the exit.
  process.prependOnceListener('exit', () => setFlagsFromString(USUAL));
}
