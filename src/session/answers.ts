import type { Stream } from '../match/match.js';
import type { Answer, Check, Input } from '../scenario/model.js';
import type { Connection } from './connection.js';
import type { Keyboard } from './keyboard.js';
import { alsoLooksAtScreen, isDrawn, judgeFrame, judgeWhole } from './views.js';

// A prompt that waits for its answer is among the last things printed.
const RECENT = 8192;
// Lets the step that is waiting look at this screen before the answer changes it.
const COURTESY_MS = 3;

/** Answers prompts whenever they appear, between and during the steps. */
export class Answers {
  readonly #connection: Connection;
  readonly #keyboard: Keyboard;
  readonly #onAnswer: (input: Input) => void;
  readonly #onError: (error: unknown) => void;
  /** Functions, since an answer may use a value that a step captures later. */
  readonly #answers: (() => Answer)[] = [];

  constructor(
    connection: Connection,
    keyboard: Keyboard,
    onAnswer: (input: Input) => void,
    onError: (error: unknown) => void,
  ) {
    this.#connection = connection;
    this.#keyboard = keyboard;
    this.#onAnswer = onAnswer;
    this.#onError = onError;
  }

  get any(): boolean {
    return this.#answers.length > 0;
  }

  add(answer: () => Answer): void {
    if (this.#answers.push(answer) === 1) this.#serve().catch(this.#onError);
    else this.#connection.waiter.wake();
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
    const { logs, sinceInput } = this.#connection.transcript;
    return logs[stream].tail(Math.min(RECENT, logs[stream].length - sinceInput[stream]));
  }

  /** Prompt libraries paint the question once more, with its answer, before they go on to the next. */
  #newText(on: Check, stream: Stream): string {
    const { logs, beganWithRepaint } = this.#connection.transcript;
    const text = this.#sinceInput(stream);
    const before = (): string => logs[stream].tail(RECENT + text.length).slice(0, -text.length);
    return beganWithRepaint && judgeWhole(on, before()).holds ? text.replace(/^\s*\S.*\n(?=\s*\S)/, '') : text;
  }

  #isDrawn({ on }: Answer): boolean {
    const { transcript } = this.#connection;
    const { screen } = transcript;
    if (!screen || screen.version === screen.versionAtInput) return false;
    // If the output has it, the output has had its say.
    if (on.in !== 'screen' && (!alsoLooksAtScreen(on, transcript) || judgeWhole(on, this.#sinceInput('output')).holds))
      return false;
    const frame = screen.frame();
    return judgeFrame(on, frame, (hit) => isDrawn(on, frame, hit, false)).holds;
  }

  async #serve(): Promise<void> {
    const { watchdog } = this.#connection;
    const options = { patient: true, background: true, isStep: false };
    for (let answer: Answer | undefined; ; ) {
      const halt = await watchdog.wait((last) => {
        const found = last ? Infinity : this.#look();
        if (typeof found === 'number') return found;
        answer = found;
        return true;
      }, options);
      if (halt || !answer) return;
      const { on, input } = answer;
      const stillWanted = (): boolean => JSON.stringify(this.due()?.on.test) === JSON.stringify(on.test);
      await this.#keyboard.send(input, { ...options, stillWanted, beforeSending: () => void this.#onAnswer(input) });
    }
  }

  #look(): Answer | number {
    const { pacing, transcript, program } = this.#connection;
    if (this.#keyboard.busy || transcript.held || program.exit) return Infinity;
    if (pacing.quietFor < COURTESY_MS) return COURTESY_MS;
    const seen = this.due();
    if (!seen) return Infinity;
    const ready = seen.input.now || !transcript.screen || pacing.ready();
    return (ready && this.due()) || Math.max(1, pacing.nextLook);
  }
}
