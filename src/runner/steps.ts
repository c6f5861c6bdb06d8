import { describeMatch } from '../match/describe.js';
import type { Check, Step } from '../scenario/model.js';
import { describeInput } from '../session/describe-input.js';
import { FailureError } from '../session/failure.js';
import type { Captures, Session } from '../session/session.js';
import { limitOf } from '../session/waits.js';
import { usesCapture } from './resolve.js';
import type { StepResult } from './result.js';
import { checkSnapshot, type SnapshotContext } from './snapshots.js';

// Enough for any scenario that a person will page through.
const MOST_SCREENS = 500;

export interface StepLog {
  steps: StepResult[];
  written: string[];
}

/** Runs the steps in order, filling in `log` as it goes. The first failure is thrown. */
export async function runSteps(
  session: Session,
  context: SnapshotContext,
  trace: boolean,
  log: StepLog,
): Promise<void> {
  for (const [index, step] of context.scenario.steps.entries()) {
    const entry = log.steps[index] as StepResult;
    const start = session.elapsed;
    session.beginStep(index + 1);
    entry.status = 'failed';
    try {
      await runStep(session, step, context, log);
      entry.status = 'passed';
    } catch (error) {
      if (error instanceof FailureError) error.failure.step ??= index + 1;
      throw error;
    } finally {
      // As exact as the recording, or a replay would stop short of the output that ended the step.
      entry.startMs = roundedToMicrosecond(start);
      entry.durationMs = roundedToMicrosecond(session.elapsed - start);
      if (trace && (index < MOST_SCREENS || entry.status === 'failed')) entry.screen = session.screenShot();
    }
  }
}

function roundedToMicrosecond(milliseconds: number): number {
  return Math.round(milliseconds * 1000) / 1000;
}

async function runStep(session: Session, step: Step, context: SnapshotContext, log: StepLog): Promise<void> {
  const { workspace } = context;
  const limit = limitOf(step.timeout);
  const ready = (checks: Check[]): Check[] => checks.map((check) => workspace.check(check));
  const keep = (captures: Captures): void => {
    for (const name in captures) workspace.captures.set(name, captures[name] ?? '');
  };
  if (step.waitFor.length > 0) keep(await session.waitFor(ready(step.waitFor), limit));
  if (step.input) await session.send(workspace.input(step.input), limit);
  const lasting = step.shouldLack.filter((check) => check.in !== 'screen');
  // Before the wait, so that a forbidden text ends it; but after it, if the text is one that the wait captures.
  const early = lasting.filter((check) => !usesCapture(check, context.scenario));
  if (early.length > 0) await session.forbid(ready(early), limit);
  if (step.shouldHave.length > 0) keep(await session.expect(ready(step.shouldHave), limit));
  if (step.shouldLack.length > early.length)
    await session.forbid(ready(step.shouldLack.filter((check) => !early.includes(check))), limit);
  const written = step.snapshot && (await checkSnapshot(session, step.snapshot, context, limit));
  if (written) log.written.push(written);
}

export function notYetRun({ waitFor, input, shouldHave, shouldLack, snapshot }: Step): StepResult {
  const parts = [
    ...waitFor.map((check) => `wait for ${describeMatch(check)}`),
    ...(input ? [describeInput(input)] : []),
    ...shouldHave.map((check) => `expect ${describeMatch(check)}`),
    ...shouldLack.map((check) => `never ${describeMatch(check)}`),
    ...(snapshot ? [`snapshot ${snapshot.name}`] : []),
  ];
  return { description: parts.join(', '), status: 'not-run', startMs: 0, durationMs: 0 };
}
