import { findEditorEcho } from './editor-echo.js';
import { type Aftermath, type EchoRange, echoLinesOf, type FoundEcho, findKernelEcho } from './find-echo.js';
import type { PlainText, Trace } from './plain-text.js';
import type { Author } from './screen.js';

export interface EchoRule {
  /** What was typed. */
  input: string;
  /** `kernel` if the terminal itself is known to echo; otherwise the program may. */
  source: 'kernel' | 'program';
  /** A repainted prompt is echo too, not news. */
  dropPrompt: boolean;
  /** What was typed into the same line before, which an editor may paint again. */
  earlier?: string;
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
  /** The cursor's when the input was sent. */
  readonly column: number;
  readonly runs: Trace['runs'] = [];
  readonly repaints = new Map<number, number>();
  readonly lineFeeds: number[] = [];
  text = '';
  raw = '';
  readonly #lines: string[];
  readonly #exactRaw: string;
  readonly #earlierText: () => string;

  constructor(rule: EchoRule, column: number, earlierText: () => string) {
    this.column = column;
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

  /** Whether more output cannot change what is echo. An editor that moves the cursor may yet paint the line again. */
  get decided(): boolean {
    if (this.rule.source === 'kernel') return this.hasExactEcho;
    if (this.#lines.at(-1) !== '' || this.lineFeeds.length === 0) return false;
    if (this.#isOnlyEcho) return true;
    const { complete, ranges } = this.#find();
    const [firstRepaint = Infinity] = this.repaints.keys();
    return complete && firstRepaint > (ranges.at(-1)?.start ?? 0);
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
      repainted: this.repaints.size > 0,
    };
  }

  #find(): FoundEcho {
    const { source, input, earlier = '', dropPrompt } = this.rule;
    if (source === 'kernel') return findKernelEcho(this, this.#lines);
    const before = earlier && echoLinesOf(earlier).join('\n');
    let shownLines: string[] | undefined;
    return findEditorEcho(this, {
      typed: before + this.#lines.join('\n'),
      earlier: before.length,
      behindPrompt: this.column > before.length,
      oneKey: input.length === 1 && !dropPrompt,
      shownBefore: (text) => {
        shownLines ??= this.#earlierText()
          .split('\n')
          .map((line) => line.trim());
        return shownLines.some((line) => line.startsWith(text.trim()));
      },
    });
  }

  #sortText(ranges: EchoRange[]): Sorted['text'] {
    const parts: Sorted['text'] = [];
    let position = 0;
    for (const { start, end } of ranges) {
      // The line end that stands for a move to the echo goes with it, unless the line it ends has other news.
      const movedHere = this.repaints.has(start) && start - 1 === position && !this.lineFeeds.includes(position);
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
