import { StartError } from '../program.js';
import { numbersIn, readSmall } from './procfs.js';

const SPARE = 10;
const PER_PROGRAM = 3;
const PLENTY_PER_PROGRAM = 100;

let limit: number | undefined;

/** Watching and killing a program takes descriptors too, so the last ones are never given to a new program. */
export function ensureSpareDescriptors(runningPrograms: number): void {
  limit ??= Number(/^Max open files +(\d+)/m.exec(readSmall('/proc/self/limits') ?? '')?.[1] ?? Infinity);
  if (limit > 10_000 + PLENTY_PER_PROGRAM * runningPrograms) return;
  const used = numbersIn('/proc/self/fd').length || limit;
  if (limit - used < SPARE + PER_PROGRAM * runningPrograms) {
    throw new StartError(`this process is near its limit of ${limit} open files; use fewer --jobs, or raise ulimit -n`);
  }
}
