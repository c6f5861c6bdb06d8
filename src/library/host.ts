import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import { printable } from '../report/printable.js';
import { dialogueListeners, MARKS } from '../runner/dialogue.js';
import { LifeCycle } from '../runner/life-cycle.js';
import type { Workspace } from '../runner/workspace.js';
import type { Scenario } from '../scenario/model.js';
import type { Failure } from '../session/failure.js';
import type { Secrets } from '../session/secrets.js';
import type { Session } from '../session/session.js';
import type { Hook, Options, SessionEvents } from './types.js';

/** What the library adds to a scenario's life cycle: hooks, events, and a timeout that also runs between calls. */
export class Host {
  readonly scenario: Scenario;
  readonly workspace: Workspace;
  readonly secrets: Secrets;
  readonly listeners = { output: new Set<SessionEvents['output']>(), data: new Set<SessionEvents['data']>() };
  readonly #life: LifeCycle;
  readonly #layers: readonly Options[];
  #timer: NodeJS.Timeout | undefined;
  #ending: Promise<Failure[]> | undefined;

  /** `layers` are the defaults, then the call's own options. */
  constructor(scenario: Scenario, layers: readonly Options[], secrets: Secrets) {
    this.scenario = scenario;
    this.secrets = secrets;
    this.#layers = layers;
    this.#life = new LifeCycle(scenario, scenario.target.places[0], {
      cwd: process.cwd(),
      vars: {},
      secrets,
      before: () => this.#call(layers.map(({ before }) => before)),
      after: () => this.#call(layers.map(({ after }) => after).reverse()),
    });
    this.workspace = this.#life.workspace;
  }

  get tmp(): string {
    return this.workspace.variables.text('{{tmp}}');
  }

  get killed(): readonly string[] {
    return this.#life.killed;
  }

  async start(keepStdinOpen: boolean): Promise<Session> {
    const { listeners } = this;
    const { timeout, delay } = this.scenario.target;
    await this.#life.begin();
    const debug = this.#layers.findLast((layer) => layer.debug !== undefined)?.debug;
    const say = debug === true ? (line: string) => void process.stderr.write(`${line}\n`) : debug || undefined;
    // Listeners run outside the engine's own reading, so that they may call it or throw.
    const later = (notify: () => void): void => void Promise.resolve().then(notify);
    const dialogue =
      say &&
      dialogueListeners(this.secrets, (speaker, line) => later(() => say(`${MARKS[speaker]} ${printable(line)}`)));
    const session = await this.#life.start({
      ...dialogue,
      onOutput: (text) => {
        dialogue?.onOutput?.(text);
        later(() => [...listeners.output].map((listener) => listener(text)));
      },
      onChunk: (text, stream) => later(() => [...listeners.data].map((listener) => listener(text, stream))),
      keepRaw: true,
      record: false,
      keepStdinOpen,
      background: true,
    });
    this.#timer = setTimeout(() => this.#timeOut(session), Math.min(timeout, 2 ** 31 - 1)).unref();
    if (delay > 0) await session.delay(delay);
    return session;
  }

  /** Stops what still runs, and runs the post-tasks and hooks. Gives the tasks' failures. The folder stays. */
  end(): Promise<Failure[]> {
    clearTimeout(this.#timer);
    this.#ending ??= this.#life.end().finally(() => this.#life.cleanUp());
    return this.#ending;
  }

  #timeOut(session: Session): void {
    if (session.exit) return;
    session.timeOut();
    // A call that is waiting first says what the program was doing.
    setImmediate(() => void this.#life.kill(session));
  }

  async #call(hooks: (Hook | undefined)[]): Promise<void> {
    // A getter, so that no folder is made for a hook that needs none.
    const context = Object.defineProperty({} as { tmp: string }, 'tmp', { get: () => this.tmp, enumerable: true });
    for (const hook of hooks) await hook?.(context);
  }
}
