/** Where a stretch of plain text stands in the stream it came from. */
export interface Run {
  textStart: number;
  rawStart: number;
  length: number;
}

/** What `push` can note beside the text, for those who must map it back. */
export interface Trace {
  /** What has been traced before; the offsets go on from these. */
  readonly text: string;
  readonly raw: string;
  runs: Run[];
  /** The text offsets at which writing resumed after the cursor had moved back or away, with the columns. */
  repaints: Map<number, number>;
  /** Text offsets of real line feeds, as opposed to the line ends that stand for a move. */
  lineFeeds: number[];
}

const CONTROL = /[\x00-\x08\x0a-\x1f\x7f-\x9f]/g;
export const NOT_ONLY_LINES = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)/;
const STRING_END = /[\x07\x18\x1a\x1b\x9c]/g;
const LONGEST_REPEAT = 1000;

/**
 * Turns a terminal stream into the text that was printed: no escapes, LF line ends. A move of the cursor becomes
 * spaces or a line end, so that texts from two places never join into one that nobody saw.
 * The result does not depend on how the stream is cut.
 */
export class PlainText {
  /** Set when the stream asks the terminal something; the caller clears it. */
  sawQuery = false;
  /** Whether the next text is painted over something; the caller resets it to undefined to ask again. */
  firstTextRepaints: boolean | undefined;
  #state: 'text' | 'escape' | 'csi' | 'string' = 'text';
  #parameters = '';
  #column = 0;
  #lineHasText = false;
  #moved = false;
  #skipped = 0;
  #lastCharacter = ' ';
  #parts: string[] = [];
  #length = 0;
  #trace: Trace | undefined;

  /** Where the cursor is in its row, as far as the text shows. */
  get column(): number {
    return this.#column;
  }

  /** The cursor has moved back or away since the last text. */
  get moved(): boolean {
    return this.#moved;
  }

  push(raw: string, trace?: Trace): string {
    if (!trace && this.#state === 'text' && !this.#moved && this.#skipped === 0 && !NOT_ONLY_LINES.test(raw)) {
      return this.#pushLines(raw);
    }
    this.#parts = [];
    this.#length = trace?.text.length ?? 0;
    this.#trace = trace;
    for (let index = 0; index < raw.length; ) {
      if (this.#state === 'text') index = this.#readText(raw, index);
      else if (this.#state === 'string') index = this.#readString(raw, index);
      else this.#readEscape(raw.charAt(index++));
    }
    return this.#parts.join('');
  }

  #pushLines(raw: string): string {
    const text = raw.includes('\r') ? raw.split('\r\n').join('\n') : raw;
    const lineStart = text.lastIndexOf('\n') + 1;
    if (lineStart > 0) this.#column = 0;
    this.#column += text.length - lineStart;
    if (text) this.#lineHasText = lineStart < text.length;
    if (text) this.#lastCharacter = text.charAt(text.length - 1);
    if (this.firstTextRepaints === undefined && /[^\n]/.test(text)) this.firstTextRepaints = false;
    return text;
  }

  #readText(raw: string, start: number): number {
    CONTROL.lastIndex = start;
    const end = CONTROL.test(raw) ? CONTROL.lastIndex - 1 : raw.length;
    if (end > start) this.#print(raw.slice(start, end), start);
    if (end < raw.length) this.#control(raw.charAt(end));
    return end + 1;
  }

  #readString(raw: string, start: number): number {
    STRING_END.lastIndex = start;
    const end = STRING_END.test(raw) ? STRING_END.lastIndex - 1 : raw.length;
    if (this.#parameters.length < 64) this.#parameters += raw.slice(start, Math.min(end, start + 64));
    if (end === raw.length) return end;
    this.sawQuery ||= /;\?|^[$+]q/.test(this.#parameters);
    this.#state = 'text';
    this.#control(raw.charAt(end));
    return end + 1;
  }

  #control(character: string): void {
    if (character === '\n' || character === '\v' || character === '\f') {
      this.#trace?.lineFeeds.push(this.#length);
      this.#emit('\n');
      this.#column = this.#skipped = 0;
      this.#lineHasText = this.#moved = false;
    } else if (character === '\r') this.#moveTo(0);
    else if (character === '\b') this.#moveTo(Math.max(0, this.#column - 1));
    else if (character === '\x1b' || character === '\x9b') {
      this.#state = character === '\x1b' ? 'escape' : 'csi';
      this.#parameters = '';
    }
  }

  #readEscape(character: string): void {
    if (character === '\x18' || character === '\x1a') this.#state = 'text';
    else if (character < ' ') this.#control(character);
    else if (character < (this.#state === 'csi' ? '@' : '0'))
      this.#parameters = (this.#parameters + character).slice(0, 64);
    else if (this.#state === 'csi') {
      this.#state = 'text';
      this.#runCsi(character, this.#parameters);
    } else if (this.#parameters === '' && '[]PX^_'.includes(character))
      this.#state = character === '[' ? 'csi' : 'string';
    else {
      this.#state = 'text';
      if (this.#parameters === '' && '8DEMc'.includes(character)) this.#jump(0);
    }
  }

  #runCsi(final: string, parameters: string): void {
    if (final === 'm') return;
    const [first = 1, second = 1] = parameters
      .split(';')
      .map((parameter) => Math.min(LONGEST_REPEAT, Number(parameter) || 1));
    if (final === 'C') this.#moveTo(this.#column + first);
    else if (final === 'D') this.#moveTo(Math.max(0, this.#column - first));
    else if (final === 'G' || final === '`') this.#moveTo(first - 1);
    else if (final === 'H' || final === 'f') this.#jump(second - 1);
    else if ('ABdu'.includes(final) && /^\d*$/.test(parameters)) this.#jump(this.#column);
    else if ('EF'.includes(final) || ('hl'.includes(final) && /^\?(1049|1047|47)$/.test(parameters))) this.#jump(0);
    else if (final === 'b') this.#print(this.#lastCharacter.repeat(first));
    else if ('nctpq'.includes(final)) this.sawQuery = true;
  }

  #moveTo(column: number): void {
    const skipped = this.#skipped + column - this.#column;
    if (skipped < 0 || this.#moved) this.#jump(column);
    else {
      this.#skipped = Math.min(LONGEST_REPEAT, skipped);
      this.#column = column;
    }
  }

  #jump(column: number): void {
    this.#moved = true;
    this.#skipped = 0;
    this.#column = column;
  }

  #print(text: string, rawStart?: number): void {
    this.firstTextRepaints ??= this.#moved;
    if (this.#moved && this.#lineHasText) this.#emit('\n');
    if (this.#moved) this.#trace?.repaints.set(this.#length, this.#column);
    if (this.#skipped > 0) this.#emit(' '.repeat(this.#skipped));
    if (rawStart !== undefined)
      this.#trace?.runs.push({
        textStart: this.#length,
        rawStart: this.#trace.raw.length + rawStart,
        length: text.length,
      });
    this.#emit(text);
    this.#column += text.length;
    this.#lastCharacter = text.charAt(text.length - 1);
    this.#lineHasText = true;
    this.#moved = false;
    this.#skipped = 0;
  }

  #emit(text: string): void {
    this.#parts.push(text);
    this.#length += text.length;
  }
}
