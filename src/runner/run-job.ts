import { setTimeout as sleep } from 'node:timers/promises';
import { describePlace } from '../scenario/place.js';
import { locate } from '../scenario/source.js';
import { now } from '../session/clock.js';
import type { Failure } from '../session/failure.js';
import { Secrets } from '../session/secrets.js';
import { Attempt, type Attempted } from './attempt.js';
import type { Job, RunOptions, SequenceState } from './job.js';
import { mapTexts } from './resolve.js';
import type { Result, Status } from './result.js';

/** Runs one scenario at one place, with its retries. */
export async function runJob(job: Job, options: RunOptions, sequence: SequenceState): Promise<Result> {
  const { scenario } = job;
  const started = now();
  const skipReason = skipReasonOf(job) ?? sequence.skipReason;
  if (skipReason) return notRun(job, skipReason);
  const secrets = literalSecretsOf(job);
  const earlierFailures: Failure[] = [];
  for (let attempts = 1; ; attempts++) {
    const { skipped, ...attempt } = scenario.defect
      ? defective(job)
      : await new Attempt({ job, options, sequence, secrets }).run();
    if (skipped) {
      sequence.skipReason = secrets.mask(skipped);
      return notRun(job, sequence.skipReason);
    }
    const { unprepared: _, ...outcome } = attempt;
    const verdict = verdictOf(job, attempt, attempts);
    const mayRetry =
      attempts <= (scenario.retries ?? 0) && !scenario.defect && !scenario.review && !options.signal?.aborted;
    if (!mayRetry || outcome.failures.length === 0 || verdict.status === 'expected-failure') {
      const durationMs = Math.round(now() - started);
      return masked(
        { ...notRun(job, undefined), ...outcome, ...verdict, durationMs, attempts, earlierFailures },
        secrets,
      );
    }
    earlierFailures.push(...outcome.failures);
    await sleep(scenario.retryInterval, undefined, { signal: options.signal }).catch(() => {});
  }
}

export function notRun({ scenario, place, repetition }: Job, reason: string | undefined): Result {
  const { file, line } = locate(scenario.at);
  const { name, description, tags } = scenario;
  const empty = { failures: [], earlierFailures: [], steps: [], killed: [], written: [] };
  return {
    name,
    file,
    line,
    description,
    tags,
    place: place && describePlace(place),
    repetition,
    status: 'skipped',
    reason,
    durationMs: 0,
    attempts: 0,
    ...empty,
  };
}

function skipReasonOf({ scenario: { skip, platforms } }: Job): string | undefined {
  return skip ?? (platforms && !platforms.includes(process.platform) ? `only for ${platforms.join(', ')}` : undefined);
}

/** The secrets that stand in the file itself, which an excerpt could show before any variable is resolved. */
function literalSecretsOf({ scenario }: Job): Secrets {
  const secrets = new Secrets(scenario.at.source.secrets);
  for (const name of scenario.secrets) secrets.add(process.env[name] ?? '');
  return secrets;
}

function defective({ scenario: { defect, at } }: Job): Attempted {
  const failure: Failure = {
    kind: 'start',
    message: defect?.message ?? '',
    location: locate(defect?.at ?? at),
    notes: [],
  };
  return { failures: [failure], steps: [], killed: [], written: [], unprepared: true };
}

function verdictOf(
  { scenario }: Job,
  { failures, unprepared }: Attempted,
  attempts: number,
): { status: Status; reason?: string | undefined; failures?: Failure[] } {
  const { expectFailure, allowFailure } = scenario;
  const has = (...kinds: Failure['kind'][]): boolean => failures.some(({ kind }) => kinds.includes(kind));
  if (has('interrupted')) return { status: 'interrupted' };
  if (failures.length === 0) {
    if (!expectFailure) return { status: attempts > 1 ? 'flaky' : 'passed' };
    const message = `it passed, but is expected to fail (${expectFailure}); if the bug is fixed, remove the mark`;
    return {
      status: 'failed',
      failures: [{ kind: 'unexpected-pass', message, location: locate(scenario.at), notes: [] }],
    };
  }
  if (allowFailure && !has('invalid')) return { status: 'allowed-failure', reason: allowFailure };
  if (unprepared || has('start', 'invalid')) return { status: 'error' };
  // A broken clean-up is not the known bug.
  return expectFailure && !has('task') ? { status: 'expected-failure', reason: expectFailure } : { status: 'failed' };
}

const UNMASKED_KEYS = new Set(['status', 'kind', 'fg', 'bg', 'signal']);

export function masked<T extends Result | Failure>(value: T, secrets: Secrets): T {
  if (!secrets.any) return value;
  // A recording is masked as one stream when it is made.
  const { recording, ...rest } = value as Partial<Result>;
  return {
    ...mapTexts(rest, (text, key) => (UNMASKED_KEYS.has(key) ? text : secrets.mask(text))),
    ...(recording && { recording }),
  } as T;
}
