import { unicodeEscape } from '../match/describe.js';

// What a terminal or a program can put in the middle of a value: escapes, line ends, padding and box borders.
const FILLER = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*|[ -/]*[0-~])|\\n|[\s\x00-\x1f\x7f\u2500-\u257f]/g;
// A piece this long gives away too much, wherever it was cut.
const TELLING_LENGTH = 12;
const SHORTEST_EDGE = 3;

/** Replaces secret values by as many stars, so that screens and recordings keep their shape. */
export class Secrets {
  readonly #values = new Set<string>();
  readonly #pieces = new Set<string>();
  readonly #bare = new Set<string>();

  constructor(secrets: Iterable<string> = []) {
    for (const secret of secrets) this.add(secret);
  }

  get any(): boolean {
    return this.#values.size > 0;
  }

  add(secret: string): void {
    const value = secret.trim();
    if (value === '') return;
    const json = JSON.stringify(value).slice(1, -1);
    const asciiJson = json.replace(/[^\x00-\x7f]/g, unicodeEscape);
    for (const spelling of [value, json, asciiJson, value.replaceAll("'", "''"), value.replaceAll("'", "'\\''")]) {
      const bare = spelling.replace(FILLER, '');
      this.#values.add(spelling);
      if (bare) this.#bare.add(bare);
      for (let start = 0; start + TELLING_LENGTH <= bare.length; start++)
        this.#pieces.add(bare.slice(start, start + TELLING_LENGTH));
    }
  }

  mask(text: string): string {
    if (!this.any) return text;
    const characters = text.split('');
    for (const value of this.#values) {
      for (const start of occurrences(text, value)) characters.fill('*', start, start + value.length);
    }
    const { bare, offsets } = withoutFiller(text);
    const hide = (start: number, length: number): void => {
      for (const offset of offsets.slice(start, start + length)) characters[offset] = '*';
    };
    for (const value of this.#bare) {
      for (const start of occurrences(bare, value)) hide(start, value.length);
      hideCutEnds(bare, value, hide);
    }
    for (let start = 0; this.#pieces.size > 0 && start < bare.length; start++) {
      if (this.#pieces.has(bare.slice(start, start + TELLING_LENGTH))) hide(start, TELLING_LENGTH);
    }
    return characters.join('');
  }

  /** Masks a text that is kept in pieces, such as chunks or rows, and cuts it the same way again. */
  maskPieces(pieces: readonly string[]): string[] {
    const masked = this.mask(pieces.join(''));
    let end = 0;
    return pieces.map(({ length }) => {
      end += length;
      return masked.slice(end - length, end);
    });
  }
}

function* occurrences(text: string, value: string): Generator<number> {
  for (let start = text.indexOf(value); start >= 0; start = text.indexOf(value, start + 1)) yield start;
}

/** A value can be cut by the top of the screen, the end of the output, or an ellipsis. */
function hideCutEnds(text: string, value: string, hide: (start: number, length: number) => void): void {
  const ends = [text.length, ...occurrences(text, '…')];
  for (let length = SHORTEST_EDGE; length < Math.min(value.length, TELLING_LENGTH); length++) {
    if (text.startsWith(value.slice(-length))) hide(0, length);
    for (const end of ends) if (text.endsWith(value.slice(0, length), end)) hide(end - length, length);
  }
}

function withoutFiller(text: string): { bare: string; offsets: number[] } {
  const offsets: number[] = [];
  let position = 0;
  for (const filler of text.matchAll(FILLER)) {
    while (position < filler.index) offsets.push(position++);
    position += filler[0].length;
  }
  while (position < text.length) offsets.push(position++);
  return { bare: text.replace(FILLER, ''), offsets };
}
