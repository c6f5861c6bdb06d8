import { isSearch } from '../match/match.js';
import { checksOf, type Scenario } from '../scenario/model.js';
import { locate } from '../scenario/source.js';
import type { Failure } from '../session/failure.js';
import { withinBudget } from '../session/regex-budget.js';
import type { Session } from '../session/session.js';
import { dialogueListeners } from './dialogue.js';
import { failureOf } from './failure-of.js';
import type { JobContext } from './job.js';
import { LifeCycle } from './life-cycle.js';
import { usesCapture } from './resolve.js';
import type { Result } from './result.js';
import { notYetRun, runSteps } from './steps.js';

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
  readonly #life: LifeCycle;
  readonly #outcome: Attempted;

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
    this.#life = new LifeCycle(job.scenario, job.place, {
      ...options,
      secrets,
      onTask: options.onDialogue && ((command) => options.onDialogue?.(job, 'task', secrets.maskWhole(command))),
    });
  }

  async run(): Promise<Attempted> {
    const life = this.#life;
    const outcome = this.#outcome;
    await this.#guarded(async () => {
      const unmet = await life.begin();
      if (unmet) outcome.skipped = `requires ${unmet.command}`;
      else await (this.#scenario.review ? this.#review() : this.#runProgram());
    });
    outcome.failures.push(...(await life.end()));
    outcome.killed.push(...life.killed.splice(0));
    const cleanUp = async (): Promise<string[]> => {
      await life.cleanUp();
      await life.workspace.close();
      return life.killed;
    };
    if (this.#scenario.sequence) this.#context.sequence.leftovers.push(cleanUp);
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
    const { target, answers, steps, keeps } = this.#scenario;
    const { workspace } = this.#life;
    const outcome = this.#outcome;
    const { onDialogue, trace } = options;
    const dialogue = onDialogue && dialogueListeners(secrets, (speaker, line) => onDialogue(job, speaker, line));
    const session = await this.#life.start({
      ...dialogue,
      keepRaw: keeps !== undefined || checksOf(this.#scenario).some((check) => check.in?.startsWith('raw')),
      record: trace,
      keepStdinOpen: answers.length > 0 || steps.some(({ input }) => input && 'text' in input),
    });
    outcome.unprepared = false;
    for (const { on, input } of answers)
      session.answer(() => ({ on: workspace.check(on), input: workspace.input(input) }));
    try {
      await this.#converse(session);
    } catch (error) {
      this.#add(session.startFailure(target) ?? failureOf(error, target.at));
    }
    if (!session.stopped) outcome.exit = session.exit;
    await this.#keep(session);
    await this.#life.endPrograms();
    dialogue?.flush();
    if (trace) outcome.output = session.outputTail(KEPT_OUTPUT) || undefined;
    outcome.recording = session.recording();
  }

  async #converse(session: Session): Promise<void> {
    const { options } = this.#context;
    const scenario = this.#scenario;
    const { workspace } = this.#life;
    const { delay, finish: mode, exit, at } = scenario.target;
    for (const check of scenario.shouldLack)
      if (isSearch(check.test) && !usesCapture(check, scenario)) session.watchFor(workspace.check(check));
    if (delay > 0 && scenario.steps.length > 0) await session.delay(delay);
    await runSteps(session, { scenario, workspace, updates: options.snapshotUpdates }, options.trace, this.#outcome);
    const [shouldHave = [], shouldLack = []] = [scenario.shouldHave, scenario.shouldLack].map((checks) =>
      checks.map((check) => workspace.check(check)),
    );
    this.#outcome.failures.push(...(await session.finish({ mode, exit, at, shouldHave, shouldLack })));
  }

  async #keep(session: Session): Promise<void> {
    const { keeps } = this.#scenario;
    if (!keeps) return;
    const text =
      keeps === 'stdout'
        ? session.text('raw-stdout')
        : (await session.readFile(keeps.file))?.toString().replace(/\r\n?/g, '\n');
    this.#context.sequence.kept.push({ job: this.#context.job, text: text ?? '' });
  }
}
