import { type Cells, isEchoAt, textOf } from './cells.js';
import type { Painting } from './painting.js';
import type { Row } from './row.js';

/**
 * What a prompt is that was painted over one which has had its input.
 * - `answered`: the same question, shown with its answer or while the program works on that.
 * - `unchanged`: it looks just as it did before the input, so it may have been asked again.
 */
export type Repaint = 'answered' | 'unchanged';

/** The words of a question, without the mark before them and the hint or the answer behind. */
const QUESTION = /[\p{L}\p{N}](?:[\p{L}\p{N}\p{M} ]|[-_'"./,](?=\S))*/u;

/** Remembers what each row showed when an input began, to tell a repainted question from a new one. */
export class Questions {
  #asked: { rows: Map<Row, string>; cursorRow: Row } | undefined;
  #beforeLastKey: Map<Row, string> | undefined;
  #latest: Painting | undefined;

  beginInput(): void {
    this.#asked = this.#latest = undefined;
  }

  noteKey(): void {
    this.#beforeLastKey = undefined;
  }

  note(painting: Painting): void {
    const before = (read: (cells: Cells) => string): Map<Row, string> =>
      new Map(painting.rows.map(({ row, before }) => [row, read(before)]));
    this.#asked ??= { rows: before(withoutEcho), cursorRow: painting.from.row };
    this.#beforeLastKey ??= before(textOf);
    this.#latest = painting;
  }

  /** The row at this height of the screen, as of the last painting. */
  rowAt(y: number): Row | undefined {
    return this.#latest?.rows.filter(({ onScreen }) => onScreen)[y]?.row;
  }

  /** Undefined if this row's question is a new one. `asks` tells whether a text holds the prompt that is meant. */
  repaintOn(row: Row, asks: (text: string) => boolean): Repaint | undefined {
    const asked = this.#asked;
    const was = asked?.rows.get(row);
    if (!asked || !was || !asks(`${was} `)) return undefined;
    const now = textOf(row.read());
    if (!now.includes(QUESTION.exec(was)?.[0].trimEnd() ?? was) || this.#differsBehindMark(was, now)) return undefined;
    const showsAnswer = [...(this.#beforeLastKey ?? [])].some(
      ([other, text]) => text !== (asked.rows.get(other) ?? '') && text === textOf(other.read()),
    );
    const cursorRow = this.#latest?.to.row;
    return now === was && !showsAnswer && (cursorRow === row || cursorRow === asked.cursorRow)
      ? 'unchanged'
      : 'answered';
  }

  /** `Overwrite a?` is not answered by `Overwrite a2?`. */
  #differsBehindMark(was: string, now: string): boolean {
    const [before, after] = [was, now].map((text) => /[\p{L}\p{N}][^?]*\?/u.exec(text)?.[0]);
    return before !== undefined && after !== undefined && before !== after;
  }
}

function withoutEcho(cells: Cells): string {
  return cells.chars
    .map((char, col) => (isEchoAt(cells, col) ? ' ' : char))
    .join('')
    .trimEnd();
}
