import { describeMatch } from '../../match/describe.js';
import { type HitFilter, judgeScreen, judgeText } from '../../match/judge.js';
import { type Hit, isSearch, type Stream, type Verdict } from '../../match/match.js';
import { plainNeedle } from '../../match/search.js';
import type { Check } from '../../scenario/model.js';
import { locate } from '../../scenario/source.js';
import type { Frame } from '../../terminal/frame.js';
import type { Mark, Transcript } from '../../terminal/transcript.js';
import { FailureError } from '../failure.js';
import { RegexTooSlow, withinBudget } from '../regex-budget.js';

export const START: Mark = { output: 0, raw: 0, stdout: 0, stderr: 0, 'raw-stdout': 0, 'raw-stderr': 0 };

/** A search for any occurrence, which the default view may find in more than one place. */
function isAnywhere(check: Check): boolean {
  return check.in === undefined && isSearch(check.test) && !check.count && check.line === undefined;
}

/** The texts that a check looks in. On pipes, one stream can cut into a line of the other in `output`. */
export function streamsOf(check: Check, { screen }: Transcript): Stream[] {
  if (check.in === 'screen') return [];
  return !screen && isAnywhere(check) ? ['output', 'stdout', 'stderr'] : [check.in ?? 'output'];
}

export function alsoLooksAtScreen(check: Check, { screen }: Transcript): boolean {
  return screen !== undefined && isAnywhere(check);
}

/** The needle of a check that can be looked for piece by piece. */
export function simpleNeedle(check: Check): string | undefined {
  return check.count || check.line !== undefined ? undefined : plainNeedle(check);
}

/** A text spells out the old lines that it reaches into; a regex could wander into them. */
export function isDrawn({ test }: Check, frame: Frame, hit: Hit, wholeRun: boolean): boolean {
  return frame.drawn(hit, wholeRun ? 'ever' : 'since input', test.kind === 'regex');
}

export function judgeWhole(check: Check, text: string): Verdict {
  return guarded(check, text.length, () => judgeText(check, text));
}

export function judgeFrame(check: Check, frame: Frame, accept?: HitFilter): Verdict {
  return guarded(check, frame.text.length, () => judgeScreen(check, frame, accept ?? (() => true)));
}

export function judgeStream(check: Check, transcript: Transcript, stream: Stream, from: number): Verdict {
  const needle = simpleNeedle(check);
  if (!needle) return judgeWhole(check, transcript.logs[stream].from(from));
  const end = transcript.logs[stream].endOf(needle, from) - from;
  return end > 0 ? { holds: true, hit: { start: end - needle.length, end } } : { holds: false };
}

/** Judges what has come since `from`, as it stands. */
export function judgeSince(check: Check, transcript: Transcript, from: Mark): Verdict {
  const frame = (): Frame => transcript.frame() as Frame;
  if (check.in === 'screen') return judgeFrame(check, frame());
  let verdict: Verdict = { holds: false };
  for (const stream of streamsOf(check, transcript)) {
    verdict = judgeStream(check, transcript, stream, from[stream]);
    if (verdict.holds) return verdict;
  }
  if (!alsoLooksAtScreen(check, transcript)) return verdict;
  return judgeFrame(check, frame(), (hit) => isDrawn(check, frame(), hit, from === START));
}

function guarded(check: Check, textLength: number, judge: () => Verdict): Verdict {
  if (check.test.kind !== 'regex') return judge();
  try {
    return withinBudget(textLength, judge);
  } catch (error) {
    if (!(error instanceof RegexTooSlow)) throw error;
    throw new FailureError({
      kind: 'limit',
      message: `the regex takes too long, because it backtracks: ${describeMatch(check)}`,
      location: check.at && locate(check.at),
      notes: ['Avoid a repetition inside a repetition, such as (a+)+, and a leading .* on long lines.'],
    });
  }
}
