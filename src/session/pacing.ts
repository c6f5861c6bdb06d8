import type { Program, Reader, Survey } from '../process/program.js';
import type { Transcript } from '../terminal/transcript.js';
import { BlindWait, SEND_ANYWAY_AFTER_MS } from './blind-wait.js';
import { now } from './clock.js';
import { Delivery } from './delivery.js';

/** Where reading cannot be seen, this much silence after a prompt stands for it. */
const QUIET_MS = 50;
/** The same after a finished line, which is seldom a prompt; and the wait for a key to show any effect. */
const LONG_QUIET_MS = 300;
/** A timer this near may still belong to the last key, as a throttled repaint does. */
const NEAR_TIMER_MS = 50;
/** After a lone Escape, programs wait up to a second for the rest of a sequence. */
const ESCAPE_TIMER_MS = 1000;
const REACTION_MS = 100;
const SPIN_MS = 0.5;
const SURVEY_INTERVAL_MS = 40;
/** How long a result that could change must stand, if the program reads but has a timer running, is idle, or is at work. */
const HOLD_WHILE_READING_MS = 250;
const HOLD_MS = 1000;
const HOLD_WHILE_BUSY_MS = 3000;

/** Tells when a program is ready for input, and when what it shows can be judged. */
export class Pacing {
  /** The reader behind the last `ready`, if one was seen. */
  reader: Reader | undefined;
  delivery: Delivery | undefined;
  readonly #program: Program;
  readonly #transcript: Transcript;
  readonly #startedAt = now();
  #outputAt = -Infinity;
  #chunks = 0;
  #readingSince: number | undefined;
  #blindWait: BlindWait | undefined;
  #surveyedAt = -Infinity;
  #hidden = false;
  /** It once stayed silent, or was never seen reading, for the whole patience. */
  #impatient = false;

  constructor(program: Program, transcript: Transcript) {
    this.#program = program;
    this.#transcript = transcript;
  }

  get quietFor(): number {
    return now() - Math.max(this.#outputAt, this.#wroteAt);
  }

  get silentFor(): number {
    return now() - Math.max(this.#outputAt, this.#startedAt);
  }

  /** Process states raise no event, so they are looked at often just after one and ever less often. */
  get nextLook(): number {
    const quiet = this.quietFor;
    return quiet < SPIN_MS && now() - this.#wroteAt < 10 * SPIN_MS ? 0 : Math.min(20, 1 + quiet / 4);
  }

  get #wroteAt(): number {
    return this.delivery?.at ?? this.#startedAt;
  }

  sawOutput(): void {
    this.#outputAt = now();
    this.#chunks++;
    if (this.delivery) this.delivery.answered = true;
  }

  write(text: string, before: Reader | undefined): Delivery {
    // It may have read something else since it was seen, which must not pass for this input.
    const latest = before?.watchesOthers ? this.#program.probe?.reader() : undefined;
    this.delivery = new Delivery(this.#program, text, latest ?? before);
    this.#readingSince = this.#blindWait = undefined;
    this.#program.write(text);
    return this.delivery;
  }

  /** Whether the next input may be sent. All that the program printed before is delivered by then. */
  ready(): boolean {
    const { probe } = this.#program;
    const { delivery } = this;
    const reader = probe?.reader();
    this.reader = reader;
    if (reader && !this.#hasInput(reader)) return false;
    const ready = reader && !reader.relays ? this.#isAtRest(reader) : this.#seemsReady(reader !== undefined);
    if (ready) this.#program.drain();
    // The output may have held a query, and then the program is waiting for the answer, not for us.
    return ready && this.delivery === delivery && !this.#program.backlog;
  }

  /** Whether the program has reacted to the input and is not in the middle of printing. */
  paused(): boolean {
    return this.#program.ended || this.#pause() !== undefined;
  }

  /** Whether a result that more output could undo may be believed, now that it has stood for this long. */
  settled(heldFor: number, lastChance = false): boolean {
    if (this.#program.ended || heldFor >= (lastChance ? HOLD_MS : HOLD_WHILE_BUSY_MS)) return true;
    const pause = this.#pause();
    if (!pause) return false;
    const { reader, survey } = pause;
    if (!survey || survey.hidden || reader?.relays)
      return heldFor >= HOLD_MS || (this.#hasAnswered() && this.quietFor >= this.#quietNeeded());
    if (reader) return survey.wakesIn > HOLD_MS || heldFor >= HOLD_WHILE_READING_MS;
    return survey.wakesIn > HOLD_WHILE_BUSY_MS && heldFor >= HOLD_MS;
  }

  /** Tells when the program has had a moment. It can be kept from the processor, so its own time counts where known. */
  timeToReact(): () => boolean {
    const { probe } = this.#program;
    const since = now();
    let cpuAtFirst: number | undefined;
    return () => {
      const elapsed = now() - since;
      const survey = probe?.survey();
      cpuAtFirst ??= survey?.cpuTime;
      const starved = survey?.running && survey.cpuTime - (cpuAtFirst ?? 0) < REACTION_MS / 2;
      return elapsed >= (starved ? SEND_ANYWAY_AFTER_MS : REACTION_MS);
    };
  }

  #pause(): { reader?: Reader | undefined; survey?: Survey } | undefined {
    const { probe } = this.#program;
    const chunks = this.#chunks;
    const reader = probe?.reader();
    if (reader && !this.#hasInput(reader)) return undefined;
    const survey = probe?.survey();
    this.#program.drain();
    if (this.#chunks !== chunks || survey?.running) return undefined;
    const seen = survey && !survey.hidden && !reader?.relays;
    return seen || this.quietFor >= QUIET_MS ? { reader, survey } : undefined;
  }

  #hasInput(reader: Reader): boolean {
    return this.delivery?.isTakenBy(reader) ?? true;
  }

  #isAtRest({ wakesIn }: Reader): boolean {
    this.#impatient = false;
    this.#blindWait = undefined;
    this.#readingSince ??= now();
    const near = this.delivery?.text === '\x1b' ? ESCAPE_TIMER_MS : NEAR_TIMER_MS;
    // A program with a fast animation always has a timer near.
    return wakesIn > near || now() - this.#readingSince > near + 2 * NEAR_TIMER_MS;
  }

  #seemsReady(behindRelay: boolean): boolean {
    const { probe } = this.#program;
    if (!probe || behindRelay) return this.#isQuietEnough();
    if (now() - Math.max(this.#surveyedAt, this.#wroteAt) < SURVEY_INTERVAL_MS) return false;
    const survey = probe.survey();
    this.#surveyedAt = now();
    // A process is hidden for an instant while it starts or ends.
    const stillHidden = survey.hidden && this.#hidden;
    this.#hidden = survey.hidden;
    if (stillHidden) return this.#isQuietEnough();
    this.#blindWait ??= new BlindWait();
    this.#impatient ||= this.#blindWait.isOver(survey);
    return this.#impatient && (this.quietFor >= QUIET_MS || now() - this.#wroteAt >= LONG_QUIET_MS);
  }

  #isQuietEnough(): boolean {
    const answered = this.#hasAnswered();
    const text = this.delivery?.text ?? '\r';
    if (text === '\x1b' && now() - this.#wroteAt < ESCAPE_TIMER_MS / 2 + 2 * QUIET_MS) return false;
    if (answered) this.#impatient = false;
    if ((answered || this.#impatient) && this.quietFor >= (answered ? this.#quietNeeded() : QUIET_MS)) return true;
    const endsLine = text.endsWith('\r') || text.endsWith('\n');
    if (now() - this.#wroteAt < (endsLine ? SEND_ANYWAY_AFTER_MS : LONG_QUIET_MS)) return false;
    this.#impatient ||= endsLine && !answered;
    return true;
  }

  /** After a line, a reply is text of the program's own; after a key, any change will do. */
  #hasAnswered(): boolean {
    const { logs, sinceInput } = this.#transcript;
    if (this.#outputAt < this.#wroteAt) return false;
    if (this.delivery && !/[\r\n]$/.test(this.delivery.text)) return true;
    return /\S/.test(logs.output.tail(Math.min(200, logs.output.length - sinceInput.output)));
  }

  #quietNeeded(): number {
    const afterLine = /[\r\n]$/.test(this.delivery?.text ?? '\r');
    return afterLine && this.#transcript.logs.output.atLineStart ? LONG_QUIET_MS : QUIET_MS;
  }
}
