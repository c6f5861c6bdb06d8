import {
  type Aftermath,
  type EchoRange,
  echoLinesOf,
  type FoundEcho,
  findEditorEcho,
  findKernelEcho,
} from './find-echo.js';
import type { PlainText, Trace } from './plain-text.js';
import type { Author } from './screen.js';

export interface EchoRule {
  /** What was typed. */
  input: string;
  /** `kernel` if the terminal itself is known to echo; otherwise the program may. */
  source: 'kernel' | 'program';
  /** A repainted prompt is echo too, not news. */
  dropPrompt: boolean;
  /** The input is an Enter, and this text is already on display before it. */
  lineOnDisplay?: string;
}

export interface Sorted {
  /** The stream in order, by who is behind each part. */
  stream: { raw: string; author: Author }[];
  /** The plain text in order. */
  text: { text: string; echo: boolean }[];
  found: boolean;
  repainted: boolean;
}

/** Holds the output that follows an input until its echo can be told from the rest. */
export class EchoWindow implements Aftermath, Trace {
  readonly rule: EchoRule;
  readonly runs: Trace['runs'] = [];
  readonly repaints: number[] = [];
  readonly lineFeeds: number[] = [];
  text = '';
  raw = '';
  readonly #lines: string[];
  readonly #exactRaw: string;
  readonly #earlierText: () => string;

  constructor(rule: EchoRule, earlierText: () => string) {
    this.rule = rule;
    this.#lines = echoLinesOf(rule.input);
    this.#exactRaw = this.#lines.join('\r\n');
    this.#earlierText = earlierText;
  }

  add(raw: string, converter: PlainText): void {
    this.text += converter.push(raw, this);
    this.raw += raw;
  }

  /** Whether the input has come back exactly, as the kernel would show it. */
  get hasExactEcho(): boolean {
    return this.#isOnlyEcho || findKernelEcho(this, this.#lines).complete;
  }

  /** The usual case, which needs no search. */
  get #isOnlyEcho(): boolean {
    return this.raw === this.#exactRaw;
  }

  /** Whether more output cannot change what is echo. An editor can repaint until it leaves the line. */
  get decided(): boolean {
    if (this.rule.source === 'kernel') return this.hasExactEcho;
    if (this.rule.lineOnDisplay !== undefined) return this.lineFeeds.length > 0;
    return this.#lines.at(-1) === '' && this.lineFeeds.length > 0 && this.#find().complete;
  }

  sort(): Sorted {
    if (this.#isOnlyEcho) {
      return {
        stream: [{ raw: this.raw, author: 'echo' }],
        text: [{ text: this.text, echo: true }],
        found: true,
        repainted: false,
      };
    }
    const found = this.#find();
    const ranges = found.ranges.filter(({ kind }) => kind === 'typed' || this.rule.dropPrompt);
    return {
      stream: this.#sortStream(ranges),
      text: this.#sortText(ranges),
      found: found.complete,
      repainted: this.repaints.length > 0,
    };
  }

  #find(): FoundEcho {
    const { source, lineOnDisplay, dropPrompt } = this.rule;
    if (source === 'kernel' || (this.repaints.length === 0 && this.text === this.#lines.join('\n')))
      return findKernelEcho(this, this.#lines);
    if (lineOnDisplay !== undefined) return this.#findRepaintedLine(lineOnDisplay);
    // One key is more often a command than text, and a menu that it repaints is bound to contain that letter.
    const oneKey = this.rule.input.length === 1 && !dropPrompt;
    return findEditorEcho(
      oneKey && this.repaints.length > 0 ? { text: '', repaints: [], lineFeeds: [] } : this,
      this.#lines,
      this.#shownBefore(),
    );
  }

  /** Some editors paint the accepted line once more before they leave it. */
  #findRepaintedLine(line: string): FoundEcho {
    const end = this.lineFeeds[0] ?? this.text.length;
    const firstLine = { text: this.text.slice(0, end), repaints: this.repaints, lineFeeds: [] };
    const ranges =
      this.repaints.length > 0 && line ? findEditorEcho(firstLine, [line], this.#shownBefore()).ranges : [];
    if (end < this.text.length && (ranges.length > 0 || !firstLine.text.trim()))
      ranges.push({ start: end, end: end + 1, kind: 'typed' });
    return { ranges, complete: true };
  }

  #shownBefore(): (text: string) => boolean {
    let lines: string[] | undefined;
    return (text) => {
      // A later line of the input comes behind a prompt that was printed since.
      lines ??= this.#earlierText()
        .split('\n')
        .map((line) => line.trim());
      return (
        lines.some((line) => line.startsWith(text.trim())) || (this.#lines.length > 2 && !/[\p{L}\p{N}]/u.test(text))
      );
    };
  }

  #sortText(ranges: EchoRange[]): Sorted['text'] {
    const parts: Sorted['text'] = [];
    const repaints = new Set(this.repaints);
    let position = 0;
    for (const { start, end } of ranges) {
      // The line end that stands for a move to the echo goes with it, unless the line it ends has other news.
      const movedHere = repaints.has(start) && start - 1 === position && !this.lineFeeds.includes(position);
      if (start > position && !movedHere) parts.push({ text: this.text.slice(position, start), echo: false });
      parts.push({ text: this.text.slice(start, end), echo: true });
      position = end;
    }
    if (position < this.text.length) parts.push({ text: this.text.slice(position), echo: false });
    return parts;
  }

  #sortStream(ranges: EchoRange[]): Sorted['stream'] {
    const parts: Sorted['stream'] = [];
    let position = 0;
    let first = 0;
    for (const { textStart, rawStart, length } of this.runs) {
      while ((ranges[first]?.end ?? Infinity) <= textStart) first++;
      for (let index = first; index < ranges.length; index++) {
        const { start, end, kind } = ranges[index] as EchoRange;
        if (start >= textStart + length) break;
        const from = rawStart + Math.max(0, start - textStart);
        const to = rawStart + Math.min(length, end - textStart);
        if (from > position) parts.push({ raw: this.raw.slice(position, from), author: 'program' });
        parts.push({ raw: this.raw.slice(from, to), author: kind === 'typed' ? 'echo' : 'repaint' });
        position = to;
      }
    }
    if (position < this.raw.length) parts.push({ raw: this.raw.slice(position), author: 'program' });
    return parts;
  }
}
