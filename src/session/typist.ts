import type { Reader } from '../process/program.js';
import type { Action, Mouse } from '../scenario/model.js';
import type { EchoRule } from '../terminal/echo-window.js';
import { encodeKey, encodeMouse, encodePaste, raisesSignal } from '../terminal/encode.js';
import type { Screen } from '../terminal/screen.js';
import { SEND_ANYWAY_AFTER_MS } from './blind-wait.js';
import type { Connection } from './connection.js';
import type { Delivery } from './delivery.js';
import { EditedLine } from './edited-line.js';
import type { Attempt } from './watchdog.js';

/** What an input needs from whoever sends it. */
export interface Turn {
  /** Waits until the next part of the input may go. `hurry` is for what needs no reader. */
  next(hurry?: boolean, also?: () => boolean): Promise<void>;
  /** Waits for anything else. False if the program ended first. */
  wait(attempt: Attempt): Promise<boolean>;
  /** Marks that the reply to this input only starts now. */
  mark(): void;
  refuse(reason: string): never;
}

// Below the shortest limit of any platform, so that the terminal need not be asked.
const ALWAYS_FITS = 1023;
// Enter, and the keys that send or discard the line.
const LINE_ENDERS = '\r\n\x03\x04\x15';
const PROMPT_ECHO_MS = 0.3;
const KERNEL_ECHO_MS = 1000;
const SUGGESTION_MS = 100;
const EDITING_KEY = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]/;
const ECHOED_PIECE = /.{1,1000}(?:$|(?<=[\r\n]))|.{1,1000}/gsu;

/** Types one input on a terminal, and tells the transcript what echo to expect. */
export class Typist {
  /** The bytes typed since the last line end. */
  unfinishedLine = 0;
  readonly #connection: Connection;
  readonly #screen: Screen;
  readonly #line = new EditedLine();

  constructor(connection: Connection, screen: Screen) {
    this.#connection = connection;
    this.#screen = screen;
  }

  /** The kernel echoes from a worker thread. If the next input came first, the echo would be taken for its reply. */
  get awaitsKernelEcho(): boolean {
    const { transcript, pacing } = this.#connection;
    const rule = transcript.awaitedEcho;
    // With editing keys in it, the echo is not the input.
    return rule?.source === 'kernel' && !EDITING_KEY.test(rule.input) && (pacing.delivery?.age ?? 0) < KERNEL_ECHO_MS;
  }

  async type(action: Exclude<Action, { kind: 'signal' | 'resize' }>, turn: Turn): Promise<void> {
    switch (action.kind) {
      case 'command': {
        const lines = action.text.split(/\r\n?|\n/);
        for (const line of lines) await this.#enterLine(line, turn, lines.length === 1);
        return;
      }
      case 'send':
        await turn.next(raisesSignal(action.text));
        return this.#sendText(action.text, action.text, turn);
      case 'paste': {
        await turn.next();
        const { bytes, typed } = encodePaste(action.text, this.#screen.modes());
        return this.#sendText(bytes, typed, turn);
      }
      case 'keys':
        for (const key of action.keys) {
          const encode = (): string => encodeKey(key, () => this.#screen.modes());
          await turn.next(key.ctrl && raisesSignal(encode()));
          // Only now, since the program may have changed its modes during the wait.
          const bytes = encode();
          await this.#sendText(bytes, bytes, turn);
        }
        return;
      case 'mouse':
        return this.#point(action.mouse, turn);
    }
  }

  /** Why the mouse cannot be used yet, if it cannot. */
  mouseObstacle({ on }: Mouse): string | undefined {
    if (this.#screen.modes().mouse === 'none') return 'the program has not turned mouse reporting on';
    return this.#cellOf(on) ? undefined : `${JSON.stringify(on)} is not on the screen`;
  }

  write(bytes: string, rule: EchoRule | undefined): Delivery {
    const { transcript, pacing, recorder, typingSecret } = this.#connection;
    transcript.expectEcho(rule);
    transcript.markKey();
    recorder?.add('i', typingSecret ? '*'.repeat(bytes.length) : bytes);
    let lineStart = bytes.length;
    while (lineStart > 0 && !LINE_ENDERS.includes(bytes.charAt(lineStart - 1))) lineStart--;
    this.unfinishedLine = (lineStart === 0 ? this.unfinishedLine : 0) + Buffer.byteLength(bytes.slice(lineStart));
    // A key that raises a signal is never read, so there is nothing to see the program take.
    return pacing.write(bytes, raisesSignal(bytes) ? undefined : pacing.reader);
  }

  /** Text and Enter in one read look like a paste, and only apart can an editor's echo be told from the reply. */
  async #enterLine(text: string, turn: Turn, onlyLine: boolean): Promise<void> {
    const connection = this.#connection;
    const { transcript } = connection;
    await turn.next();
    let atRest: boolean | undefined;
    if (text !== '') {
      this.#checkLength(text, turn);
      connection.holdingEcho = true;
      try {
        const rule: EchoRule = { ...this.#ruleFor(text, true), dropPrompt: true };
        const delivery = this.write(text, rule);
        const alive = await turn.wait(() => {
          const outlook = this.#outlookAfter(delivery, rule);
          atRest = outlook === 'at rest';
          return outlook !== undefined || connection.pacing.nextLook;
        });
        connection.release();
        if (!alive) return;
      } finally {
        connection.holdingEcho = false;
      }
      const { found, repainted } = transcript.lastEcho;
      // All that an editor painted while the line was typed is editing, not the reply.
      if (found && repainted && onlyLine) turn.mark();
    }
    this.write('\r', this.#ruleFor('\r', false, atRest));
  }

  #ruleFor(typed: string, allText: boolean, atRest = isAtRest(this.#connection.pacing.reader)): EchoRule {
    this.#connection.release();
    return this.#line.add(typed, { allText, last: this.#connection.transcript.lastEcho, atRest });
  }

  /** Undefined until Enter may follow the text. */
  #outlookAfter(delivery: Delivery, rule: EchoRule): 'at rest' | 'may still echo' | undefined {
    const { program, pacing, transcript } = this.#connection;
    const isEchoed = (): boolean => transcript.held?.hasExactEcho ?? false;
    program.drain(isEchoed);
    const echoed = isEchoed();
    // An echo usually takes less time than a look at the program does.
    if (!echoed && delivery.age < PROMPT_ECHO_MS) return undefined;
    const { before } = delivery;
    const reader = before && program.probe?.reader();
    const untouched = reader !== undefined && !delivery.isNewRead(reader);
    // Echoed, though the program has read nothing: the kernel did that, and holds the line until it ends.
    const mode = (untouched && !echoed) || !before ? delivery.lateMode : undefined;
    if ((untouched && echoed) || mode?.canonical) {
      const echoIsDue = mode?.echo && !echoed;
      if (echoIsDue && delivery.age < KERNEL_ECHO_MS) return undefined;
      if (echoed) rule.source = 'kernel';
      pacing.reader = reader;
      return echoIsDue ? 'may still echo' : 'at rest';
    }
    const ready = pacing.ready();
    const seen = pacing.reader;
    // An editor may work out a suggestion in another thread, and painted after Enter it would count as the reply.
    if (ready && seen && !seen.alone && !seen.relays && delivery.age < SUGGESTION_MS && !pacing.paused())
      return undefined;
    if (ready) return isAtRest(seen) ? 'at rest' : 'may still echo';
    if (delivery.age >= SEND_ANYWAY_AFTER_MS && !program.backlog && pacing.paused()) return 'may still echo';
    return undefined;
  }

  async #sendText(bytes: string, typed: string, turn: Turn): Promise<void> {
    this.#checkLength(bytes, turn);
    // Only for text does it matter who echoes: the kernel's `^C` and `^[[A` are unmistakable.
    const mode = /^[^\x00-\x1f\x7f]|[\r\n]./s.test(typed) ? this.#connection.program.lineMode() : undefined;
    const rule = this.#ruleFor(typed, bytes !== typed);
    if (mode?.echo) await this.#sendEchoed(bytes, turn);
    else this.write(bytes, mode?.canonical ? undefined : rule);
  }

  /** The kernel drops echo that it has no room for, and what is left of it could not be recognised. */
  async #sendEchoed(bytes: string, turn: Turn): Promise<void> {
    const { transcript } = this.#connection;
    for (const [index, piece] of (bytes.match(ECHOED_PIECE) ?? []).entries()) {
      if (index > 0)
        await turn.next(false, () => transcript.lastEcho.found || this.#connection.pacing.quietFor >= KERNEL_ECHO_MS);
      this.write(piece, { input: piece, source: 'kernel', dropPrompt: false });
    }
  }

  #checkLength(text: string, turn: Turn): void {
    if (this.unfinishedLine + text.length * 3 <= ALWAYS_FITS) return;
    const lengths = text
      .split(/[\r\n]/)
      .map((line, index) => Buffer.byteLength(line) + (index === 0 ? this.unfinishedLine : 0));
    const longest = lengths.reduce((most, length) => Math.max(most, length));
    const mode = longest > ALWAYS_FITS ? this.#connection.program.lineMode() : undefined;
    if (!mode?.canonical || longest <= mode.longestLine) return;
    turn.refuse(
      `the line has ${longest} bytes, and a terminal in line mode cuts it at ${mode.longestLine}; use a file, or "terminal": false`,
    );
  }

  async #point(mouse: Mouse, turn: Turn): Promise<void> {
    await turn.next(false, () => !this.mouseObstacle(mouse));
    const cell = this.#cellOf(mouse.on) ?? { row: 1, col: 1 };
    const reports = encodeMouse(mouse.action, cell, this.#screen.modes());
    if (!reports) turn.refuse('the mouse encoding that the program chose does not reach past row or column 95');
    for (const [index, report] of Array<string[]>(mouse.times).fill(reports).flat().entries()) {
      // The press alone may be all that the program was waiting for.
      if (index > 0 && !(await turn.wait(() => this.#connection.pacing.ready() || this.#connection.pacing.nextLook)))
        return;
      if (this.#screen.modes().mouse !== 'none')
        this.write(report, { input: report, source: 'program', dropPrompt: false });
    }
  }

  #cellOf(on: Mouse['on']): { row: number; col: number } | undefined {
    const { size } = this.#screen;
    if (typeof on !== 'string') return on.row <= size.rows && on.col <= size.cols ? on : undefined;
    const frame = this.#screen.frame();
    const position = frame.positionAt(frame.text.indexOf(on));
    return position && { row: position.row + 1, col: position.col + 1 };
  }
}

/** Whether nothing but more input can make this reader print, so that no echo is on its way. */
function isAtRest(reader: Reader | undefined): boolean {
  return reader !== undefined && !reader.relays && reader.wakesIn === Infinity && reader.alone;
}
