import type { Target } from '../scenario/model.js';
import type { Answers } from './answers.js';
import { SEND_ANYWAY_AFTER_MS } from './blind-wait.js';
import type { Connection } from './connection.js';
import type { Keyboard } from './keyboard.js';
import { Stopwatch } from './stopwatch.js';
import type { Halt, WaitOptions } from './watchdog.js';

// A program that is about to fail by itself must be seen to; one that computes for ever must still be stopped.
const LAST_WORD_MS = 500;
const HEAD_START_MS = 2;
const IDLE_MS = 100;
// With no prompt on show, a silent program is more likely at work than reading.
const NO_PROMPT_MS = 10_000;

/** Waits for the program's exit, and in `eof` mode ends its input. */
export async function awaitExit(
  connection: Connection,
  keyboard: Keyboard,
  answers: Answers,
  mode: Target['finish'],
  options: WaitOptions,
): Promise<Halt | undefined> {
  const { program, watchdog, waiter } = connection;
  const endInput = mode === 'eof' ? inputEnder(connection, keyboard, answers) : () => Infinity;
  const over = (): boolean => program.ended || (program.exit !== undefined && !connection.options.launch.awaitWriters);
  const halt = await watchdog.wait((last) => over() || (last ? Infinity : endInput()), options);
  if (!halt) await waiter.until(() => program.ended || watchdog.halted !== undefined || Infinity);
  return halt ?? watchdog.halted;
}

/** Before a program is stopped: lets it finish what it is printing, and its reply to the last input. */
export async function awaitPause({ program, pacing, watchdog, waiter }: Connection, hadInput: boolean): Promise<void> {
  const watch = new Stopwatch();
  const isDone = (): boolean =>
    hadInput ? pacing.settled(watch.read()) : pacing.paused() || watch.read() >= LAST_WORD_MS;
  await waiter.until(() => {
    if (program.ended || watchdog.halted) return true;
    return (!program.exit && isDone()) || Math.max(1, pacing.nextLook);
  });
}

/** Each process that settles down to read gets one end-of-input; a second question from it is left unanswered. */
function inputEnder(connection: Connection, keyboard: Keyboard, answers: Answers): () => number {
  const { program, pacing } = connection;
  const { typist } = keyboard;
  const served = new Set<number>();
  let blindTries = 0;
  let ready: Stopwatch | undefined;
  return () => {
    if (keyboard.busy) return Infinity;
    if (!typist) {
      if (answers.any && !(pacing.quietFor >= SEND_ANYWAY_AFTER_MS && !answers.due())) return IDLE_MS;
      program.closeStdin();
      return Infinity;
    }
    // Most programs exit by themselves at once, which needs no looking at.
    if (connection.elapsed < HEAD_START_MS) return HEAD_START_MS;
    const later = Math.max(pacing.nextLook, pacing.delivery ? 0 : 1);
    if (!pacing.ready()) return later;
    connection.release();
    const { reader } = pacing;
    const seen = reader !== undefined && !reader.relays;
    const bytes = program.endOfInput[seen ? 0 : blindTries];
    if (bytes === undefined || (seen && served.has(reader.pid)) || answers.due()) return IDLE_MS;
    // Sent blindly, it could be taken by a prompt that an answer is meant for.
    const patience = connection.transcript.logs.output.atLineStart ? NO_PROMPT_MS : SEND_ANYWAY_AFTER_MS;
    if (!seen && answers.any && ((program.probe && !reader) || pacing.quietFor < patience)) return IDLE_MS;
    ready ??= new Stopwatch();
    if (seen && reader.wakesIn !== Infinity && !pacing.settled(ready.read())) return Math.max(1, later);
    ready = undefined;
    // In line mode the first one only hands over the unfinished line.
    const handsOverLine = typist.unfinishedLine > 0 && program.lineMode()?.canonical;
    if (!handsOverLine && seen) served.add(reader.pid);
    else if (!handsOverLine) blindTries++;
    typist.write(bytes, seen ? undefined : { input: bytes, source: 'program', dropPrompt: true });
    return Math.max(1, later);
  };
}
