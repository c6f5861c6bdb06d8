import { quote } from '../match/describe.js';
import type { Input } from '../scenario/model.js';
import { SEND_ANYWAY_AFTER_MS } from './blind-wait.js';
import { now } from './clock.js';
import type { Connection } from './connection.js';
import type { Explainer } from './explain.js';
import { FailureError } from './failure.js';
import { type Turn, Typist } from './typist.js';
import type { Attempt, Halt, WaitOptions } from './watchdog.js';

const RESIZE_PAUSE_MS = 300;

class Withdrawn extends Error {}

export interface SendOptions extends WaitOptions {
  /** An answer does not begin a new step. */
  isStep: boolean;
  /** Whether something else should be typed first. */
  giveWay?: () => boolean;
  /** Asked when its turn has come; if not, it is dropped. */
  stillWanted?: () => boolean;
  /** Runs once the program is ready, just before the first byte. */
  beforeSending?: () => Promise<void> | undefined;
}

export function describeInput(input: Input): string {
  if (input.secret) return `${input.kind} (secret)`;
  switch (input.kind) {
    case 'keys':
      return `keys ${input.names.join(', ')}`;
    case 'mouse': {
      const { action, on } = input.mouse;
      const place = typeof on === 'string' ? quote(on) : `row ${on.row}, column ${on.col}`;
      return `${action === 'up' || action === 'down' ? `scroll ${action}` : `${action} click`} on ${place}`;
    }
    case 'resize':
      return `resize to ${input.size.cols}×${input.size.rows}`;
    case 'signal':
      return `signal ${input.signal}`;
    default:
      return `${input.kind} ${quote(input.text)}`;
  }
}

/** Sends inputs one at a time, each when the program is ready for it. */
export class Keyboard {
  busy = false;
  /** Some input has been sent. */
  used = false;
  readonly typist: Typist | undefined;
  readonly #connection: Connection;
  readonly #explainer: Explainer;

  constructor(connection: Connection, explainer: Explainer) {
    const { screen } = connection.transcript;
    this.#connection = connection;
    this.#explainer = explainer;
    this.typist = screen && new Typist(connection, screen);
  }

  async send(input: Input, options: SendOptions): Promise<void> {
    const connection = this.#connection;
    let holding = false;
    const mark = (): void => connection.transcript.markReply(options.isStep);
    const next: Turn['next'] = async (hurry, also) => {
      const isReady = this.#gateFor(input, hurry ?? false);
      const first = !holding;
      const halt = await this.#wait(() => {
        if ((first && this.busy) || !isReady() || this.typist?.awaitsKernelEcho || also?.() === false)
          return connection.pacing.nextLook;
        connection.release();
        if (first && !hurry && !input.now && options.giveWay?.()) return 1;
        this.busy = holding = true;
        return true;
      }, options);
      if (halt) throw this.#unsent(input, halt, options);
      if (!first) return;
      if (options.stillWanted?.() === false) throw new Withdrawn();
      const pending = options.beforeSending?.();
      if (pending) await pending;
      connection.typingSecret = input.secret;
      this.used = true;
      if (hurry && this.typist && connection.transcript.logs.output.length === 0) this.#explainer.signalledEarly = true;
      connection.transcript.markInput(options.isStep);
    };
    const wait: Turn['wait'] = async (attempt) => {
      const halt = await this.#wait(attempt, options);
      if (halt && halt !== 'ended') throw this.#unsent(input, halt, options);
      return !halt;
    };
    const refuse: Turn['refuse'] = (reason) => {
      throw new FailureError(
        this.#explainer.failure('input', `${describeInput(input)} cannot be sent: ${reason}`, input.at),
      );
    };
    try {
      await this.#perform(input, { next, wait, mark, refuse });
    } catch (error) {
      if (!(error instanceof Withdrawn)) throw error;
    } finally {
      if (holding) this.busy = false;
      connection.waiter.wake();
    }
  }

  async #perform(input: Input, turn: Turn): Promise<void> {
    const { program, transcript, recorder } = this.#connection;
    if (input.kind === 'signal') {
      await turn.next(true);
      transcript.expectEcho(undefined);
      await program.signal(input.signal).catch((error: Error) => turn.refuse(error.message));
    } else if (input.kind === 'resize') {
      await turn.next();
      transcript.expectEcho(undefined);
      transcript.screen?.resize(input.size);
      recorder?.add('r', `${input.size.cols}x${input.size.rows}`);
      program.resize(input.size);
    } else if (this.typist) await this.typist.type(input, turn);
    else if ('text' in input) {
      await turn.next(true);
      const text = input.kind === 'command' ? `${input.text}\n` : input.text;
      recorder?.add('i', text);
      this.#connection.pacing.write(text, undefined);
    }
  }

  #gateFor(input: Input, hurry: boolean): () => boolean {
    const { pacing, program } = this.#connection;
    const since = now();
    if (hurry || input.now) {
      // What needs no reader still lets the program finish reacting to the input before it, but not for long.
      const hasHadItsTime = pacing.timeToReact();
      return () => {
        if ((program.probe || this.typist) && !pacing.paused() && !hasHadItsTime()) return false;
        pacing.reader = program.probe?.reader();
        program.drain();
        return true;
      };
    }
    if (input.kind !== 'resize') return () => pacing.ready();
    // A new size is not read, but a program that is still starting would miss its signal.
    return () =>
      pacing.ready() || now() - since >= SEND_ANYWAY_AFTER_MS || (now() - since >= RESIZE_PAUSE_MS && pacing.paused());
  }

  /** Nothing is sent to a program that has exited, even if its output is still coming. */
  #wait(attempt: Attempt, options: WaitOptions): Promise<Halt | undefined> {
    const { program, watchdog } = this.#connection;
    return watchdog.wait((last) => (program.exit || last ? Infinity : attempt(last)), options);
  }

  #unsent(input: Input, halt: Halt, { limit }: WaitOptions): FailureError {
    const { program } = this.#connection;
    const obstacle = input.kind === 'mouse' ? this.typist?.mouseObstacle(input.mouse) : undefined;
    const reason = program.exit ? 'the program had ended' : (obstacle ?? 'the program did not read its terminal');
    return new FailureError(
      this.#explainer.halted(halt, 'input', `${describeInput(input)} was not sent: ${reason}`, input.at, limit),
    );
  }
}
