import { checksOf, type Scenario } from '../scenario/model.js';
import { locate } from '../scenario/source.js';
import type { Failure } from '../session/failure.js';
import { finish, startFailure } from '../session/finish.js';
import { describeInput } from '../session/keyboard.js';
import { withinBudget } from '../session/regex-budget.js';
import type { Session } from '../session/session.js';
import { Dialogue } from './dialogue.js';
import { failureOf } from './failure-of.js';
import type { JobContext } from './job.js';
import type { Result } from './result.js';
import { notYetRun, runSteps } from './steps.js';
import { Workspace } from './workspace.js';

const KEPT_OUTPUT = 256 * 1024;
const SHOWN_FOR_REVIEW = 4000;

export interface Attempted
  extends Pick<Result, 'failures' | 'steps' | 'exit' | 'killed' | 'written' | 'output' | 'recording'> {
  /** The reason, if a `requires` was not met. */
  skipped?: string;
  /** It failed before its program could be tested. */
  unprepared: boolean;
}

/** One try at a scenario, from its requirements to its clean-up. */
export class Attempt {
  readonly #context: JobContext;
  readonly #scenario: Scenario;
  readonly #workspace: Workspace;
  readonly #outcome: Attempted;
  #session: Session | undefined;

  constructor(context: JobContext) {
    const { job, options, secrets } = context;
    this.#context = context;
    this.#scenario = job.scenario;
    this.#outcome = {
      failures: [],
      steps: job.scenario.steps.map(notYetRun),
      killed: [],
      written: [],
      unprepared: true,
    };
    this.#workspace = new Workspace(job.scenario, job.place, {
      ...options,
      onTask: options.onDialogue && ((command) => options.onDialogue?.(job, 'task', secrets.mask(command))),
    });
  }

  async run(): Promise<Attempted> {
    const { target, sequence } = this.#scenario;
    const outcome = this.#outcome;
    let begun = false;
    await this.#guarded(async () => {
      this.#workspace.prepare(this.#context.secrets);
      if (!(await this.#meetsRequirements())) return;
      begun = true;
      if (await this.#runPreTasks()) await (this.#scenario.review ? this.#review() : this.#runProgram());
    });
    for (const task of begun ? target.postTasks : []) {
      await this.#guarded(async () => this.#add(await this.#workspace.runTask(task, 'post-task')));
    }
    // What the program left running lives through the post-tasks, which may be there to stop it properly.
    const cleanUp = async (): Promise<string[]> => {
      const killed = await Promise.all([this.#closeSession(), this.#workspace.stopTasks()]);
      await this.#workspace.close();
      return killed.flat();
    };
    if (sequence) this.#context.sequence.leftovers.push(cleanUp);
    else await this.#guarded(async () => void outcome.killed.push(...(await cleanUp())));
    return outcome;
  }

  async #guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#add(failureOf(error, this.#scenario.target.at));
    }
  }

  #add(failure: Failure | undefined): void {
    if (failure) this.#outcome.failures.push(failure);
  }

  async #meetsRequirements(): Promise<boolean> {
    for (const task of this.#scenario.requires) {
      const failure = await this.#workspace.runTask(task, 'requirement', this.#context.options.signal);
      if (failure?.kind === 'task') this.#outcome.skipped = `requires ${task.command}`;
      else this.#add(failure);
      if (failure) return false;
    }
    return true;
  }

  async #runPreTasks(): Promise<boolean> {
    for (const task of this.#scenario.target.preTasks) {
      this.#add(await this.#workspace.runTask(task, 'pre-task', this.#context.options.signal));
      if (this.#outcome.failures.length > 0) return false;
    }
    return true;
  }

  async #review(): Promise<void> {
    const { review, at } = this.#scenario;
    if (!review) return;
    const { sequence, job } = this.#context;
    const outputs = review.of.map(
      (earlier) =>
        sequence.kept.findLast((kept) => kept.job.scenario === earlier && kept.job.place === job.place)?.text ?? '',
    );
    const all = outputs.join('');
    const { holds, instead } = withinBudget(all.length, () => review.judge(outputs));
    const output = all.length > SHOWN_FOR_REVIEW ? `…${all.slice(-SHOWN_FOR_REVIEW)}` : all;
    this.#outcome.unprepared = false;
    if (!holds)
      this.#add({
        kind: 'missing',
        message: `expected ${review.description}${instead ? `; ${instead}` : ''}`,
        location: locate(at),
        notes: [],
        output,
      });
  }

  async #runProgram(): Promise<void> {
    const { job, options, secrets } = this.#context;
    const { target, answers } = this.#scenario;
    const workspace = this.#workspace;
    const outcome = this.#outcome;
    const dialogue = options.onDialogue && new Dialogue(secrets, (line) => options.onDialogue?.(job, 'program', line));
    options.signal?.throwIfAborted();
    const { steps, keeps } = this.#scenario;
    const keepRaw = keeps !== undefined || checksOf(this.#scenario).some((check) => check.in?.startsWith('raw'));
    const session = await workspace.start(
      {
        secrets,
        keepRaw,
        record: options.trace,
        signal: options.signal,
        onOutput: dialogue && ((text) => dialogue.add(text)),
      },
      { keepStdinOpen: answers.length > 0 || steps.some(({ input }) => input && 'text' in input) },
    );
    this.#session = session;
    outcome.unprepared = false;
    session.onInput =
      dialogue &&
      ((input) => {
        dialogue.flush();
        options.onDialogue?.(job, 'input', secrets.mask(describeInput(input)));
      });
    for (const { on, input } of answers)
      session.answer(() => ({ on: workspace.check(on), input: workspace.input(input) }));
    try {
      await this.#converse(session);
    } catch (error) {
      this.#add(startFailure(session, target) ?? failureOf(error, target.at));
    }
    const { program, transcript, recorder } = session.connection;
    if (!session.stopped) outcome.exit = program.exit;
    await this.#keep(session);
    // A program that `finish` has stopped on purpose is nothing to report.
    if (session.stopped) this.#session = undefined;
    if (!program.ended || job.place) outcome.killed.push(...(await this.#closeSession()));
    await workspace.closeSite();
    dialogue?.flush();
    if (options.trace && transcript.logs.output.length > 0) outcome.output = session.explainer.outputTail(KEPT_OUTPUT);
    outcome.recording = recorder?.finish(secrets);
  }

  async #converse(session: Session): Promise<void> {
    const { options } = this.#context;
    const scenario = this.#scenario;
    const workspace = this.#workspace;
    const { delay, finish: mode, exit, at } = scenario.target;
    if (delay > 0 && scenario.steps.length > 0) await session.delay(delay);
    await runSteps(session, { scenario, workspace, updates: options.snapshotUpdates }, options.trace, this.#outcome);
    const [shouldHave = [], shouldLack = []] = [scenario.shouldHave, scenario.shouldLack].map((checks) =>
      checks.map((check) => workspace.check(check)),
    );
    this.#outcome.failures.push(...(await finish(session, { mode, exit, at, shouldHave, shouldLack })));
  }

  async #keep({ connection }: Session): Promise<void> {
    const { keeps } = this.#scenario;
    if (!keeps) return;
    const { site, launch } = connection.options;
    const text =
      keeps === 'stdout'
        ? connection.transcript.logs['raw-stdout'].from(0)
        : (await site.readFile(keeps.file, launch.cwd))?.toString().replace(/\r\n?/g, '\n');
    this.#context.sequence.kept.push({ job: this.#context.job, text: text ?? '' });
  }

  async #closeSession(): Promise<string[]> {
    const session = this.#session;
    this.#session = undefined;
    return session ? session.close() : [];
  }
}
