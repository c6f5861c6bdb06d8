import { type EchoOutcome, type EchoRule, EchoWindow } from './echo-window.js';
import { EditedLine } from './edited-line.js';
import type { Frame } from './frame.js';
import { PlainText } from './plain-text.js';
import { type Author, Screen, type Size } from './screen.js';
import { TextLog } from './text-log.js';

const LOG_NAMES = ['output', 'raw', 'stdout', 'stderr', 'raw-stdout', 'raw-stderr'] as const;
export type LogName = (typeof LOG_NAMES)[number];
/** A moment, as an offset into each text. */
export type Mark = Record<LogName, number>;

export type EchoSource = 'kernel' | 'nobody' | 'unknown';

export interface TranscriptOptions {
  /** Undefined on pipes, which have no screen. */
  size: Size | undefined;
  keepRaw: boolean;
  /** Sends the terminal's answer to a query. */
  reply(text: string): void;
  /** Sees the stream in order, once it is known who is behind each part. */
  onStream?: ((raw: string) => void) | undefined;
  onOutput?: ((text: string) => void) | undefined;
}

// Beyond this the output is no echo, whatever else it is.
const MOST_HELD = 256 * 1024;
const PROMPT_MEMORY = 4096;

/** Everything that a program has printed, in each of the views that a match can look at. */
export class Transcript {
  readonly logs = Object.fromEntries(LOG_NAMES.map((name) => [name, new TextLog()])) as Record<LogName, TextLog>;
  readonly screen: Screen | undefined;
  /** The start of the last step's input. */
  sinceFirstKey: Mark = this.mark();
  /** The start of the reply to that input. */
  sinceStep: Mark = this.mark();
  /** The start of the reply to the last key of any input, answers included. */
  sinceKey: Mark = this.mark();
  /** How the last echo that was looked for turned out. */
  lastEcho: EchoOutcome = { found: false, repainted: false, missing: 0 };
  readonly #options: TranscriptOptions;
  readonly #converters = { stdout: new PlainText(), stderr: new PlainText() };
  #window: EchoWindow | undefined;
  inputIsSecret = false;
  #isStep = false;
  #before: EchoOutcome | undefined;
  #typingCommand = false;
  #announced = 0;
  #keptFrame: Frame | undefined;
  readonly #line = new EditedLine();

  constructor(options: TranscriptOptions) {
    this.#options = options;
    this.screen = options.size && new Screen(options.size, options.reply);
  }

  /** Output that is waiting to be told from echo. */
  get held(): EchoWindow | undefined {
    return this.#window?.raw ? this.#window : undefined;
  }

  get holdsOutput(): boolean {
    return this.held !== undefined && !this.#typingCommand;
  }

  get isEchoed(): boolean {
    return this.held?.hasExactEcho ?? this.lastEcho.found;
  }

  get awaitsKernelEcho(): boolean {
    const rule = this.#window?.rule;
    return rule?.source === 'kernel' && !/[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]/.test(rule.input);
  }

  frame(): Frame | undefined {
    return this.#keptFrame ?? this.screen?.frame();
  }

  keepFrame(): void {
    this.#keptFrame = this.screen?.frame();
  }

  resize(size: Size): void {
    this.screen?.resize(size);
  }

  beginInput({ isStep, secret }: { isStep: boolean; secret: boolean }): void {
    this.#before = this.lastEcho;
    this.expectEcho(undefined);
    this.inputIsSecret = secret;
    this.#isStep = isStep;
    this.markInput(isStep);
  }

  beginReply(): void {
    if (this.lastEcho.found && this.lastEcho.repainted) this.markReply(this.#isStep);
  }

  learnEchoSource(source: EchoSource): void {
    if (this.#window && source === 'kernel' && this.isEchoed) this.#window.rule.source = 'kernel';
    if (source === 'nobody') this.lastEcho = { found: false, repainted: false, missing: 0 };
  }

  noteKeys(
    bytes: string,
    { echo, atRest, ofCommand }: { echo: EchoSource; atRest: boolean; ofCommand: boolean },
  ): void {
    this.sortHeld();
    const pasted = /^\x1b\[200~(.*)\x1b\[201~$/s.exec(bytes)?.[1];
    const last = this.#before ?? this.lastEcho;
    const rule = this.#line.add(pasted ?? bytes, { allText: ofCommand || pasted !== undefined, last, atRest });
    this.#before = undefined;
    rule.dropPrompt ||= ofCommand;
    const kernel: EchoRule = { input: bytes, source: 'kernel', dropPrompt: false };
    this.expectEcho(echo === 'kernel' ? kernel : echo === 'nobody' ? undefined : rule);
    this.#typingCommand = ofCommand && !bytes.includes('\x04');
    this.markKey();
  }

  /** Whether the output since the last key began by painting over something. */
  get beganWithRepaint(): boolean {
    return this.#converters.stdout.firstTextRepaints === true;
  }

  mark(): Mark {
    const { output, raw, stdout, stderr, 'raw-stdout': rawStdout, 'raw-stderr': rawStderr } = this.logs;
    return {
      output: output.length,
      raw: raw.length,
      stdout: stdout.length,
      stderr: stderr.length,
      'raw-stdout': rawStdout.length,
      'raw-stderr': rawStderr.length,
    };
  }

  markInput(isStep: boolean): void {
    if (isStep) this.sinceFirstKey = this.mark();
    this.markReply(isStep);
  }

  markReply(isStep: boolean): void {
    this.markKey();
    this.screen?.markInput();
    if (isStep) this.sinceStep = this.mark();
  }

  markKey(): void {
    this.sinceKey = this.mark();
  }

  receive(raw: string, stream: 'stdout' | 'stderr'): void {
    const converter = this.#converters[stream];
    if (this.#options.keepRaw) this.logs.raw.append(raw);
    if (this.#window) {
      this.#window.add(raw, converter);
      if (
        converter.sawQuery ||
        this.#window.raw.length > MOST_HELD + this.#window.rule.input.length ||
        this.#window.decided
      )
        this.sortHeld();
    } else {
      const text = converter.push(raw);
      this.logs.output.append(text);
      this.#show(raw, 'program');
      if (!this.screen) this.logs[stream].append(text);
      if (!this.screen && this.#options.keepRaw) this.logs[`raw-${stream}`].append(raw);
    }
    if (converter.sawQuery) {
      converter.sawQuery = false;
      this.screen?.catchUp();
    }
    this.#announce();
  }

  /** Holds what comes next until the echo of this input is found, or until `release`. */
  expectEcho(rule: EchoRule | undefined): void {
    const { stdout } = this.#converters;
    this.sortHeld();
    stdout.firstTextRepaints = undefined;
    const text = (): string => this.logs.output.tail(PROMPT_MEMORY);
    this.#window = rule && new EchoWindow(rule, { column: stdout.column, width: this.screen?.size.cols ?? 0, text });
    this.lastEcho = { found: false, repainted: false, missing: this.#window?.missing ?? 0 };
  }

  /** Decides what is echo in the held output, and passes the rest on. */
  sortHeld(): void {
    const window = this.held;
    if (!window) return;
    const { stream, text, found, repainted, missing, sequel } = window.sort();
    const { stdout } = this.#converters;
    this.#window = sequel;
    if (sequel) stdout.firstTextRepaints = undefined;
    this.lastEcho = { found, repainted: repainted || stdout.moved, missing };

    for (const part of stream) this.#show(part.raw, part.author);
    for (const part of text) {
      if (!part.echo) this.logs.output.append(part.text);
      else if (part.text.endsWith('\n')) this.#endPromptLine();
    }
    this.#announce();
  }

  #announce(): void {
    const { output } = this.logs;
    if (output.length > this.#announced) this.#options.onOutput?.(output.from(this.#announced));
    this.#announced = output.length;
  }

  /** The echo of Enter ends the prompt's line, but is no part of the reply. */
  #endPromptLine(): void {
    const { output } = this.logs;
    if (output.atLineStart) return;
    for (const mark of [this.sinceFirstKey, this.sinceStep, this.sinceKey])
      if (mark.output === output.length) mark.output++;
    output.append('\n');
  }

  #show(raw: string, author: Author): void {
    this.screen?.write(raw, author);
    this.#options.onStream?.(author === 'echo' && this.inputIsSecret ? '*'.repeat(raw.length) : raw);
  }
}
