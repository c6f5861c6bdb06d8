import type { Verdict } from '../match/match.js';
import type { Check, ExitRule, Target } from '../scenario/model.js';
import type { Span } from '../scenario/source.js';
import { awaitExit, awaitPause } from './ending.js';
import { describeAccepted, isAccepted, startComplaint } from './exit-rule.js';
import { Expectation } from './expectation.js';
import { describeExit } from './explain.js';
import { type Failure, FailureError } from './failure.js';
import { awaitFile, judgeFile } from './file-checks.js';
import type { Session } from './session.js';
import { judgeSince, START } from './views.js';
import type { Halt, StepLimit } from './watchdog.js';

export interface Ending {
  mode: Target['finish'];
  exit: ExitRule;
  shouldHave: readonly Check[];
  shouldLack: readonly Check[];
  /** The place to blame for a program that does not end as it should. */
  at?: Span | undefined;
  limit?: StepLimit | undefined;
}

/** Brings the program to its end, and judges the exit and the whole run. */
export async function finish(session: Session, ending: Ending): Promise<Failure[]> {
  const { connection, explainer, keyboard, answers } = session;
  const failures: Failure[] = [];
  const collect = async (judge: () => Promise<Failure | undefined>): Promise<void> => {
    try {
      const failure = await judge();
      if (failure) failures.push(failure);
    } catch (error) {
      if (!(error instanceof FailureError)) throw error;
      failures.push(error.failure);
    }
  };
  await collect(async () => {
    if (ending.mode === 'stop') return stopWhenMet(session, ending);
    const halt = await awaitExit(connection, keyboard, answers, ending.mode, { limit: ending.limit });
    const mayBeServer = connection.transcript.screen && (halt === 'stuck' || halt === 'timeout');
    const advice = mayBeServer ? '; if it is meant to keep running, use "finish": "stop"' : '';
    return halt
      ? explainer.halted(halt, 'exit', `the program did not exit${advice}`, ending.at, ending.limit)
      : judgeExit(session, ending);
  });
  // Without the whole of a real run, the checks would only add noise.
  if (failures.some(({ kind }) => kind !== 'exit' && (kind !== 'timeout' || ending.mode === 'stop'))) return failures;
  await collect(async () => void (await session.guards.close()));
  for (const check of ending.shouldHave) await collect(() => judgeRun(session, check, true));
  for (const check of ending.shouldLack) await collect(() => judgeRun(session, check, false));
  return failures;
}

async function judgeRun(
  { connection, explainer }: Session,
  check: Check,
  mustHold: boolean,
): Promise<Failure | undefined> {
  const verdict =
    check.file === undefined
      ? judgeSince(check, connection.transcript, START, explainer.lastFrame)
      : await judgeFile(check, connection);
  return explainer.unless(mustHold, check, verdict, START);
}

/** A program that never started can fail any step; that is the cause to report. */
export function startFailure(
  { connection, explainer, keyboard }: Session,
  { exit: rule, at }: Pick<Ending, 'exit' | 'at'>,
): Failure | undefined {
  const { program, transcript, options } = connection;
  const { exit } = program;
  if (program.lost) return explainer.failure('start', program.lost, undefined);
  // A shell that was typed to has started, whatever it could not find afterwards.
  if (!exit?.code || keyboard.used) return undefined;
  // Code 1 is too common for its being expected to mean that a missing program is.
  if (exit.code !== 1 && rule.accepted.includes(exit.code)) return undefined;
  const complaint = startComplaint(exit, transcript.logs.output.tail(1000), runsThroughShell(options));
  return complaint === undefined
    ? undefined
    : explainer.failure('start', `the program could not start: ${complaint}`, at);
}

function runsThroughShell({ launch, site }: Session['connection']['options']): boolean {
  return typeof launch.execute === 'string' || site.remote;
}

function judgeExit(session: Session, ending: Ending): Failure | undefined {
  const { program, options } = session.connection;
  const unstarted = startFailure(session, ending);
  if (unstarted || !program.exit || isAccepted(program.exit, ending.exit, runsThroughShell(options))) return unstarted;
  const message = `the program ${describeExit(program.exit)}; expected ${describeAccepted(ending.exit)}`;
  return session.explainer.failure('exit', message, ending.exit.at ?? ending.at);
}

async function stopWhenMet(session: Session, ending: Ending): Promise<Failure | undefined> {
  const { connection, explainer } = session;
  const unmet = await awaitWholeRun(session, ending);
  if (unmet && unmet.halt !== 'ended')
    return explainer.missing(unmet.check, unmet.verdict, START, unmet.halt, ending.limit);
  await awaitPause(connection, session.keyboard.used);
  if (connection.program.exit && !connection.watchdog.halted) return judgeExit(session, ending);
  explainer.lastFrame = connection.transcript.screen?.frame();
  await session.close();
  const { halted } = connection.watchdog;
  return halted && explainer.halted(halted, 'exit', 'the program was not stopped in time', ending.at);
}

/** Waits until every `should-have` holds over the whole run. */
async function awaitWholeRun(
  { connection }: Session,
  { shouldHave, limit }: Ending,
): Promise<{ check: Check; verdict: Verdict; halt: Halt } | undefined> {
  for (const check of shouldHave) {
    if (check.file === undefined) {
      const expectation = new Expectation(check, connection, { from: START });
      const halt = await connection.watchdog.wait((last) => expectation.look(last), { limit });
      if (halt) return { check, verdict: expectation.objection, halt };
    } else {
      const { verdict, halt } = await awaitFile(check, connection, limit);
      if (halt) return { check, verdict, halt };
    }
  }
  return undefined;
}
