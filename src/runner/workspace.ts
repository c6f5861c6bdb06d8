import { resolve } from 'node:path';
import { localSite } from '../process/local-site.js';
import { RUNNER_ID } from '../process/marker.js';
import type { Launch, Program, Site } from '../process/program.js';
import { type Check, checksOf, type Input, type Place, type Scenario, type Task } from '../scenario/model.js';
import { secretTextOf } from '../session/describe-input.js';
import type { Failure } from '../session/failure.js';
import type { SessionOptions } from '../session/options.js';
import type { Secrets } from '../session/secrets.js';
import { Session } from '../session/session.js';
import { fillCheck, fillInput, loadExpected, mapTexts } from './resolve.js';
import { runTask } from './tasks.js';
import { TemporaryFolder } from './temporary-folder.js';
import { Variables } from './variables.js';

export interface WorkspaceOptions {
  cwd: string;
  vars: Record<string, string>;
  signal?: AbortSignal | undefined;
  onTask?: ((command: string) => void) | undefined;
}

let remoteFolders = 0;

/** All that surrounds one run of a program: variables, the temporary folder, tasks, and the place. */
export class Workspace {
  readonly captures = new Map<string, string>();
  /** For the program and its checks, where `{{tmp}}` is a folder at its place. */
  readonly variables: Variables;
  readonly #taskVariables: Variables;
  readonly #scenario: Scenario;
  readonly #place: Place | undefined;
  readonly #options: WorkspaceOptions;
  readonly #folder = new TemporaryFolder();
  readonly #remoteFolder: string | undefined;
  readonly #tasks: Program[] = [];
  #site: Site | undefined;

  constructor(scenario: Scenario, place: Place | undefined, options: WorkspaceOptions) {
    this.#scenario = scenario;
    this.#place = place;
    this.#options = options;
    const remoteFolder = place && `/tmp/shellandtest-${RUNNER_ID}-${++remoteFolders}`.toLowerCase();
    const scope = {
      enabled: scenario.interpolate,
      dir: scenario.dir,
      vars: { ...scenario.vars, ...options.vars },
      captures: this.captures,
    };
    this.#remoteFolder = remoteFolder;
    this.#taskVariables = new Variables({
      ...scope,
      tmp: () => this.#folder.path,
      shell: process.platform === 'win32' ? 'cmd' : 'sh',
    });
    this.variables = remoteFolder
      ? new Variables({ ...scope, tmp: () => remoteFolder, shell: 'sh' })
      : this.#taskVariables;
  }

  /** The program's `{{tmp}}`, if it has been used. */
  get temporaryPath(): string | undefined {
    return this.#remoteFolder ?? this.#folder.created;
  }

  /** Learns the secrets, finds any unset variable before a command runs, and writes the files. */
  prepare(secrets: Secrets): void {
    const { target, steps, answers, requires } = this.#scenario;
    const env = this.#environment(this.variables);
    for (const name of this.#scenario.secrets)
      for (const value of [env[name], process.env[name], this.variables.own(name)]) secrets.add(value ?? '');
    if (this.#place?.kind === 'ssh' && this.#place.password)
      secrets.add(this.variables.text(this.#place.password, target.at));
    for (const { input } of [...steps, ...answers]) {
      const filled = input && this.input(input);
      if (filled?.secret) secrets.add(secretTextOf(filled).replace(/^\{\{.*\}\}$/, ''));
    }
    for (const check of checksOf(this.#scenario)) fillCheck(check, this.variables);
    for (const { command, at } of [...requires, ...target.preTasks, ...target.postTasks])
      this.#taskVariables.text(command, at);
    this.#launch();
    if (target.files) this.#folder.write(this.#filled(target.files, this.#taskVariables));
  }

  check(check: Check): Check {
    return loadExpected(fillCheck(check, this.variables), this.#scenario.dir);
  }

  input(input: Input): Input {
    return fillInput(input, this.variables);
  }

  /** `signal` is left out for clean-up, which must not be cut short. */
  runTask(task: Task, role: string, signal?: AbortSignal): Promise<Failure | undefined> {
    const { target } = this.#scenario;
    const { command, env } = this.#taskVariables.command(task.command, task.at);
    this.#options.onTask?.(command);
    const launch = {
      execute: command,
      cwd: this.#localCwd(this.#place ? undefined : target.cwd),
      env: { ...this.#environment(this.#taskVariables), ...env },
      inheritEnv: target.inheritEnv,
      delayedExpansion: Object.keys(env).length > 0,
    };
    return runTask(task, {
      role,
      launch,
      timeout: target.taskTimeout,
      signal,
      adopt: (program) => this.#tasks.push(program),
    });
  }

  /** Opens the place and starts the program there. */
  async start(
    options: Omit<SessionOptions, 'site' | 'launch' | 'timeout' | 'maxOutput'>,
    launch: Pick<Launch, 'keepStdinOpen' | 'background'>,
  ): Promise<Session> {
    const { timeout, maxOutput } = this.#scenario.target;
    return Session.start({
      ...options,
      site: await this.#openSite(),
      launch: { ...this.#launch(), ...launch },
      timeout,
      maxOutput,
    });
  }

  #launch(): Launch {
    const { execute, at, cwd, files, inheritEnv, terminal, size, stdin, awaitWriters } = this.#scenario.target;
    const fill = (text: string): string => this.variables.text(text, at);
    const remoteCwd = cwd === undefined ? files && this.#remoteFolder : fill(cwd);
    return {
      execute: typeof execute === 'string' ? this.variables.command(execute, at).command : execute.map(fill),
      cwd: this.#place ? remoteCwd : this.#localCwd(cwd),
      env: this.#environment(this.variables),
      inheritEnv,
      terminal: terminal ? size : undefined,
      stdin: stdin === undefined ? undefined : fill(stdin),
      awaitWriters,
    };
  }

  async #openSite(): Promise<Site> {
    if (!this.#place || !this.#remoteFolder) return localSite;
    const { openRemoteSite } = await import('../process/remote/site.js');
    const { files, at } = this.#scenario.target;
    const place = mapTexts(this.#place, (text) => this.#taskVariables.text(text, at));
    this.#site = await openRemoteSite(place, {
      folder: this.#remoteFolder,
      files: this.#filled(files ?? {}, this.variables),
      cwd: this.#options.cwd,
      timeout: this.#scenario.target.taskTimeout,
      signal: this.#options.signal,
    });
    return this.#site;
  }

  /** Gives up the place, and with it the program's files there. */
  async closeSite(): Promise<void> {
    const site = this.#site;
    this.#site = undefined;
    await site?.close();
  }

  /** Ends what the tasks left running, and returns its command lines. */
  async stopTasks(): Promise<string[]> {
    return (await Promise.all(this.#tasks.map((task) => task.stop()))).flat();
  }

  async close(): Promise<void> {
    await this.closeSite();
    this.#folder.remove();
  }

  #localCwd(cwd: string | undefined): string {
    const { files, at } = this.#scenario.target;
    if (cwd === undefined) return files ? this.#folder.path : this.#options.cwd;
    return resolve(this.#options.cwd, this.#taskVariables.text(cwd, at));
  }

  #environment(variables: Variables): Launch['env'] {
    return this.#filled(this.#scenario.target.env, variables);
  }

  #filled<T>(values: T, variables: Variables): T {
    return mapTexts(values, (text) => variables.text(text, this.#scenario.target.at));
  }
}
