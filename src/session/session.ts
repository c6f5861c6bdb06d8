import { describeMatch, describeUnwanted } from '../match/describe.js';
import type { Verdict } from '../match/match.js';
import type { Answer, Check, Input } from '../scenario/model.js';
import type { Mark } from '../terminal/transcript.js';
import { Answers } from './answers.js';
import { now } from './clock.js';
import { Connection, type SessionOptions } from './connection.js';
import { Expectation, type Scope } from './expectation.js';
import { Explainer } from './explain.js';
import { FailureError, type ScreenShot } from './failure.js';
import { awaitFile } from './file-checks.js';
import { Guards } from './guards.js';
import { Keyboard } from './keyboard.js';
import { screenShotOf } from './screenshot.js';
import { Stopwatch } from './stopwatch.js';
import type { Halt, StepLimit } from './watchdog.js';

/** The named groups of the regexes that matched. */
export type Captures = Record<string, string>;

/** One running program: send, wait, finish. Scenarios and the library both drive this. */
export class Session {
  readonly connection: Connection;
  readonly explainer: Explainer;
  readonly keyboard: Keyboard;
  readonly answers: Answers;
  readonly guards: Guards;
  stopped = false;
  /** Hears of each input as it is sent. */
  onInput: ((input: Input) => void) | undefined;
  /** Where the previous match ended, if there has been one since the input. */
  #afterMatch: Mark | undefined;
  readonly #usedSpots = new Set<string>();

  private constructor(connection: Connection) {
    this.connection = connection;
    this.explainer = new Explainer(connection);
    this.keyboard = new Keyboard(connection, this.explainer);
    this.guards = new Guards(connection, this.explainer);
    this.answers = new Answers(
      connection,
      this.keyboard,
      (input) => this.#announce(input),
      (error) => this.guards.trip(error),
    );
    connection.watchdog.onIdle = () => this.guards.checkSoFar();
  }

  static async start(options: SessionOptions): Promise<Session> {
    return new Session(await Connection.open(options));
  }

  answer(answer: () => Answer): void {
    this.answers.add(answer);
  }

  /** A real wait, which only the end of the program cuts short. */
  async delay(milliseconds: number): Promise<void> {
    const until = now() + milliseconds;
    await this.connection.watchdog.wait(() => now() >= until || until - now(), { patient: true });
  }

  async send(input: Input, limit?: StepLimit): Promise<void> {
    await this.keyboard.send(input, {
      limit,
      isStep: true,
      giveWay: () => this.answers.due() !== undefined,
      beforeSending: () => {
        this.#afterMatch = undefined;
        this.#usedSpots.clear();
        this.#announce(input);
        return this.guards.close();
      },
    });
  }

  /** Waits for matches in what came since the most recent input. */
  waitFor(checks: readonly Check[], limit?: StepLimit): Promise<Captures> {
    return this.#await(checks, { from: this.connection.transcript.sinceStep }, limit);
  }

  /** Waits for matches in what came after the input, or after the previous match if there has been one since. */
  expect(checks: readonly Check[], limit?: StepLimit): Promise<Captures> {
    return this.#await(
      checks,
      { from: this.#afterMatch ?? this.connection.transcript.sinceStep, usedSpots: this.#usedSpots },
      limit,
    );
  }

  /** Forbids matches until the next input; for those on the screen, waits until they are gone. */
  async forbid(checks: readonly Check[], limit?: StepLimit): Promise<void> {
    const from = this.connection.transcript.sinceFirstKey;
    for (const check of checks) if (check.in !== 'screen') this.guards.add(check, from, false);
    const onScreen = checks.filter((check) => check.in === 'screen');
    if (onScreen.length > 0) await this.#await(onScreen, { from, gone: true }, limit);
  }

  /** Waits until the program has had its say on the last input. */
  async settle(limit?: StepLimit): Promise<void> {
    const { pacing, transcript, watchdog } = this.connection;
    const watch = new Stopwatch();
    await watchdog.wait(() => (!transcript.held && pacing.settled(watch.read())) || Math.max(1, pacing.nextLook), {
      limit,
    });
  }

  /** Waits until the screen has settled and `accept` takes its rendering. Gives the last rendering either way. */
  async settledScreen(
    render: (screen: string) => string,
    accept: (text: string) => boolean,
    limit?: StepLimit,
  ): Promise<{ text: string; halt: Halt | undefined }> {
    const { transcript, pacing, program, watchdog } = this.connection;
    let text = '';
    let unchanged = new Stopwatch();
    let version = -1;
    const halt = await watchdog.wait(
      (last) => {
        const { screen } = transcript;
        if (screen && screen.version !== version) {
          if (!last && pacing.quietFor < 1 && unchanged.read() < 100) return 1;
          const { lines } = screenShotOf(screen.frame(), this.connection.options.secrets);
          const rendered = render(
            lines
              .map((line) => line.text.trimEnd())
              .join('\n')
              .trimEnd(),
          );
          if (rendered !== text) [text, unchanged] = [rendered, new Stopwatch()];
          version = screen.version;
        }
        if (!accept(text) || (screen?.modes().synchronizing && !program.ended)) return Infinity;
        return (!transcript.held && pacing.settled(unchanged.read(), last)) || Math.max(1, pacing.nextLook);
      },
      { limit },
    );
    return { text, halt };
  }

  screenShot(): ScreenShot | undefined {
    const { frame } = this.explainer;
    return frame && screenShotOf(frame, this.connection.options.secrets);
  }

  /** Ends the process tree, and returns the command lines that were still running. */
  close(): Promise<string[]> {
    this.stopped = true;
    return this.connection.close();
  }

  #announce(input: Input): void {
    const { secrets } = this.connection.options;
    if (input.secret) secrets.add(secretTextOf(input));
    this.onInput?.(input);
  }

  async #await(checks: readonly Check[], scope: Scope, limit: StepLimit | undefined): Promise<Captures> {
    const expectations = checks
      .filter(({ file }) => file === undefined)
      .map((check) => new Expectation(check, this.connection, scope));
    let unmet: Expectation | undefined;
    const halt = await this.connection.watchdog.wait(
      (last) => {
        if (last) this.connection.release();
        let due = Infinity;
        unmet = undefined;
        for (const expectation of expectations) {
          const next = expectation.look(last);
          if (next === true) continue;
          unmet ??= expectation;
          due = Math.min(due, next);
        }
        // Just after an input the reply is due sooner than this process could sleep and be woken.
        return !unmet || (this.connection.pacing.nextLook === 0 ? 0 : due);
      },
      { limit },
    );
    const culprit = unmet ?? expectations[0];
    if (halt && culprit) throw this.#missed(culprit, scope, halt, limit);
    const captures: Captures = {};
    for (const expectation of scope.gone ? [] : expectations) this.#accept(expectation, scope.from, captures);
    for (const check of checks) {
      if (check.file === undefined) continue;
      const { verdict, halt } = await awaitFile(check, this.connection, limit);
      if (halt) throw new FailureError(this.explainer.missing(check, verdict, scope.from, halt, limit));
      capture(verdict, captures);
    }
    return captures;
  }

  #missed(
    { check, objection, finding }: Expectation,
    scope: Scope,
    halt: Halt,
    limit: StepLimit | undefined,
  ): FailureError {
    // A forbidden text is often the reason why the awaited one never came.
    if (halt !== 'interrupted') this.guards.checkSoFar();
    if (finding)
      return new FailureError(
        this.explainer.halted(
          halt,
          'missing',
          `the program did not come to rest in time to be sure of ${describeMatch(check)}`,
          check.at,
          limit,
        ),
      );
    if (scope.gone)
      return new FailureError(this.explainer.halted(halt, 'unwanted', describeUnwanted(check), check.at, limit));
    return new FailureError(this.explainer.missing(check, objection, scope.from, halt, limit));
  }

  #accept({ check, finding }: Expectation, from: Mark, captures: Captures): void {
    if (!finding) return;
    capture(finding.verdict, captures);
    const after = { ...(this.#afterMatch ?? from) };
    if (finding.stream) after[finding.stream.name] = Math.max(after[finding.stream.name], finding.stream.end);
    this.#afterMatch = after;
    if (finding.screenSpot) this.#usedSpots.add(finding.screenSpot);
    // One too many may come later.
    if (Number.isFinite(check.count?.max) && check.in !== 'screen') this.guards.add(check, from, true);
  }
}

export function secretTextOf(input: Input): string {
  if (input.kind === 'keys') return input.keys.map(({ name }) => ([...name].length === 1 ? name : '')).join('');
  return 'text' in input ? input.text : '';
}

export function capture({ hit }: Verdict, captures: Captures): void {
  for (const [name, value] of Object.entries(hit?.groups ?? {})) captures[name] = value ?? '';
}
