/**
 * How sure it is that a program has finished with the keys before.
 * - `at rest`: it was seen reading, and nothing but input could make it print.
 * - `reading`: it was seen reading, but has a timer or another thread.
 * - `unseen`: it only seemed to be waiting.
 */
export type Readiness = 'at rest' | 'reading' | 'unseen';

const TOKEN =
  /\x1b\[200~[\s\S]*?(?:\x1b\[201~|$)|\x1b\[M[\s\S]{3}|\x1b\[[0-?]*[ -/]*[@-~]|\x1bO?[\s\S]?|[\x00-\x1f\x7f]|[^\x00-\x1f\x7f]+/g;
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';
const LONGEST_REMEMBERED = 2 ** 20;

/** The text of the line that is being typed, and how much of it has come back. Blanks are left out, as they do not show. */
export class TypedLine {
  /** With a line end wherever a bracketed paste had one. */
  text = '';
  /** How much of `text` has been seen on the screen, or is not going to be. */
  settled = 0;
  /** Some of it has been seen. */
  isShown = false;
  /** Its Enter has been sent. */
  isEntered = false;
  /** It was sent behind another line, so its prompt had not been printed yet. */
  isTypedAhead = false;
  /** Its Enter was sent with no sign of the text. If that shows now, it is either a late echo or a leaked password. */
  isInDoubt = false;
  readiness: Readiness = 'at rest';
  /** What the last write ended in. */
  lastKey: 'text' | 'enter' | 'other' = 'enter';
  /** What was sent behind its Enter in the same write. All but the last have an Enter too. */
  #later: string[] = [];

  /** The text whose echo may still come. */
  get owed(): string {
    return this.text.slice(this.settled).trim();
  }

  /** Takes in one write to the terminal, and gives whether it holds an Enter. `hadEffect` is about the keys before. */
  add(bytes: string, readiness: Readiness, hadEffect: boolean): boolean {
    if (this.isEntered) this.abandon();
    const later = this.#linesOf(bytes);
    const first = later.shift() ?? '';
    const isEnteredUnseen = later.length > 0 && first === '' && !this.isShown;
    this.isInDoubt = isEnteredUnseen && readiness === 'unseen' && !hadEffect;
    // What a program has read and not shown, it never will: that was a command key, or a password.
    if (readiness === 'at rest' || (isEnteredUnseen && !this.isInDoubt)) this.settled = this.text.length;
    if (this.text.length > LONGEST_REMEMBERED) [this.text, this.settled] = ['', 0];
    this.isTypedAhead &&= this.owed !== '';
    this.text += first;
    this.readiness = readiness;
    this.isEntered = later.length > 0;
    this.#later = later;
    return this.isEntered;
  }

  /** The text up to here has been seen on the screen. */
  show(end = this.text.length): void {
    this.settled = Math.max(this.settled, end);
    this.isShown = true;
    this.isTypedAhead = false;
  }

  /** Goes on to the line behind this one's Enter. */
  advance(): void {
    this.text = this.#later.shift() ?? '';
    this.settled = 0;
    this.isShown = this.isInDoubt = false;
    this.isEntered = this.#later.length > 0;
    this.isTypedAhead = this.text !== '' || this.isEntered;
  }

  /** No more echo is coming, of this line or of those behind it. */
  forgive(): void {
    this.settled = this.text.length;
    this.isTypedAhead = false;
    this.#later = this.#later.length > 0 ? [''] : [];
  }

  abandon(): void {
    this.#later = [];
    this.advance();
  }

  #linesOf(bytes: string): string[] {
    const lines: string[] = [];
    let line = '';
    for (const token of bytes.match(TOKEN) ?? []) {
      const pasted = token.startsWith(PASTE_START) ? token.slice(PASTE_START.length).replace(PASTE_END, '') : undefined;
      const isText = pasted !== undefined || (token >= ' ' && token !== '\x7f');
      const erases = token === '\x7f' || token === '\b';
      this.lastKey = isText || erases ? 'text' : 'other';
      if (isText) line += (pasted ?? token).replaceAll('\r', '\n').replace(/[^\S\n]/g, '');
      else if (erases) line = line.replace(/.$/su, '');
      // A Windows console shows its end-of-input, which is Ctrl+Z and Enter.
      else if (token === '\x1a' && bytes.endsWith('\r')) line += '^Z';
      else if (token === '\r' || token === '\n') {
        lines.push(line);
        line = '';
        this.lastKey = 'enter';
      }
    }
    lines.push(line);
    return lines;
  }
}
