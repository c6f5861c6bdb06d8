import { createRequire } from 'node:module';
import type { IBufferCell, Terminal } from '@xterm/headless';
import { type Cells, ECHO, FRESH, OLD, type Stamp } from './cells.js';
import { answerMoreQueries } from './queries.js';

// A stamp lives in two attribute bits that nothing here otherwise reads: one is unused, the other is "overline".
// Being attributes, they move with their cell when text scrolls, shifts or reflows, and go when it is erased.
const STAMP_SHIFT = 30;
const STAMP_BITS = 3 << STAMP_SHIFT;
const WORDS_PER_CELL = 3;
const BACKGROUND_WORD = 2;
const PARSER_AT_REST = 0;

interface Line {
  _data: Uint32Array;
  isWrapped: boolean;
  clone(): Line;
  getString(col: number): string;
  getWidth(col: number): number;
  getTrimmedLength(): number;
}

interface InnerBuffer {
  x: number;
  y: number;
  ybase: number;
  scrollTop: number;
  scrollBottom: number;
  lines: { length: number; get(index: number): Line };
}

/** The private parts of xterm that are used. Its version is pinned, and the screen tests cover each. */
interface Core {
  _inputHandler: {
    _curAttrData: { bg: number };
    _parseBuffer: Uint32Array;
    _parser: { currentState: number };
    parse(data: string): void;
    print(data: Uint32Array, start: number, end: number): void;
    lineFeed(): boolean;
    tab(): boolean;
    backspace(): boolean;
  };
  _bufferService: { scroll(...args: unknown[]): void };
  _charsetService: { charset: Record<string, string> | undefined };
  buffers: { normal: InnerBuffer; alt: InnerBuffer; active: InnerBuffer };
  coreService: { isCursorHidden: boolean };
  coreMouseService: { activeEncoding: string };
}

/** One line of the screen. It stays the same object as it scrolls, and keeps its text once it has scrolled away. */
export class Row {
  line: Line;

  constructor(line: Line) {
    this.line = line;
  }

  /** It continues the row above, whose text did not fit. */
  get wraps(): boolean {
    return this.line.isWrapped;
  }

  charAt(col: number): string {
    return this.line.getString(col) || (this.line.getWidth(col) === 0 ? '' : ' ');
  }

  read(): Cells {
    const { _data: words } = this.line;
    let length = this.line.getTrimmedLength();
    while (length > 0 && this.charAt(length - 1) === ' ') length--;
    const cells: Cells = { chars: [], stamps: [] };
    for (let col = 0; col < length; col++) {
      cells.chars.push(this.charAt(col));
      cells.stamps.push(((words[col * WORDS_PER_CELL + BACKGROUND_WORD] as number) >>> STAMP_SHIFT) as Stamp);
    }
    return cells;
  }

  restamp(stamps: readonly Stamp[]): void {
    const { _data: words } = this.line;
    for (const [col, stamp] of stamps.entries()) {
      const word = col * WORDS_PER_CELL + BACKGROUND_WORD;
      words[word] = ((words[word] as number) & ~STAMP_BITS) | (stamp << STAMP_SHIFT);
    }
  }
}

export interface Cursor {
  row: Row;
  col: number;
}

/** Hears what the terminal does with a stream. */
export interface Witness {
  /** `text` went into one row, between `start` and `end`. `offset` counts the code points of the chunk before it. */
  printed(text: string, cursorBefore: Cursor, end: Cursor, offset: number | undefined): void;
  tabbed(from: Cursor, to: Cursor): void;
  backspacing(from: Cursor): void;
  fedLine(from: Row, to: Cursor): void;
}

export interface XtermOptions {
  cols: number;
  rows: number;
  /** A line feed also returns to the margin, as it does in a file. */
  convertEol?: boolean;
  reply(text: string): void;
}

/** A headless xterm that parses at once, not on a timer, stamps each cell, and can tell what it does. */
export class Xterm {
  readonly terminal: Terminal;
  readonly #core: Core;
  readonly #rows = new WeakMap<Line, Row>();
  #stamp: Stamp = FRESH;
  #witness: Witness | undefined;

  constructor({ reply, ...options }: XtermOptions) {
    const require = createRequire(import.meta.url);
    const headless: typeof import('@xterm/headless') = require('@xterm/headless');
    const widths: typeof import('@xterm/addon-unicode11') = require('@xterm/addon-unicode11');
    this.terminal = new headless.Terminal({ ...options, scrollback: 0, allowProposedApi: true, logLevel: 'off' });
    this.terminal.loadAddon(new widths.Unicode11Addon());
    this.terminal.unicode.activeVersion = '11';
    this.terminal.onData(reply);
    answerMoreQueries(this.terminal, reply);
    this.#core = (this.terminal as unknown as { _core: Core })._core;
    this.#watchPrinting();
    this.#watchMoves();
  }

  parse(raw: string, stamp: Stamp, witness?: Witness): void {
    this.#stamp = stamp;
    this.#witness = witness;
    this.#core._inputHandler.parse(raw);
  }

  get cursor(): Cursor {
    const { x, y } = this.#core.buffers.active;
    return { row: this.#rowAt(y), col: x };
  }

  /** From top to bottom. */
  get rows(): Row[] {
    return Array.from({ length: this.terminal.rows }, (_, y) => this.#rowAt(y));
  }

  /** All that the program has drawn so far becomes old. */
  ageStamps(): void {
    for (const { lines } of [this.#core.buffers.normal, this.#core.buffers.alt]) {
      for (let y = 0; y < lines.length; y++) {
        const words = lines.get(y)._data;
        for (let word = BACKGROUND_WORD; word < words.length; word += WORDS_PER_CELL) {
          const value = words[word] as number;
          if (value >>> STAMP_SHIFT !== ECHO) words[word] = (value & ~STAMP_BITS) | (OLD << STAMP_SHIFT);
        }
      }
    }
  }

  /** The next character will be shown as it is: no escape has been begun, and no line-drawing set chosen. */
  get printsVerbatim(): boolean {
    const { _inputHandler: handler, _charsetService: charsets } = this.#core;
    return handler._parser.currentState === PARSER_AT_REST && !charsets.charset;
  }

  get scrollsToLastRow(): boolean {
    return this.#core.buffers.active.scrollBottom === this.terminal.rows - 1;
  }

  get cursorHidden(): boolean {
    return this.#core.coreService.isCursorHidden;
  }

  get sgrMouse(): boolean {
    return this.#core.coreMouseService.activeEncoding.startsWith('SGR');
  }

  #rowAt(y: number): Row {
    const { lines, ybase } = this.#core.buffers.active;
    const line = lines.get(ybase + y);
    const row = this.#rows.get(line) ?? new Row(line);
    this.#rows.set(line, row);
    return row;
  }

  #watchPrinting(): void {
    const handler = this.#core._inputHandler;
    const print = handler.print.bind(handler);
    handler.print = (data, start, end) => {
      handler._curAttrData.bg = (handler._curAttrData.bg & ~STAMP_BITS) | (this.#stamp << STAMP_SHIFT);
      const witness = this.#witness;
      if (!witness) return print(data, start, end);
      for (let from = start, to = start; from < end; from = to) {
        to = this.#endOfFit(data, from, end);
        const before = this.cursor;
        print(data, from, to);
        const offset = data === handler._parseBuffer ? from : undefined;
        witness.printed(this.#asShown(data.subarray(from, to)), before, this.cursor, offset);
      }
    };
  }

  /** How much is sure to fit in the cursor's row, or else one character, which may go to the next. */
  #endOfFit(data: Uint32Array, from: number, end: number): number {
    let room = this.terminal.cols - this.#core.buffers.active.x;
    let to = from;
    for (; to < end; to++) {
      room -= (data[to] as number) < 0x300 ? 1 : 2;
      if (room < 0) break;
    }
    return Math.max(to, from + 1);
  }

  #asShown(codes: Uint32Array): string {
    const text = String.fromCodePoint.apply(null, codes as unknown as number[]);
    const { charset } = this.#core._charsetService;
    return charset ? text.replace(/[ -~]/g, (char) => charset[char] ?? char) : text;
  }

  #watchMoves(): void {
    const { _inputHandler: handler, _bufferService: service, buffers } = this.#core;
    const watch = (name: 'lineFeed' | 'tab' | 'backspace', tell: (witness: Witness, from: Cursor) => void): void => {
      const move = handler[name].bind(handler);
      handler[name] = () => {
        const from = this.#witness && this.cursor;
        move();
        if (this.#witness && from) tell(this.#witness, from);
        return true;
      };
    };
    watch('lineFeed', (witness, from) => witness.fedLine(from.row, this.cursor));
    watch('tab', (witness, from) => witness.tabbed(from, this.cursor));
    watch('backspace', (witness, from) => witness.backspacing(from));
    const scroll = service.scroll.bind(service);
    service.scroll = (...args) => {
      // xterm reuses the line that scrolls away as the new blank one, so its row gets a copy.
      const { lines, ybase, scrollTop } = buffers.active;
      const leaving = lines.get(ybase + scrollTop);
      const row = this.#rows.get(leaving);
      if (row) row.line = leaving.clone();
      this.#rows.delete(leaving);
      scroll(...args);
    };
  }
}

export function stampOf(cell: IBufferCell): Stamp {
  return ((cell as unknown as { bg: number }).bg >>> STAMP_SHIFT) as Stamp;
}

/** A value that is equal for cells of the same style. */
export function attributesOf(cell: IBufferCell): number | string {
  const { fg, bg } = cell as unknown as { fg: number; bg: number };
  return (fg | (bg & ~STAMP_BITS)) === 0 ? 0 : `${fg} ${bg & ~STAMP_BITS}`;
}
