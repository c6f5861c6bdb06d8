import type { Stream } from '../../match/match.js';
import type { Answer, Check } from '../../scenario/model.js';
import { alsoLooksAtScreen, isDrawn, judgeFrame, judgeWhole } from '../check/views.js';
import type { NotYet } from '../decide/decision.js';
import { mayType } from '../decide/typing.js';
import type { Parts } from '../parts.js';
import { COURTESY_MS } from '../timing.js';
import type { Keyboard } from './keyboard.js';

// A prompt that waits for its answer is among the last things printed.
const RECENT = 8192;
const NO_PROMPT: NotYet = { why: 'no prompt had come', inMs: Infinity };

/** Answers prompts whenever they appear, between and during the steps. */
export class Answers {
  readonly #parts: Parts;
  readonly #keyboard: Keyboard;
  readonly #onError: (error: unknown) => void;
  /** Functions, since an answer may use a value that a step captures later. */
  readonly #answers: (() => Answer)[] = [];

  constructor(parts: Parts, keyboard: Keyboard, onError: (error: unknown) => void) {
    this.#parts = parts;
    this.#keyboard = keyboard;
    this.#onError = onError;
  }

  get any(): boolean {
    return this.#answers.length > 0;
  }

  add(answer: () => Answer): void {
    if (this.#answers.push(answer) === 1) this.#serve().catch(this.#onError);
    else this.#parts.waits.wake();
  }

  /** The answer to the prompt that came since the last input, if there is one. */
  due(): Answer | undefined {
    if (!this.any) return undefined;
    const answers = this.#answers.map((answer) => answer());
    let latest: { answer: Answer; fromEnd: number } | undefined;
    for (const answer of answers) {
      if (answer.on.in === 'screen') continue;
      const text = this.#newText(answer.on, answer.on.in ?? 'output');
      const { hit } = judgeWhole(answer.on, text);
      if (hit && text.length - hit.end < (latest?.fromEnd ?? Infinity))
        latest = { answer, fromEnd: text.length - hit.end };
    }
    return latest?.answer ?? answers.find((answer) => this.#isDrawn(answer));
  }

  #sinceInput(stream: Stream): string {
    const { logs, sinceKey } = this.#parts.transcript;
    return logs[stream].tail(Math.min(RECENT, logs[stream].length - sinceKey[stream]));
  }

  /** Prompt libraries paint the question once more, with its answer, before they go on to the next. */
  #newText(on: Check, stream: Stream): string {
    const { logs, beganWithRepaint } = this.#parts.transcript;
    const text = this.#sinceInput(stream);
    const before = (): string => logs[stream].tail(RECENT + text.length).slice(0, -text.length);
    return beganWithRepaint && judgeWhole(on, before()).holds ? text.replace(/^\s*\S.*\n(?=\s*\S)/, '') : text;
  }

  #isDrawn({ on }: Answer): boolean {
    const { transcript } = this.#parts;
    const { screen } = transcript;
    if (!screen || screen.version === screen.versionAtInput) return false;
    // If the output has it, the output has had its say.
    if (on.in !== 'screen' && (!alsoLooksAtScreen(on, transcript) || judgeWhole(on, this.#sinceInput('output')).holds))
      return false;
    const frame = screen.frame();
    return judgeFrame(on, frame, (hit) => isDrawn(on, frame, hit, false)).holds;
  }

  async #serve(): Promise<void> {
    const options = { patient: true, background: true, isStep: false };
    for (let answer: Answer | undefined; ; ) {
      const halt = await this.#parts.waits.until((last) => {
        const found = last ? NO_PROMPT : this.#look();
        if ('why' in found) return found;
        answer = found;
        return true;
      }, options);
      if (halt || !answer) return;
      const { on, input } = answer;
      const isStillDue = (): boolean => JSON.stringify(this.due()?.on.test) === JSON.stringify(on.test);
      await this.#keyboard.send(input, { ...options, beforeSending: isStillDue });
    }
  }

  #look(): Answer | NotYet {
    const { observer, transcript, program } = this.#parts;
    if (this.#keyboard.busy || transcript.holdsOutput || program.exit) return NO_PROMPT;
    if (observer.quietFor < COURTESY_MS) return { ...NO_PROMPT, inMs: COURTESY_MS };
    const seen = this.due();
    if (!seen) return NO_PROMPT;
    const ready = seen.input.now || !transcript.screen || observer.ask(mayType);
    return ready === true ? (this.due() ?? NO_PROMPT) : ready;
  }
}
