import type { EchoOutcome, EchoRule } from './echo-window.js';

export interface Circumstances {
  /** All of the input is text, whatever it holds, as in a bracketed paste. */
  allText: boolean;
  /** The echo of the input before. */
  last: EchoOutcome;
  /** No more of that echo can come. */
  atRest: boolean;
}

const LONGEST_REMEMBERED = 10_000;

/** The text typed since the last control key, which an editor may paint again, or may not have painted yet. */
export class EditedLine {
  #text = '';
  #inField = 0;

  /** Adds an input, and says what echo the program may give it. */
  add(input: string, { allText, last, atRest }: Circumstances): EchoRule {
    const line = this.#text;
    const control = allText ? undefined : /[\x00-\x1f\x7f]/.exec(input)?.[0];
    const enters = control === '\r' || control === '\n';
    const overdue = atRest ? 0 : Math.min(last.missing, line.length);
    // A line that was never shown is not painted again, and a reply may well equal it.
    const earlier = !control || overdue > 0 || (enters && last.found) ? line : '';
    // The keys before may have answered another question.
    const mayBeginField = input !== control && (input.length > 1 || !last.found);
    const inField = mayBeginField ? 0 : Math.min(this.#inField, earlier.length);
    this.#text = control ? '' : (line + input).slice(-LONGEST_REMEMBERED);
    this.#inField = inField + input.length;
    return { input, source: 'program', dropPrompt: enters && input === control, earlier, overdue, inField };
  }
}
