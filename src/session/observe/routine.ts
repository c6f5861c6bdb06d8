// How many lines it takes to believe that the next will go the same way.
const LINES_TO_LEARN = 3;
const LONGEST_PROMPT = 400;

/**
 * Learns whether a program is ready as soon as it shows its usual prompt, as a REPL is. That is so once several lines in
 * a row were typed at the same prompt, were echoed, and had no output come late behind that prompt or that echo.
 */
export class Routine {
  /** The text of a line has been typed, and its Enter is still to come. */
  isLineOpen = false;
  /** The stream since its last line end, escapes included. */
  #lastLine = '';
  #prompt = '';
  #lines = 0;
  #linesWithTimer = 0;
  #hasTimer = false;

  get isMidLine(): boolean {
    return this.#lastLine !== '';
  }

  get showsPrompt(): boolean {
    return this.#lines >= LINES_TO_LEARN && shapeOf(this.#lastLine) === this.#prompt;
  }

  /** A line is open at the usual prompt. */
  get isTypingLine(): boolean {
    return this.#lines >= LINES_TO_LEARN && this.isLineOpen;
  }

  /** It has had a timer about to fire at each of those lines, and that never printed anything. */
  get hasSilentTimer(): boolean {
    return Math.min(this.#lines, this.#linesWithTimer) >= LINES_TO_LEARN;
  }

  noteOutput(raw: string): void {
    const start = raw.lastIndexOf('\n') + 1;
    this.#lastLine = (start > 0 ? raw.slice(start) : this.#lastLine + raw).slice(-LONGEST_PROMPT);
  }

  noteNearTimer(): void {
    this.#hasTimer = true;
  }

  /** Call just before the text of a line is typed. */
  beginLine(): void {
    const prompt = shapeOf(this.#lastLine);
    if (prompt === '' || prompt !== this.#prompt) this.forget();
    this.#prompt = prompt;
    this.#linesWithTimer = this.#hasTimer ? this.#linesWithTimer + 1 : 0;
    this.#hasTimer = false;
    this.isLineOpen = true;
  }

  /** Call just before its Enter. */
  endLine(wasEchoed: boolean): void {
    this.#lines = wasEchoed ? this.#lines + 1 : 0;
    this.isLineOpen = false;
  }

  forget(): void {
    this.#lines = 0;
  }
}

/** A prompt may count its lines, as in `In [7]:`. */
export function shapeOf(prompt: string): string {
  return prompt.replace(/\d+/g, '0');
}
