import type { Check, Target } from '../scenario/model.js';
import { secretTextOf } from '../session/describe-input.js';
import { FailureError } from '../session/failure.js';
import type { Session as EngineSession } from '../session/session.js';
import { checksFrom, inputFrom, limitFrom, onlyKeys } from './arguments.js';
import { CallSite } from './call-site.js';
import { ShellandtestError } from './errors.js';
import type { Host } from './host.js';
import { FinishedRun } from './outcome.js';
import type {
  FinishOptions,
  Groups,
  Input,
  InputOptions,
  Match,
  Mouse,
  Outcome,
  Session,
  SessionEvents,
  Size,
  WaitOptions,
} from './types.js';

type Method = (...args: never[]) => unknown;

/** The engine's session with arguments checked, variables filled in, and errors that point at the caller. */
export class LiveSession implements Session {
  readonly #host: Host;
  readonly #session: EngineSession;
  #outcome: Promise<Outcome> | undefined;

  constructor(host: Host, session: EngineSession) {
    this.#session = session;
    this.#host = host;
  }

  get pid(): number {
    return this.#session.pid;
  }

  get tmp(): string {
    return this.#host.tmp;
  }

  get screen(): string {
    return this.#session.screenText ?? '';
  }

  get output(): string {
    return this.#session.text('output');
  }

  get raw(): string {
    return this.#session.text('raw');
  }

  command(text: string, options?: InputOptions): Promise<void> {
    return this.#input(this.command, { command: text }, options);
  }

  send(text: string, options?: InputOptions): Promise<void> {
    return this.#input(this.send, { send: text }, options);
  }

  paste(text: string, options?: InputOptions): Promise<void> {
    return this.#input(this.paste, { paste: text }, options);
  }

  keys(names: string | string[], options?: InputOptions): Promise<void> {
    return this.#input(this.keys, { keys: names }, options);
  }

  mouse(action: Mouse, options?: InputOptions): Promise<void> {
    return this.#input(this.mouse, { mouse: action }, options);
  }

  resize(size: Size, options?: InputOptions): Promise<void> {
    return this.#input(this.resize, { resize: size }, options);
  }

  signal(name: string, options?: WaitOptions): Promise<void> {
    return this.#input(this.signal, { signal: name }, options);
  }

  waitFor(match: Match | Match[], options?: WaitOptions): Promise<Groups> {
    return this.#call(this.waitFor, async () =>
      this.#remember(await this.#session.waitFor(this.#checks(match), limitFrom(options))),
    );
  }

  expect(match: Match | Match[], options?: WaitOptions): Promise<Groups> {
    return this.#call(this.expect, async () =>
      this.#remember(await this.#session.expect(this.#checks(match), limitFrom(options))),
    );
  }

  expectNot(match: Match | Match[], options?: WaitOptions): Promise<void> {
    return this.#call(this.expectNot, async () => {
      const session = this.#session;
      const limit = limitFrom(options);
      await session.forbid(this.#checks(match), limit);
      // So that this call, and not the next, is the one to reject if the text is in the reply.
      await session.judgeReply(limit);
    });
  }

  settledScreen(options?: WaitOptions): Promise<string> {
    return this.#call(this.settledScreen, async () => {
      const session = this.#session;
      const limit = limitFrom(options);
      const { text, halt } = await session.settledScreen({ render: (screen) => screen, accepts: () => true }, limit);
      if (halt) throw new FailureError(session.failure('snapshot', 'the screen did not settle', undefined, halt));
      return text;
    });
  }

  answer(on: Match, reply: string | Input): void {
    const { workspace, scenario, secrets } = this.#host;
    const [check] = checksFrom(on, scenario.target.terminal);
    const input = inputFrom(typeof reply === 'string' ? { command: reply } : reply, scenario.target.terminal);
    if (!check || !/^(text|regex)$/.test(check.test.kind) || check.file !== undefined)
      throw new TypeError('only a text or a regex can be answered');
    if (input.secret) secrets.add(secretTextOf(workspace.input(input)));
    this.#session.answer(() => ({ on: workspace.check(check), input: workspace.input(input) }));
  }

  on<Event extends keyof SessionEvents>(event: Event, listener: SessionEvents[Event]): () => void {
    const listeners = this.#host.listeners[event] as Set<SessionEvents[Event]> | undefined;
    if (!listeners) throw new TypeError(`there is no event "${event}"; the events are "output" and "data"`);
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  finish(options?: FinishOptions): Promise<Outcome> {
    return this.#call(this.finish, () => this.#conclude(this.#host.scenario.target.finish, options));
  }

  stop(options?: FinishOptions): Promise<Outcome> {
    return this.#call(this.stop, () => this.#conclude('stop', options));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#call(this[Symbol.asyncDispose], async () => {
      // After `finish`, its caller has had the verdict.
      const concluded = this.#outcome?.catch(() => {}) ?? this.#conclude('stop');
      await concluded.finally(() => this.#host.workspace.close());
    });
  }

  #conclude(mode: Target['finish'], given?: FinishOptions): Promise<Outcome> {
    const host = this.#host;
    const options = onlyKeys(given, ['shouldHave', 'shouldLack', 'timeout']);
    const [shouldHave = [], shouldLack = []] = [options.shouldHave, options.shouldLack].map((match) =>
      match === undefined ? [] : this.#checks(match),
    );
    if (this.#outcome && shouldHave.length + shouldLack.length > 0)
      throw new TypeError('the session has finished; check its outcome instead');
    const ending = {
      mode,
      exit: host.scenario.target.exit,
      shouldHave,
      shouldLack,
      limit: limitFrom({ timeout: options.timeout }),
    };
    this.#outcome ??= (async () => {
      const failures = await this.#session.finish(ending).finally(() => host.end());
      failures.push(...(await host.end()));
      if (failures.length === 0) return new FinishedRun(host, this.#session);
      await host.workspace.close();
      throw new ShellandtestError(failures);
    })();
    return this.#outcome;
  }

  #input(method: Method, action: object, given?: InputOptions): Promise<void> {
    const { workspace, scenario } = this.#host;
    return this.#call(method, () => {
      const { timeout, ...options } = onlyKeys(given, ['secret', 'when', 'timeout']);
      return this.#session.send(
        workspace.input(inputFrom({ ...action, ...options }, scenario.target.terminal)),
        limitFrom({ timeout }),
      );
    });
  }

  #checks(match: Match | Match[]): Check[] {
    const { workspace, scenario } = this.#host;
    return checksFrom(match, scenario.target.terminal).map((check) => workspace.check(check));
  }

  #remember(groups: Groups): Groups {
    for (const [name, value] of Object.entries(groups)) this.#host.workspace.captures.set(name, value);
    return groups;
  }

  async #call<T>(method: Method, work: () => Promise<T>): Promise<T> {
    const { scenario, secrets } = this.#host;
    const site = new CallSite(method);
    try {
      return await work();
    } catch (error) {
      const unstarted = error instanceof FailureError ? this.#session.startFailure(scenario.target) : undefined;
      throw site.blame(unstarted ? new FailureError(unstarted) : error, secrets);
    }
  }
}
