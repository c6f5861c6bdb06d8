import { Frame } from './frame.js';
import { NOT_ONLY_LINES } from './plain-text.js';
import { BY_PROGRAM, SINCE_INPUT, Xterm } from './xterm.js';

/** Who is behind a part of the stream. A `repaint` is the program's, but nothing new. */
export type Author = 'program' | 'repaint' | 'echo';

export interface Size {
  cols: number;
  rows: number;
}

export interface Modes {
  applicationCursor: boolean;
  bracketedPaste: boolean;
  mouse: 'none' | 'x10' | 'vt200' | 'drag' | 'any';
  sgrMouse: boolean;
  /** The program is in the middle of a frame that it asked not to be shown yet. */
  synchronizing: boolean;
}

type Change = { raw: string; stamp: number } | { size: Size } | 'input';

const STAMPS: Record<Author, number> = { program: BY_PROGRAM | SINCE_INPUT, repaint: BY_PROGRAM, echo: 0 };
const MOST_PENDING = 2 ** 20;

/** The terminal's screen. Output is only parsed when somebody looks, which most passing steps never do. */
export class Screen {
  /** Counts the changes, so that a caller can tell whether to look again. */
  version = 0;
  versionAtInput = 0;
  size: Size;
  readonly #initialSize: Size;
  readonly #reply: (text: string) => void;
  #xterm: Xterm | undefined;
  #pending: Change[] = [];
  #pendingLength = 0;
  #frame: Frame | undefined;

  constructor(size: Size, reply: (text: string) => void) {
    this.size = size;
    this.#initialSize = size;
    this.#reply = reply;
  }

  write(raw: string, author: Author): void {
    const stamp = STAMPS[author];
    const last = this.#pending.at(-1);
    if (typeof last === 'object' && 'raw' in last && last.stamp === stamp) last.raw += raw;
    else this.#pending.push({ raw, stamp });
    this.#changed();
    this.#pendingLength += raw.length;
    if (this.#pendingLength > MOST_PENDING) this.catchUp();
  }

  resize(size: Size): void {
    this.size = size;
    this.#pending.push({ size });
    this.#changed();
  }

  /** What is on the screen now no longer counts as drawn since the input. */
  markInput(): void {
    this.#pending.push('input');
    this.versionAtInput = this.version;
    this.#frame = undefined;
  }

  frame(): Frame {
    this.#frame ??= new Frame(this.catchUp());
    return this.#frame;
  }

  modes(): Modes {
    const xterm = this.catchUp();
    const { modes } = xterm.terminal;
    return {
      applicationCursor: modes.applicationCursorKeysMode,
      bracketedPaste: modes.bracketedPasteMode,
      mouse: modes.mouseTrackingMode,
      sgrMouse: xterm.sgrMouse,
      synchronizing: modes.synchronizedOutputMode,
    };
  }

  /** Parses all that is pending, which also answers the program's queries. */
  catchUp(): Xterm {
    this.#xterm ??= new Xterm(this.#initialSize.cols, this.#initialSize.rows, this.#reply);
    const xterm = this.#xterm;
    const changes = this.#pending;
    this.#pending = [];
    this.#pendingLength = 0;
    const lastInput = changes.lastIndexOf('input');
    for (const [index, change] of changes.entries()) {
      if (index === lastInput) xterm.clearStamp(SINCE_INPUT);
      if (change === 'input') continue;
      if ('size' in change) xterm.terminal.resize(change.size.cols, change.size.rows);
      else parseWhatRemains(xterm, change.raw, change.stamp);
    }
    return xterm;
  }

  #changed(): void {
    this.version++;
    this.#frame = undefined;
  }
}

/** In a long run of plain lines, those in the middle scroll away without a trace, so they need no parsing. */
function parseWhatRemains(xterm: Xterm, raw: string, stamp: number): void {
  const margin = 2 * xterm.terminal.rows + 2;
  const controls = new RegExp(NOT_ONLY_LINES, 'g');
  let parsed = 0;
  for (let start = 0; raw.length - start > margin * 4; start = controls.lastIndex) {
    const end = controls.test(raw) ? controls.lastIndex - 1 : raw.length;
    const middle = end - start > margin * 4 ? middleOf(raw.slice(start, end), margin) : undefined;
    if (middle) {
      xterm.parse(raw.slice(parsed, start + middle.start), stamp);
      parsed = start + (xterm.scrollsToLastRow ? middle.end : middle.start);
    }
    if (end === raw.length) break;
  }
  xterm.parse(raw.slice(parsed), stamp);
}

/** What lies between the first and the last `margin` lines. */
function middleOf(lines: string, margin: number): { start: number; end: number } | undefined {
  let start = 0;
  let end = lines.length;
  for (let count = 0; count < margin; count++) {
    start = lines.indexOf('\r\n', start) + 2;
    end = lines.lastIndexOf('\r\n', end - 3) + 2;
    if (start < 2 || end <= start) return undefined;
  }
  return { start, end };
}
