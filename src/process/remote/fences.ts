import { FENCE } from './scripts.js';

/** Splits one stream of a client into its own messages and the program's output, and finds the exit status. */
export class Fences {
  started = false;
  status: number | undefined;
  /** What the client said before the start and after the exit. */
  noise = '';
  readonly #tag: string;
  readonly #keepAfterExit: boolean;
  #held = '';

  constructor(tag: string, keepAfterExit: boolean) {
    this.#tag = tag;
    this.#keepAfterExit = keepAfterExit;
  }

  /** The program's part of this chunk. What may be the beginning of a fence is held for the next. */
  push(chunk: string): string {
    let rest = this.#held + chunk;
    let output = '';
    const pass = (text: string): void => {
      if (this.started && (this.status === undefined || this.#keepAfterExit)) output += text;
      else this.noise = (this.noise + text).slice(-4000);
      rest = rest.slice(text.length);
    };
    for (let at = rest.indexOf(FENCE); at >= 0; at = rest.indexOf(FENCE)) {
      pass(rest.slice(0, at));
      // ConPTY breaks a line that is too long for the screen wherever it must.
      const [whole, inside = '', closed] = new RegExp(`^${FENCE}([\\w\\r\\n]{0,20})(${FENCE})?`).exec(rest) ?? [];
      const label = inside.replace(/\s/g, '');
      if (!closed && whole === rest && (this.#tag.startsWith(label) || label.startsWith(this.#tag))) break;
      if (!closed || !label.startsWith(this.#tag)) pass(FENCE);
      else {
        if (label === this.#tag) this.started = true;
        else this.status = Number(label.slice(this.#tag.length));
        rest = rest.slice(whole?.length);
      }
    }
    if (!rest.startsWith(FENCE)) pass(rest);
    this.#held = rest;
    return output;
  }
}
