import type { NotYet } from '../decide/decision.js';
import { mayCloseStdin, mayEndInput } from '../decide/ending.js';
import { mayType } from '../decide/typing.js';
import type { Parts } from '../parts.js';
import type { Answers } from './answers.js';
import type { Keyboard } from './keyboard.js';
import type { Typist } from './typist.js';

const ANSWERING: NotYet = { why: 'an answer was being typed' };
const SENT: NotYet = { why: 'the program had not exited after the end of its input' };

/** Ends the input of a program whose last step is done, each time that it reads again. */
export class InputEnd {
  readonly #parts: Parts;
  readonly #keyboard: Keyboard;
  readonly #answers: Answers;
  readonly #served = new Set<number>();
  #blindCount = 0;
  #ask: ReturnType<Parts['observer']['watch']> | undefined;

  constructor(parts: Parts, keyboard: Keyboard, answers: Answers) {
    this.#parts = parts;
    this.#keyboard = keyboard;
    this.#answers = answers;
  }

  /** Sends an end-of-input if one is due, and says what is being waited for now. */
  advance(): NotYet {
    const { typist, busy } = this.#keyboard;
    if (busy) return ANSWERING;
    return typist ? this.#endTerminalInput(typist) : this.#closeStdin();
  }

  #closeStdin(): NotYet {
    const { observer, program } = this.#parts;
    const decision = observer.ask((seen) => mayCloseStdin(seen, this.#answers.any));
    if (decision !== true) return decision;
    if (this.#answers.due()) return ANSWERING;
    program.closeStdin();
    return { ...SENT, inMs: Infinity };
  }

  #endTerminalInput(typist: Typist): NotYet {
    const { observer, program, transcript } = this.#parts;
    // The time that a reader has to settle counts from when it is first seen.
    const ready = this.#ask ? true : observer.ask(mayType);
    if (ready !== true) return ready;
    this.#ask ??= observer.watch();
    const blindLeft = program.endOfInput.length - this.#blindCount;
    const decision = this.#ask((seen) =>
      mayEndInput(seen, { served: this.#served, blindLeft, hasAnswers: this.#answers.any }),
    );
    if (decision !== true) return decision;
    transcript.sortHeld();
    if (this.#answers.due()) return ANSWERING;
    this.#ask = undefined;
    const reader = observer.approved?.sight === 'reading' ? observer.approved.reader : undefined;
    const bytes = program.endOfInput[reader ? 0 : this.#blindCount] ?? '';
    // In line mode the first one only hands over the unfinished line.
    if (typist.unfinishedLine === 0 || !observer.lineMode()?.canonical) {
      if (reader) this.#served.add(reader.pid);
      else this.#blindCount++;
    }
    typist.write(bytes, reader ? 'nobody' : 'unknown', true);
    return SENT;
  }
}
