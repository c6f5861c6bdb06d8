import { isSearch } from '../match/match.js';
import { checksOf, type Scenario, type Stage, stagesOf } from '../scenario/model.js';
import { locate } from '../scenario/source.js';
import { needsLineMode } from '../session/check/terminal-checks.js';
import type { Failure } from '../session/failure.js';
import type { Listeners } from '../session/options.js';
import { withinBudget } from '../session/regex-budget.js';
import type { Session } from '../session/session.js';
import { dialogueListeners } from './dialogue.js';
import { failureOf } from './failure-of.js';
import type { JobContext } from './job.js';
import { LifeCycle } from './life-cycle.js';
import { masked } from './masking.js';
import { usesCapture } from './resolve.js';
import type { ProgramResult, Result } from './result.js';
import { RUN_NAME } from './run-step.js';
import { notYetRun, runSteps } from './steps.js';

const KEPT_OUTPUT = 256 * 1024;
const SHOWN_FOR_REVIEW = 4000;

export interface Attempted
  extends Pick<
    Result,
    'failures' | 'steps' | 'exit' | 'killed' | 'written' | 'output' | 'recording' | 'remarks' | 'programs'
  > {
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
  readonly #dialogues: { flush(): void }[] = [];

  constructor(context: JobContext) {
    const { job, options, secrets } = context;
    const checks = checksOf(job.scenario);
    this.#context = context;
    this.#scenario = job.scenario;
    this.#outcome = {
      failures: [],
      steps: stagesOf(job.scenario).flatMap(({ steps }, index) =>
        steps.map((step) => notYetRun(step, nameOfStage(index))),
      ),
      killed: [],
      written: [],
      unprepared: true,
    };
    this.#life = new LifeCycle(job.scenario, job.place, {
      ...options,
      secrets,
      keepRaw: job.scenario.keeps !== undefined || checks.some((check) => check.in?.startsWith('raw')),
      keepsLastMode: checks.some(needsLineMode),
      record: options.trace,
      listenersFor: (program) => this.#listenersFor(program),
      onTask: options.onDialogue && ((command) => options.onDialogue?.(job, 'task', secrets.maskWhole(command))),
    });
  }

  async run(): Promise<Attempted> {
    const life = this.#life;
    const outcome = this.#outcome;
    await this.#guarded(async () => {
      const unmet = await life.begin();
      if (unmet) outcome.skipped = `requires ${unmet.command}`;
      else await (this.#scenario.review ? this.#review() : this.#runStages());
    });
    // Taken now, since what is killed from here on has not exited by itself.
    const exits = life.programs.map(({ session }) => (session.stopped ? undefined : session.exit));
    for (const dialogue of this.#dialogues) dialogue.flush();
    for (const failure of await life.end(outcome.failures.length === 0)) this.#add(failure);
    this.#report(exits);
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
    // A service's failure also ends the wait that was going on, and so comes twice.
    if (failure && !this.#outcome.failures.includes(failure)) this.#outcome.failures.push(failure);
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

  async #runStages(): Promise<void> {
    let offset = 0;
    for (const [index, stage] of stagesOf(this.#scenario).entries()) {
      const name = nameOfStage(index);
      const failures = await this.#runStage(stage, name, offset).catch((error) => [failureOf(error, stage.target.at)]);
      for (const failure of failures) this.#add(name && !failure.program ? { ...failure, program: name } : failure);
      if (failures.length > 0) return;
      offset += stage.steps.length;
    }
  }

  async #runStage(stage: Stage, name: string | undefined, offset: number): Promise<Failure[]> {
    const { target, answers, steps } = stage;
    const keepStdinOpen =
      answers.length > 0 || steps.some(({ input, partner }) => input && 'text' in input && !partner);
    const session = await this.#life.start(stage, { name, keepStdinOpen });
    this.#outcome.unprepared = false;
    const failures = await this.#converse(session, stage, offset).catch((error) => [
      session.startFailure(target) ?? failureOf(error, target.at),
    ]);
    await this.#keep(session);
    for (const dialogue of this.#dialogues) dialogue.flush();
    if (failures[0]) await this.#handOver(failures[0], session);
    return failures;
  }

  async #handOver(failure: Failure, own: Session): Promise<void> {
    const { job, options, secrets } = this.#context;
    const blamed = this.#life.programs.find(({ name }) => name === failure.program)?.session;
    const terminal = options.onFailure && !options.signal?.aborted && (blamed?.handOver() ?? own.handOver());
    if (terminal) await options.onFailure?.(job, masked(failure, secrets), terminal);
  }

  async #converse(session: Session, stage: Stage, offset: number): Promise<Failure[]> {
    const { snapshotUpdates: updates, trace } = this.#context.options;
    const [scenario, life] = [this.#scenario, this.#life];
    const { workspace } = life;
    const { delay, finish: mode, exit, at } = stage.target;
    for (const { on, input } of stage.answers)
      session.answer(() => ({ on: workspace.check(on), input: workspace.input(input) }));
    for (const check of stage.shouldLack)
      if (isSearch(check.test) && !usesCapture(check, scenario)) session.watchFor(workspace.check(check));
    if (delay > 0 && stage.steps.length > 0) await session.delay(delay);
    await runSteps(session, { scenario, workspace, updates, life, stage, offset, trace, log: this.#outcome });
    const [shouldHave = [], shouldLack = []] = [stage.shouldHave, stage.shouldLack].map((checks) =>
      checks.map((check) => workspace.check(check)),
    );
    const failures = await life.finish(session, { mode, exit, at, shouldHave, shouldLack });
    // Only a later program could use what these capture.
    if (failures.length === 0 && scenario.followers.length > 0) workspace.remember(session.capturesOf(shouldHave));
    return failures;
  }

  #listenersFor(program: string | undefined): Listeners {
    const { job, secrets, options } = this.#context;
    const { onDialogue, onStall } = options;
    const dialogue =
      onDialogue && dialogueListeners(secrets, (speaker, line) => onDialogue(job, speaker, line), program);
    if (dialogue) this.#dialogues.push(dialogue);
    return {
      ...dialogue,
      onStall: onStall && ((failure) => onStall(job, masked({ ...failure, program }, secrets))),
      onStallEnd: onStall && (() => onStall(job, undefined)),
    };
  }

  /** Adds to the outcome what each program did. */
  #report(exits: Result['exit'][]): void {
    const { trace, keep } = this.#context.options;
    const { programs, services, workspace } = this.#life;
    const outcome = this.#outcome;
    const others: ProgramResult[] = [];
    for (const [index, { name, session }] of programs.entries()) {
      if (name === RUN_NAME) continue;
      const output = trace ? session.outputTail(KEPT_OUTPUT) || undefined : undefined;
      const facts = { exit: exits[index], output, recording: session.recording() };
      if (name === undefined) Object.assign(outcome, facts);
      else others.push({ name, ...facts });
    }
    const kept = keep && outcome.failures.length > 0 ? workspace.keepFolders().map((folder) => `Kept ${folder}`) : [];
    const remarks = [...new Set(programs.flatMap(({ session }) => session.remarks)), ...kept];
    if (others.length > 0) outcome.programs = others;
    if (remarks.length > 0) outcome.remarks = remarks;
    outcome.failures = outcome.failures.map((failure) => services.withOutputs(failure));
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

/** What reports call a scenario's program. The first needs no name. */
function nameOfStage(index: number): string | undefined {
  return index === 0 ? undefined : `program ${index + 1}`;
}
