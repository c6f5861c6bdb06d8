import { type Cells, ECHO, OLD, type Stamp } from './cells.js';

// A stamp lives in two attribute bits that nothing here otherwise reads: one is unused, the other is "overline".
// Being attributes, they move with their cell when text scrolls, shifts or reflows, and go when it is erased.
export const STAMP_SHIFT = 30;
export const STAMP_BITS = 3 << STAMP_SHIFT;
const WORDS_PER_CELL = 3;
const BACKGROUND_WORD = 2;

/** The private parts of one of xterm's lines. */
export interface Line {
  _data: Uint32Array;
  isWrapped: boolean;
  clone(): Line;
  getString(col: number): string;
  getWidth(col: number): number;
  getTrimmedLength(): number;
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
    for (let col = 0; col < stamps.length; col++) {
      const word = col * WORDS_PER_CELL + BACKGROUND_WORD;
      words[word] = ((words[word] as number) & ~STAMP_BITS) | ((stamps[col] as Stamp) << STAMP_SHIFT);
    }
  }
}

/** All that the program has drawn in this line becomes old. */
export function ageStamps({ _data: words }: Line): void {
  for (let word = BACKGROUND_WORD; word < words.length; word += WORDS_PER_CELL) {
    const value = words[word] as number;
    if (value >>> STAMP_SHIFT !== ECHO) words[word] = (value & ~STAMP_BITS) | (OLD << STAMP_SHIFT);
  }
}

export interface Cursor {
  row: Row;
  col: number;
}
