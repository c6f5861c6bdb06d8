// Whether the program's input may be ended.
import { UNANSWERED_PROMPT_MS, UNANSWERED_SILENCE_MS } from '../timing.js';
import type { Decision, Observation } from './decision.js';
import { hasSettled } from './rest.js';
import { mayType } from './typing.js';

export interface EndsSoFar {
  /** The processes that were seen to read, and have had their end-of-input. */
  readonly served: ReadonlySet<number>;
  /** How many more may be sent to a reader that cannot be seen. */
  readonly blindLeft: number;
  /** The scenario has answers, whose prompts may still come. */
  readonly hasAnswers: boolean;
}

const SERVED = { why: 'the program was still reading after the end of its input' };
const MAY_ASK = { why: 'a prompt for one of the answers could still come' };

/** Each process that settles down to read gets one end-of-input. A second question from it is left unanswered. */
export function mayEndInput(seen: Observation, { served, blindLeft, hasAnswers }: EndsSoFar): Decision {
  const ready = mayType(seen);
  if (ready !== true) return ready;
  const { reader, sight } = seen;
  if (reader && sight === 'reading') {
    if (served.has(reader.pid)) return SERVED;
    return reader.wakesIn === Infinity || hasSettled(seen);
  }
  if (blindLeft === 0) return SERVED;
  if (!hasAnswers) return true;
  const patience = seen.atLineStart ? UNANSWERED_SILENCE_MS : UNANSWERED_PROMPT_MS;
  return (sight === 'hidden' && seen.quietFor >= patience) || MAY_ASK;
}

/** On pipes no reader is waited for. */
export function mayCloseStdin(seen: Observation, hasAnswers: boolean): Decision {
  return !hasAnswers || seen.quietFor >= UNANSWERED_PROMPT_MS || MAY_ASK;
}
