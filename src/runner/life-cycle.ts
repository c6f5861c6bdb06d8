import type { Launch } from '../process/program.js';
import type { Place, Scenario, Task } from '../scenario/model.js';
import { type Failure, FailureError } from '../session/failure.js';
import type { Listeners, SessionOptions } from '../session/options.js';
import type { Secrets } from '../session/secrets.js';
import type { Session } from '../session/session.js';
import { failureOf } from './failure-of.js';
import { Workspace, type WorkspaceOptions } from './workspace.js';

export interface LifeCycleOptions extends WorkspaceOptions {
  secrets: Secrets;
  /** Runs after the files are written, before the pre-tasks. */
  before?: (() => Promise<void>) | undefined;
  /** Runs after the post-tasks. */
  after?: (() => Promise<void>) | undefined;
}

export type StartOptions = Listeners &
  Pick<SessionOptions, 'keepRaw' | 'record'> &
  Pick<Launch, 'keepStdinOpen' | 'background'>;

/**
 * What happens around the programs of one scenario, for the runner and the library alike:
 * `begin`, `start` for each program, `end`, and `cleanUp`. The last two are due whatever went wrong before.
 */
export class LifeCycle {
  readonly workspace: Workspace;
  /** The command lines of the processes that had to be killed. */
  readonly killed: string[] = [];
  readonly #scenario: Scenario;
  readonly #place: Place | undefined;
  readonly #options: LifeCycleOptions;
  readonly #sessions: Session[] = [];
  #begun = false;

  constructor(scenario: Scenario, place: Place | undefined, options: LifeCycleOptions) {
    this.#scenario = scenario;
    this.#place = place;
    this.#options = options;
    this.workspace = new Workspace(scenario, place, options);
  }

  /** Writes the files and runs the pre-tasks. If a requirement is not met, it stops short and gives that. */
  async begin(): Promise<Task | undefined> {
    const { secrets, signal, before } = this.#options;
    this.workspace.prepare(secrets);
    for (const task of this.#scenario.requires) {
      const failure = await this.workspace.runTask(task, 'requirement', signal);
      if (failure?.kind === 'task') return task;
      if (failure) throw new FailureError(failure);
    }
    this.#begun = true;
    await before?.();
    for (const task of this.#scenario.target.preTasks) {
      const failure = await this.workspace.runTask(task, 'pre-task', signal);
      if (failure) throw new FailureError(failure);
    }
    return undefined;
  }

  async start({ keepStdinOpen, background, ...options }: StartOptions): Promise<Session> {
    const { secrets, signal } = this.#options;
    signal?.throwIfAborted();
    const session = await this.workspace.start({ ...options, secrets, signal }, { keepStdinOpen, background });
    this.#sessions.push(session);
    return session;
  }

  /** Kills a program and all that it started. One that was stopped on purpose before is nothing to report. */
  async kill(session: Session): Promise<void> {
    const isNews = !session.stopped;
    const commands = await session.close();
    if (isNews) this.killed.push(...commands);
  }

  /**
   * Kills the programs that still run, last first, and gives up their place. What a local program left behind at its
   * exit lives on, since a post-task may be there to stop it properly.
   */
  async endPrograms(): Promise<void> {
    for (const session of this.#sessions.toReversed()) if (!session.ended || this.#place) await this.kill(session);
    await this.workspace.closeSite();
  }

  /** Ends the programs, runs every post-task, and gives the failures of those. */
  async end(): Promise<Failure[]> {
    const { postTasks, at } = this.#scenario.target;
    const failures: (Failure | undefined)[] = [];
    await this.endPrograms().catch((error) => failures.push(failureOf(error, at)));
    if (!this.#begun) return [];
    for (const task of postTasks)
      failures.push(await this.workspace.runTask(task, 'post-task').catch((error) => failureOf(error, at)));
    await this.#options.after?.();
    return failures.filter((failure) => failure !== undefined);
  }

  /** Kills what the programs and the tasks left running. */
  async cleanUp(): Promise<void> {
    const [ofTasks] = await Promise.all([
      this.workspace.stopTasks(),
      ...this.#sessions.map((session) => this.kill(session)),
    ]);
    this.killed.push(...ofTasks);
  }
}
