import type { Program } from '../process/program.js';
import type { Transcript } from '../terminal/transcript.js';
import type { ScreenShot } from './failure.js';
import type { Parts } from './parts.js';
import { screenShotOf } from './screenshot.js';
import type { Secrets } from './secrets.js';
import type { Waiter } from './waiter.js';

/** A running program's terminal, for a person to drive. No check or timeout applies any more. */
export interface Handover {
  program: Program;
  transcript: Transcript;
  secrets: Secrets;
  /** Woken whenever the program prints or ends. */
  waiter: Waiter;
  screenShot(): ScreenShot;
}

export function handOver({ program, transcript, options: { secrets } }: Parts, waiter: Waiter): Handover | undefined {
  const { screen } = transcript;
  if (!screen || program.exit || program.ended) return undefined;
  return { program, transcript, secrets, waiter, screenShot: () => screenShotOf(screen.frame(), secrets) };
}
