import type { Launch, OutputStream, Program, Site } from '../process/program.js';
import type { Author } from '../terminal/screen.js';
import { Transcript } from '../terminal/transcript.js';
import { now } from './clock.js';
import { Pacing } from './pacing.js';
import { Recorder } from './recorder.js';
import type { Secrets } from './secrets.js';
import { Waiter } from './waiter.js';
import { Watchdog } from './watchdog.js';

export interface SessionOptions {
  site: Site;
  launch: Launch;
  timeout: number;
  maxOutput: number;
  secrets: Secrets;
  /** Raw text doubles the memory, so it is only kept for those who will look at it. */
  keepRaw: boolean;
  record: boolean;
  signal?: AbortSignal | undefined;
  /** Each chunk as it arrives, untouched. */
  onChunk?: ((raw: string, stream: OutputStream) => void) | undefined;
  /** The `output` view as it grows. */
  onOutput?: ((text: string) => void) | undefined;
}

// If the output does not pause, the echo is decided after this long and the program's time to react.
const LONGEST_HOLD_MS = 150;

/** A running program, wired to its transcript and to the waits on it. */
export class Connection {
  readonly options: SessionOptions;
  readonly transcript: Transcript;
  readonly waiter = new Waiter();
  readonly recorder: Recorder | undefined;
  program!: Program;
  pacing!: Pacing;
  watchdog!: Watchdog;
  startedAt = now();
  /** The echo of a secret is masked whole, since an editor shows it in pieces that no search would find. */
  typingSecret = false;
  /** Whoever is typing decides when the held output is passed on. */
  holdingEcho = false;
  #bytes = 0;
  #announced = 0;
  #releasing = false;
  /** Output can come before the start is reported. */
  #early: [string, OutputStream][] | undefined = [];

  private constructor(options: SessionOptions) {
    const size = options.launch.terminal;
    this.options = options;
    this.recorder = options.record ? new Recorder(size ?? { cols: 80, rows: 24 }, () => this.elapsed) : undefined;
    this.transcript = new Transcript({
      size,
      keepRaw: options.keepRaw,
      reply: (text) => void this.pacing.write(text, this.program.probe?.reader()),
      onStream: this.recorder && ((raw, author) => this.#record(raw, author)),
    });
  }

  static async open(options: SessionOptions): Promise<Connection> {
    const connection = new Connection(options);
    const program = await options.site.launch(options.launch, {
      output: (text, stream) => connection.#receive(text, stream),
      change: () => connection.#changed(),
    });
    connection.program = program;
    connection.startedAt = now();
    connection.pacing = new Pacing(program, connection.transcript);
    connection.watchdog = new Watchdog(program, connection.pacing, connection.waiter, now() + options.timeout);
    const early = connection.#early ?? [];
    connection.#early = undefined;
    for (const chunk of early) connection.#receive(...chunk);
    options.signal?.addEventListener('abort', connection.#interrupt);
    if (options.signal?.aborted) connection.#interrupt();
    return connection;
  }

  get elapsed(): number {
    return now() - this.startedAt;
  }

  /** Passes on the output that was held for its echo. */
  release(): void {
    if (!this.transcript.held) return;
    this.transcript.release();
    this.#announce();
  }

  async close(): Promise<string[]> {
    this.options.signal?.removeEventListener('abort', this.#interrupt);
    const killed = await this.program.stop();
    this.release();
    return killed;
  }

  readonly #interrupt = (): void => {
    this.watchdog.halted = 'interrupted';
    this.waiter.wake();
  };

  #changed(): void {
    if (!this.#early && this.program.ended) this.release();
    this.waiter.wake();
  }

  #receive(raw: string, stream: OutputStream): void {
    if (this.#early) {
      this.#early.push([raw, stream]);
      return;
    }
    this.pacing.sawOutput();
    this.#bytes += Buffer.byteLength(raw);
    if (this.#bytes > this.options.maxOutput) {
      this.watchdog.halted ??= 'overflow';
      this.waiter.wake();
      return;
    }
    this.transcript.receive(raw, stream);
    this.options.onChunk?.(raw, stream);
    this.#announce();
    if (this.transcript.held && !this.holdingEcho && !this.#releasing) this.#releaseAtPause();
  }

  #announce(): void {
    const { output } = this.transcript.logs;
    if (this.options.onOutput && output.length > this.#announced) this.options.onOutput(output.from(this.#announced));
    this.#announced = output.length;
    this.waiter.wake();
  }

  #releaseAtPause(): void {
    const since = now();
    let hasHadItsTime: (() => boolean) | undefined;
    this.#releasing = true;
    const look = (): true | number => {
      const { held } = this.transcript;
      if (held && !this.holdingEcho) {
        if (now() - since >= LONGEST_HOLD_MS) hasHadItsTime ??= this.pacing.timeToReact();
        // The kernel's echo is certain to come, whatever the program does.
        const paused = held.rule.source !== 'kernel' && this.pacing.quietFor >= 1 && this.pacing.paused();
        if (!paused) {
          if (!hasHadItsTime?.()) return Math.max(1, this.pacing.nextLook);
          this.program.drain();
        }
        this.release();
      }
      this.#releasing = false;
      return true;
    };
    // Not from within the read that brought the output.
    void Promise.resolve().then(() => this.waiter.until(look, true));
  }

  #record(raw: string, author: Author): void {
    const shown = author === 'echo' && this.typingSecret ? '*'.repeat(raw.length) : raw;
    this.recorder?.add('o', this.options.launch.terminal ? shown : shown.replace(/\r?\n/g, '\r\n'));
  }
}
