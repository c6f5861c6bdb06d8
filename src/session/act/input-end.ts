import type { Guards } from '../check/guards.js';
import type { Decision, NotYet, Rule } from '../decide/decision.js';
import { type Circumstances, mayCloseStdin, mayEndInput } from '../decide/ending.js';
import { mayType } from '../decide/typing.js';
import type { Parts } from '../parts.js';
import type { Answers } from './answers.js';
import type { Keyboard } from './keyboard.js';
import type { Typist } from './typist.js';

const ANSWERING: NotYet = { why: 'an answer was being typed' };
const SENT: NotYet = { why: 'the program had not exited after the end of its input' };

export interface InputEndParts extends Parts {
  readonly keyboard: Keyboard;
  readonly answers: Answers;
  readonly guards: Guards;
}

/** Ends the input of a program whose last step is done, each time that it reads again. */
export class InputEnd {
  readonly #parts: InputEndParts;
  readonly #served = new Set<number>();
  #sentUnseen = 0;
  #askSinceReady: ((rule: Rule) => Decision) | undefined;

  constructor(parts: InputEndParts) {
    this.#parts = parts;
  }

  /** Sends an end-of-input if one is due, and says what is being waited for now. */
  advance(): NotYet {
    const { keyboard, answers, guards, observer, program, transcript } = this.#parts;
    const { typist } = keyboard;
    if (keyboard.busy) return ANSWERING;
    // The time that a program has to settle counts from when it is first ready.
    const ready = this.#askSinceReady !== undefined || !typist || observer.ask(mayType);
    if (ready !== true) return ready;
    this.#askSinceReady ??= observer.watch();
    const circumstances: Circumstances = {
      served: this.#served,
      sentUnseen: this.#sentUnseen,
      hasAnswers: answers.any,
      watchesReply: guards.watchesReply,
    };
    const decision = this.#askSinceReady((seen) => (typist ? mayEndInput : mayCloseStdin)(seen, circumstances));
    if (decision !== true) return decision;
    transcript.sortHeld();
    if (answers.isDue) return ANSWERING;
    this.#askSinceReady = undefined;
    guards.closeReply();
    if (typist) this.#type(typist);
    else program.closeStdin();
    return typist ? SENT : { ...SENT, inMs: Infinity };
  }

  #type(typist: Typist): void {
    const { observer, program } = this.#parts;
    const reader = observer.approved?.sight === 'reading' ? observer.approved.reader : undefined;
    const bytes = program.endOfInput[reader ? 0 : this.#sentUnseen++ % program.endOfInput.length] ?? '';
    // In line mode the first one only hands over the unfinished line.
    const onlyEndsLine = typist.unfinishedLine > 0 && observer.lineMode()?.canonical;
    if (reader && !onlyEndsLine) this.#served.add(reader.pid);
    typist.isSecret = false;
    typist.write(bytes, reader ? 'nobody' : 'unknown');
  }
}
