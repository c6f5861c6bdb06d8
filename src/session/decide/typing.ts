// Whether the next part of an input may be sent.
import {
  ANIMATION_MS,
  BLIND_ESCAPE_MS,
  ENTER_ANYWAY_MS,
  ESCAPE_TIMER_MS,
  LATE_ECHO_MS,
  NEAR_TIMER_MS,
  PROMPT_QUIET_MS,
  QUICK_ECHO_MS,
  REACTION_MS,
  RESIZE_ANYWAY_MS,
  RESIZE_PAUSE_MS,
  SILENT_KEY_MS,
  SILENT_LINE_MS,
  SUGGESTION_MS,
} from '../timing.js';
import { type Decision, endsLine, type Observation } from './decision.js';
import { hasPaused, INPUT_UNREAD, isQuiet, isStarved, NO_REPLY, PRINTING } from './rest.js';

const ESCAPE = '\x1b';
const NOT_READING = { why: 'the program did not read its terminal' };
const NEAR_TIMER = { why: 'the program had a timer about to fire' };
const AFTER_ESCAPE = { why: 'the program could still take a lone Escape for the start of another key' };
const NO_ECHO = { why: 'the echo had not come' };

/** The program is ready for a key or a text. */
export function mayType(seen: Observation): Decision {
  if (awaitsKernelEcho(seen)) return NO_ECHO;
  if (seen.backlog || (seen.reader && !seen.inputTaken)) return INPUT_UNREAD;
  switch (seen.sight) {
    case 'reading':
      return hasNoTimerNear(seen);
    case 'hidden':
      return seemsToRead(seen);
    case 'polling':
      return seen.quietFor >= PROMPT_QUIET_MS || seen.sinceWrite >= SILENT_KEY_MS || PRINTING;
    case 'working':
      return NOT_READING;
  }
}

/** The text of a line has been taken and shown, so whatever follows Enter is the reply. */
export function mayPressEnter(seen: Observation): Decision {
  const { echoed, sinceWrite } = seen;
  if (!echoed && sinceWrite < QUICK_ECHO_MS) return NO_ECHO;
  const { keptByKernel } = seen;
  if (keptByKernel) return echoed || !keptByKernel.echo || sinceWrite >= LATE_ECHO_MS || NO_ECHO;
  const ready = mayType(seen);
  if (ready !== true) return sinceWrite >= ENTER_ANYWAY_MS && !seen.backlog ? hasPaused(seen) : ready;
  const maySuggest = seen.sight === 'reading' && !seen.reader?.alone && sinceWrite < SUGGESTION_MS;
  return !maySuggest || hasPaused(seen);
}

/** For what needs no reader, such as Ctrl+C: the program has had a moment to react to the input before. */
export function mayInterrupt(seen: Observation): Decision {
  if (awaitsKernelEcho(seen)) return NO_ECHO;
  const hasHadItsTime = !isStarved(seen) && seen.waitedFor >= REACTION_MS;
  return hasHadItsTime || hasPaused(seen);
}

/** A new size is not read, but a program that is still starting would miss its signal. */
export function mayResize(seen: Observation): Decision {
  const ready = mayType(seen);
  if (ready === true || seen.waitedFor >= RESIZE_ANYWAY_MS) return true;
  return seen.waitedFor >= RESIZE_PAUSE_MS ? hasPaused(seen) : ready;
}

/** Nothing but more input can make the program print, so none of its echo is still to come. */
export function isAtRest({ reader }: Observation): boolean {
  return reader !== undefined && !reader.relays && reader.wakesIn === Infinity && reader.alone;
}

/** The kernel echoes from a worker thread. If the next input came first, that echo would be taken for its reply. */
function awaitsKernelEcho(seen: Observation): boolean {
  return seen.kernelEchoDue && seen.sinceWrite < LATE_ECHO_MS;
}

function hasNoTimerNear(seen: Observation): Decision {
  const near = seen.lastWrite === ESCAPE ? ESCAPE_TIMER_MS : NEAR_TIMER_MS;
  return (seen.reader?.wakesIn ?? 0) > near || seen.readingFor > near + ANIMATION_MS || NEAR_TIMER;
}

function seemsToRead(seen: Observation): Decision {
  const { lastWrite, sinceWrite } = seen;
  if (lastWrite === ESCAPE && sinceWrite < BLIND_ESCAPE_MS) return AFTER_ESCAPE;
  if (sinceWrite >= (endsLine(lastWrite) ? SILENT_LINE_MS : SILENT_KEY_MS)) return true;
  if (seen.replied) return isQuiet(seen);
  return (seen.skipsReplies && seen.quietFor >= PROMPT_QUIET_MS) || NO_REPLY;
}
