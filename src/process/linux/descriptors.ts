import { StartError } from '../program.js';
import { numbersIn, readSmall } from './procfs.js';

const SPARE = 10;
/** The files in /proc that are opened to watch a program once it runs. */
const PER_PROGRAM = 5;
/** Its program, a client or two, a few tasks that have left a server behind, and what it takes to start one more. */
const PER_SCENARIO = 28;
const PLENTY_PER_PROGRAM = 100;

let limit: number | undefined;

/** How many more descriptors can be opened, beyond the spare ones. Counting them is skipped far from the limit. */
function roomBeside(programs: number): number {
  limit ??= Number(/^Max open files +(\d+)/m.exec(readSmall('/proc/self/limits') ?? '')?.[1] ?? Infinity);
  if (limit > 10_000 + PLENTY_PER_PROGRAM * programs) return Infinity;
  return limit - (numbersIn('/proc/self/fd').length || limit) - SPARE;
}

/** Watching and killing a program takes descriptors too, so the last ones are never given to a new program. */
export function ensureSpareDescriptors(runningPrograms: number): void {
  if (roomBeside(runningPrograms) < PER_PROGRAM * runningPrograms)
    throw new StartError(`this process is near its limit of ${limit} open files; use fewer --jobs, or raise ulimit -n`);
}

/** As many of `wanted` as the limit on open files lets run to their end, post-tasks included. */
export function scenariosThatFit(wanted: number): number {
  if (wanted <= 1 || process.platform !== 'linux') return wanted;
  return Math.max(1, Math.min(wanted, Math.floor(roomBeside(wanted) / PER_SCENARIO)));
}
