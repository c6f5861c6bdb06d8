import { describeMatch, describeUnwanted } from '../../match/describe.js';
import type { Verdict } from '../../match/match.js';
import type { Check } from '../../scenario/model.js';
import type { Mark } from '../../terminal/transcript.js';
import type { Decision } from '../decide/decision.js';
import { type Failure, FailureError } from '../failure.js';
import type { Parts } from '../parts.js';
import type { Halt, StepLimit } from '../waits.js';
import { Expectation, type Scope } from './expectation.js';
import { awaitFile } from './file-checks.js';
import type { Guards } from './guards.js';

/** The named groups of the regexes that matched. */
export type Captures = Record<string, string>;

/** Waits for a step's matches, and remembers how far they have read. */
export class Checker {
  readonly #parts: Parts;
  readonly #guards: Guards;
  /** Where the previous match ended, if there has been one since the input. */
  #afterMatch: Mark | undefined;
  readonly #usedSpots = new Set<string>();

  constructor(parts: Parts, guards: Guards) {
    this.#parts = parts;
    this.#guards = guards;
  }

  forgetMatches(): void {
    this.#afterMatch = undefined;
    this.#usedSpots.clear();
  }

  waitFor(checks: readonly Check[], limit: StepLimit | undefined): Promise<Captures> {
    return this.#await(checks, { from: this.#parts.transcript.sinceStep }, limit);
  }

  expect(checks: readonly Check[], limit: StepLimit | undefined): Promise<Captures> {
    const from = this.#afterMatch ?? this.#parts.transcript.sinceStep;
    return this.#await(checks, { from, usedSpots: this.#usedSpots }, limit);
  }

  async forbid(checks: readonly Check[], limit: StepLimit | undefined): Promise<void> {
    const from = this.#parts.transcript.sinceFirstKey;
    for (const check of checks) if (check.in !== 'screen') this.#guards.add(check, from, false);
    const onScreen = checks.filter((check) => check.in === 'screen');
    if (onScreen.length > 0) await this.#await(onScreen, { from, gone: true }, limit);
  }

  async #await(checks: readonly Check[], scope: Scope, limit: StepLimit | undefined): Promise<Captures> {
    const expectations = checks.flatMap((check) =>
      check.file === undefined ? new Expectation(check, this.#parts, scope) : [],
    );
    const missed = await awaitAll(expectations, this.#parts, limit);
    if (missed) throw new FailureError(this.#explain(missed, scope));
    const captures: Captures = {};
    for (const expectation of scope.gone ? [] : expectations) this.#accept(expectation, scope.from, captures);
    for (const check of checks) {
      if (check.file === undefined) continue;
      const { verdict, halt } = await awaitFile(check, this.#parts, limit);
      if (halt) throw new FailureError(this.#parts.explainer.missing(check, verdict, scope.from, halt));
      capture(verdict, captures);
    }
    return captures;
  }

  #explain({ expectation: { check, objection, finding }, halt }: Missed, scope: Scope): Failure {
    const { explainer } = this.#parts;
    // A forbidden text is often the reason why the awaited one never came.
    if (halt.cause !== 'interrupted') this.#guards.checkSoFar();
    if (finding) {
      const message = `the program did not come to rest in time to be sure of ${describeMatch(check)}`;
      return explainer.halted(halt, 'missing', message, check.at);
    }
    if (scope.gone) return explainer.halted(halt, 'unwanted', describeUnwanted(check), check.at);
    return explainer.missing(check, objection, scope.from, halt);
  }

  #accept({ check, finding }: Expectation, from: Mark, captures: Captures): void {
    if (!finding) return;
    capture(finding.verdict, captures);
    const after = { ...(this.#afterMatch ?? from) };
    if (finding.stream) after[finding.stream.name] = Math.max(after[finding.stream.name], finding.stream.end);
    this.#afterMatch = after;
    if (finding.screenSpot) this.#usedSpots.add(finding.screenSpot);
    // A count with a maximum can still fail, so keep watching it until the next input.
    if (Number.isFinite(check.count?.max) && check.in !== 'screen') this.#guards.add(check, from, true);
  }
}

interface Missed {
  expectation: Expectation;
  halt: Halt;
}

/** Waits until all are met at once. If they never are, gives the one to blame. */
export async function awaitAll(
  expectations: readonly Expectation[],
  { waits, observer, transcript }: Parts,
  limit: StepLimit | undefined,
): Promise<Missed | undefined> {
  let unmet: Expectation | undefined;
  const look = (last: boolean): Decision => {
    if (last) transcript.sortHeld();
    let why: string | undefined;
    // Just after an input the reply is due sooner than this process could sleep and be woken.
    let inMs = observer.nextLook === 0 ? 0 : Infinity;
    unmet = undefined;
    for (const expectation of expectations) {
      const decision = expectation.look(last);
      if (decision === true) continue;
      unmet ??= expectation;
      why ??= decision.why;
      inMs = Math.min(inMs, decision.inMs ?? observer.nextLook);
    }
    return why === undefined || { why, inMs };
  };
  const halt = await waits.until(look, { limit });
  const expectation = unmet ?? expectations[0];
  return halt && expectation && { expectation, halt };
}

export function capture({ hit }: Verdict, captures: Captures): void {
  for (const [name, value] of Object.entries(hit?.groups ?? {})) captures[name] = value ?? '';
}
