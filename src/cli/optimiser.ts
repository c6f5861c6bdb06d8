// Node 20 optimises lukewarm code on other threads, which takes the processor from the program under test.
import { setTimeout } from 'node:timers';

/** How much code must run before a function is optimised. */
const CALM_BUDGET = 1_500_000;
const USUAL_BUDGET = 67_584;
// Compiled code, Node's own included, is only taken from a cache under the usual flags. So a short run is better off as it is.
const SHORT_RUN_MS = 40;
const SHORT_RUN_BYTES = 8192;

let isDue = process.version.startsWith('v20.');

export function calmOptimiserSoon(): void {
  if (isDue) setTimeout(calmOptimiser, SHORT_RUN_MS).unref();
}

/** No timer fires while files are loaded, so their size must tell that the run will be long. */
export function calmOptimiserFor(bytesToLoad: number): void {
  if (bytesToLoad > SHORT_RUN_BYTES) calmOptimiser();
}

function calmOptimiser(): void {
  if (!isDue) return;
  isDue = false;
  setBudget(CALM_BUDGET);
  // First, since the code cache is saved at the exit.
  process.prependOnceListener('exit', () => setBudget(USUAL_BUDGET));
}

function setBudget(budget: number): void {
  process.getBuiltinModule('node:v8').setFlagsFromString(`--interrupt-budget=${budget}`);
}
