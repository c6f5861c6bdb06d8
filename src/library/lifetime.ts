import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import { printable } from '../report/printable.js';
import { Dialogue } from '../runner/dialogue.js';
import { Workspace } from '../runner/workspace.js';
import type { Scenario } from '../scenario/model.js';
import { type Failure, FailureError } from '../session/failure.js';
import { describeInput } from '../session/keyboard.js';
import type { Secrets } from '../session/secrets.js';
import type { Session } from '../session/session.js';
import type { Hook, Options, SessionEvents } from './types.js';

/** All that happens around a library session: hooks, tasks, the watchdog between calls, and the clean-up. */
export class Lifetime {
  readonly scenario: Scenario;
  readonly workspace: Workspace;
  readonly secrets: Secrets;
  readonly listeners = { output: new Set<SessionEvents['output']>(), data: new Set<SessionEvents['data']>() };
  readonly killed: string[] = [];
  session!: Session;
  readonly #layers: readonly Options[];
  #timer: NodeJS.Timeout | undefined;
  #ending: Promise<Failure[]> | undefined;

  /** `layers` are the defaults, then the call's own options. */
  constructor(scenario: Scenario, layers: readonly Options[], secrets: Secrets) {
    this.scenario = scenario;
    this.secrets = secrets;
    this.#layers = layers;
    this.workspace = new Workspace(scenario, scenario.target.places[0], { cwd: process.cwd(), vars: {} });
  }

  get tmp(): string {
    return this.workspace.variables.text('{{tmp}}');
  }

  async begin(keepStdinOpen: boolean): Promise<void> {
    try {
      this.workspace.prepare(this.secrets);
      for (const { before } of this.#layers) await this.#call(before);
      for (const task of this.scenario.target.preTasks) {
        const failure = await this.workspace.runTask(task, 'pre-task');
        if (failure) throw new FailureError(failure);
      }
      await this.#start(keepStdinOpen);
    } catch (error) {
      await this.end().finally(() => this.workspace.close());
      throw error;
    }
  }

  /** Stops what still runs, and runs the post-tasks and hooks. Gives the tasks' failures. The folder stays. */
  end(): Promise<Failure[]> {
    this.#ending ??= this.#end();
    return this.#ending;
  }

  async #start(keepStdinOpen: boolean): Promise<void> {
    const { secrets, listeners } = this;
    const debug = this.#layers.findLast((layer) => layer.debug !== undefined)?.debug;
    const say = debug === true ? (line: string) => void process.stderr.write(`${line}\n`) : debug || undefined;
    const dialogue = say && new Dialogue(secrets, (line) => say(`│ ${printable(line)}`));
    if (dialogue) listeners.output.add((text) => dialogue.add(text));
    // Listeners run outside the engine's own reading, so that they may call it or throw.
    const later = (notify: () => void): void => void Promise.resolve().then(notify);
    const session = await this.workspace.start(
      {
        secrets,
        keepRaw: true,
        record: false,
        onOutput: (text) => later(() => [...listeners.output].map((listener) => listener(text))),
        onChunk: (text, stream) => later(() => [...listeners.data].map((listener) => listener(text, stream))),
      },
      { keepStdinOpen, background: true },
    );
    this.session = session;
    session.onInput = (input) => {
      dialogue?.flush();
      say?.(`▶ ${printable(secrets.mask(describeInput(input)))}`);
    };
    this.#timer = setTimeout(() => this.#timeOut(), Math.min(this.scenario.target.timeout, 2 ** 31 - 1)).unref();
    if (this.scenario.target.delay > 0) await session.delay(this.scenario.target.delay);
  }

  #timeOut(): void {
    const { program, watchdog, waiter } = this.session.connection;
    if (program.exit) return;
    watchdog.halted ??= 'timeout';
    waiter.wake();
    // A call that is waiting first says what the program was doing.
    setImmediate(() => void this.#closeSession());
  }

  async #closeSession(): Promise<void> {
    const session = this.session as Session | undefined;
    if (!session) return;
    const first = !session.stopped;
    const killed = await session.close();
    if (first) this.killed.push(...killed);
  }

  async #end(): Promise<Failure[]> {
    const failures: Failure[] = [];
    clearTimeout(this.#timer);
    try {
      if (!(this.session as Session | undefined)?.connection.program.ended) await this.#closeSession();
      for (const task of this.scenario.target.postTasks)
        failures.push(...[(await this.workspace.runTask(task, 'post-task')) ?? []].flat());
      for (const { after } of this.#layers.toReversed()) await this.#call(after);
    } finally {
      await this.#closeSession();
      this.killed.push(...(await this.workspace.stopTasks()));
      await this.workspace.closeSite();
    }
    return failures;
  }

  #call(hook: Hook | undefined): unknown {
    // A getter, so that no folder is made for a hook that needs none.
    return hook?.(Object.defineProperty({} as { tmp: string }, 'tmp', { get: () => this.tmp, enumerable: true }));
  }
}
