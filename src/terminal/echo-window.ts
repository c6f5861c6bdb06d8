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
  /** How many characters at the end of `earlier` have not come back, and still may. */
  overdue?: number;
  /** How many characters at its end are in the field being edited, if the rest went elsewhere. */
  inField?: number;
}

export interface EchoOutcome {
  found: boolean;
  /** The program moved the cursor back while echoing, as line editors do. */
  repainted: boolean;
  /** How many of the last characters typed have not come back. */
  missing: number;
}

export interface Sorted extends EchoOutcome {
  /** The stream in order, by who is behind each part. */
  stream: { raw: string; author: Author }[];
  /** The plain text in order. */
  text: { text: string; echo: boolean }[];
  /** Where to go on looking, if the echo or the rest of it is still to come. */
  sequel?: EchoWindow | undefined;
}

/** The display when the input was sent. */
export interface Surroundings {
  /** The cursor's. */
  column: number;
  width: number;
  text(): string;
}

/** Holds the output that follows an input until its echo can be told from the rest. */
export class EchoWindow implements Aftermath, Trace {
  readonly rule: EchoRule;
  readonly runs: Trace['runs'] = [];
  readonly repaints = new Map<number, number>();
  readonly lineFeeds: number[] = [];
  text = '';
  raw = '';
  readonly #lines: string[];
  readonly #exactRaw: string;
  /** The whole line as it would show, and how much of it is from before this input. */
  readonly #typed: string;
  readonly #earlier: number;
  readonly #shown: number;
  readonly #before: Surroundings;

  constructor(rule: EchoRule, before: Surroundings, shown?: number) {
    const earlier = rule.earlier ? echoLinesOf(rule.earlier).join('\n') : '';
    this.rule = rule;
    this.#lines = echoLinesOf(rule.input);
    this.#exactRaw = this.#lines.join('\r\n');
    this.#typed = earlier + this.#lines.join('\n');
    this.#earlier = earlier.length;
    this.#shown = shown ?? Math.max(0, earlier.length - (rule.overdue ?? 0));
    this.#before = before;
  }

  /** How many of the last characters typed had not come back before this output. */
  get missing(): number {
    return this.#typed.length - this.#shown;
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
    return this.raw === this.#exactRaw && this.#shown === this.#earlier;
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
        missing: 0,
      };
    }
    const { complete, brokenOff, shown = this.#shown, ranges: all } = this.#find();
    const ranges = all.filter(({ kind }) => kind === 'typed' || this.rule.dropPrompt);
    const otherCameFirst = !complete && ranges.length === 0 && (this.rule.source === 'kernel' || !this.text.trim());
    return {
      stream: this.#sortStream(ranges),
      text: this.#sortText(ranges),
      found: complete,
      repainted: this.repaints.size > 0,
      missing: complete ? 0 : this.#typed.length - shown,
      sequel: brokenOff || otherCameFirst ? new EchoWindow(this.rule, this.#before, shown) : undefined,
    };
  }

  #find(): FoundEcho {
    const { source, input, dropPrompt, inField = 0 } = this.rule;
    if (source === 'kernel') return findKernelEcho(this, this.#lines);
    let shownLines: string[] | undefined;
    return findEditorEcho(this, {
      typed: this.#typed,
      earlier: this.#earlier,
      shown: this.#shown,
      beginnings: [0, this.#earlier - inField],
      indent: this.#before.column - Math.min(this.#shown, this.#earlier),
      // No character takes more columns than bytes, apart from a tab.
      mayWrap: this.#before.column + Buffer.byteLength(this.#typed) >= this.#before.width || this.#typed.includes('\t'),
      oneKey: input.length === 1 && !dropPrompt,
      shownBefore: (text) => {
        shownLines ??= this.#before
          .text()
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
