import { canBeUndone, type Hit, type Stream, type Verdict } from '../../match/match.js';
import type { Check } from '../../scenario/model.js';
import type { Screen } from '../../terminal/screen.js';
import type { Mark } from '../../terminal/transcript.js';
import { now } from '../clock.js';
import type { Decision, NotYet, Rule } from '../decide/decision.js';
import { hasPaused, hasSettled, hasSettledAtLast } from '../decide/rest.js';
import type { Parts } from '../parts.js';
import { BUSY_SCREEN_MS, FREE_SCAN_MS, SCREEN_DELAY_MS } from '../timing.js';
import { alsoLooksAtScreen, isDrawn, judgeFrame, judgeStream, START, simpleNeedle, streamsOf } from './views.js';

/** A rescan waits this many times as long as the last one took, which keeps the total linear in the output. */
const RESCAN_FACTOR = 10;
const ABSENT: NotYet = { why: 'it had not appeared', inMs: Infinity };

export interface Finding {
  verdict: Verdict;
  /** More output cannot undo it. */
  firm: boolean;
  /** Where it was found: the end of the hit in a stream, or its place on the screen. */
  stream?: { name: Stream; end: number };
  screenSpot?: string;
}

export interface Scope {
  from: Mark;
  /** Screen hits that an earlier step has used up. */
  usedSpots?: ReadonlySet<string> | undefined;
  /** Wait until the check does not hold. */
  gone?: boolean;
}

/** One check that is being waited for. It looks only at what is new, and believes a result only when it can stay. */
export class Expectation {
  readonly check: Check;
  finding: Finding | undefined;
  /** The last verdict against it, for the explanation. */
  objection: Verdict = { holds: false };
  readonly #parts: Parts;
  readonly #scope: Scope;
  readonly #streams: Stream[];
  readonly #scanned: Partial<Mark> = {};
  #onStream: Finding | undefined;
  #onScreen: Finding | undefined;
  #rescanAt = 0;
  #screenVersion = -1;
  #screenChangedAt: number | undefined;
  #askSinceFound: ((rule: Rule) => Decision) | undefined;

  constructor(check: Check, parts: Parts, scope: Scope) {
    this.check = check;
    this.#parts = parts;
    this.#scope = scope;
    // After an earlier match only `output` knows the order; on pipes the other streams would find the same text again.
    const followsMatch = scope.from.output > parts.transcript.sinceStep.output;
    this.#streams = streamsOf(check, parts.transcript).slice(0, followsMatch ? 1 : undefined);
  }

  look(last: boolean): Decision {
    // What is on the screen must hold together with the step's other checks; what was printed stays printed.
    if (this.finding?.firm && this.check.in !== 'screen') return true;
    const { observer, transcript } = this.#parts;
    const streamsDue = this.#scanStreams(last);
    const screenDue =
      transcript.screen && !this.#onStream && this.#usesScreen() ? this.#scanScreen(transcript.screen, last) : Infinity;
    this.finding = this.#onStream ?? this.#onScreen;
    const due = Math.min(streamsDue, screenDue);
    if (!this.finding) {
      this.#askSinceFound = undefined;
      return due === Infinity ? ABSENT : { ...ABSENT, inMs: due };
    }
    if (this.finding.firm && (this.#onStream || screenDue === Infinity)) return true;
    this.#askSinceFound ??= observer.watch();
    const changing: NotYet = { why: 'the output was still changing', inMs: due };
    return this.#askSinceFound(due !== Infinity ? () => changing : last ? hasSettledAtLast : hasSettled);
  }

  #usesScreen(): boolean {
    return this.check.in === 'screen' || alsoLooksAtScreen(this.check, this.#parts.transcript);
  }

  #scanStreams(last: boolean): number {
    const { transcript } = this.#parts;
    const { from } = this.#scope;
    const needle = simpleNeedle(this.check);
    if (this.#streams.every((name) => this.#scanned[name] === transcript.logs[name].length)) return Infinity;
    if (!needle && !last && now() < this.#rescanAt) return this.#rescanAt - now();
    const began = now();
    this.#onStream = undefined;
    for (const name of this.#streams) {
      const log = transcript.logs[name];
      const start = needle ? Math.max(from[name], (this.#scanned[name] ?? 0) - needle.length + 1) : from[name];
      const verdict: Verdict | undefined = this.#onStream
        ? undefined
        : judgeStream(this.check, transcript, name, start);
      this.#scanned[name] = log.length;
      if (verdict?.holds) {
        const end: number = verdict.hit ? start + verdict.hit.end : log.length;
        // `\d+` or `ok$` on an unfinished line may read differently once the rest has come.
        const unfinished = this.check.test.kind === 'regex' && log.endOf('\n', end) < 0;
        this.#onStream = { verdict, firm: !canBeUndone(this.check) && !unfinished, stream: { name, end } };
      } else if (verdict && name === this.#streams[0]) this.objection = verdict;
    }
    const cost = now() - began;
    this.#rescanAt = cost > FREE_SCAN_MS ? now() + cost * RESCAN_FACTOR : 0;
    return Infinity;
  }

  #scanScreen(screen: Screen, last: boolean): number {
    const { observer, program, transcript } = this.#parts;
    const explicit = this.check.in === 'screen';
    if (screen.version === this.#screenVersion && !transcript.holdsOutput) return Infinity;
    if (!explicit && screen.version === (this.#scope.from === START ? 0 : screen.versionAtInput)) return Infinity;
    if (!last) {
      this.#screenChangedAt ??= now();
      const overdue = now() - this.#screenChangedAt >= BUSY_SCREEN_MS;
      if (
        transcript.holdsOutput ||
        (!overdue && (observer.quietFor < SCREEN_DELAY_MS || observer.ask(hasPaused) !== true))
      )
        return Math.max(SCREEN_DELAY_MS, observer.nextLook);
    }
    this.#screenVersion = screen.version;
    this.#screenChangedAt = undefined;
    this.#onScreen = screen.modes().synchronizing && !program.ended ? undefined : this.#judgeScreen(screen, explicit);
    return Infinity;
  }

  #judgeScreen(screen: Screen, explicit: boolean): Finding | undefined {
    const frame = screen.frame();
    const wholeRun = this.#scope.from === START;
    const isNew = (hit: Hit): boolean => isDrawn(this.check, frame, hit, wholeRun && !explicit);
    const spotOf = (hit: Hit): string => `${hit.start} ${frame.text.slice(hit.start, hit.end)}`;
    const verdict = judgeFrame(
      this.check,
      frame,
      explicit ? undefined : (hit) => isNew(hit) && !this.#scope.usedSpots?.has(spotOf(hit)),
    );
    const met = this.#scope.gone ? !verdict.holds && !verdict.undecidable : verdict.holds;
    if (!met && explicit) this.objection = verdict;
    if (!met || (!explicit && this.#wasPrintedEarlier())) return undefined;
    const { hit } = verdict;
    // Text that was there before the input may be about to go.
    const firm = hit !== undefined && this.check.test.kind === 'text' && !canBeUndone(this.check) && isNew(hit);
    return { verdict, firm, screenSpot: hit && spotOf(hit) };
  }

  /** Text that the output has before the previous match is still on the screen, but does not come after it. */
  #wasPrintedEarlier(): boolean {
    const { transcript } = this.#parts;
    const inputAt = transcript.sinceStep.output;
    return this.#scope.from.output > inputAt && judgeStream(this.check, transcript, 'output', inputAt).holds;
  }
}
