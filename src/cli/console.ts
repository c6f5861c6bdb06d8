import { failureListLines } from '../report/failure-list.js';
import { problemLines } from '../report/failure-text.js';
import type { Palette } from '../report/palette.js';
import { printable } from '../report/printable.js';
import { resultLines, summaryLine, titleOf } from '../report/result-text.js';
import { MARKS } from '../runner/dialogue.js';
import type { Job, RunOptions } from '../runner/job.js';
import { type FileProblem, failsTheRun, type Result, type Run } from '../runner/result.js';
import { notRun } from '../runner/run-job.js';
import { paletteFor } from './colour.js';

const ERASE_LINE = '\r\x1b[K';

export interface ConsoleOptions {
  stream: NodeJS.WriteStream;
  quiet: boolean;
  /** With several scenarios at once, each one's dialogue is kept back and printed whole. */
  parallel: boolean;
}

/** What a person sees while a run goes on. Each block is one write, so parallel scenarios never interleave. */
export class Console {
  readonly palette: Palette;
  readonly #options: ConsoleOptions;
  readonly #live: boolean;
  readonly #running = new Map<Job, { since: number; dialogue: string[] }>();
  #total = 0;
  #done = 0;
  #failed = 0;
  #progressShown = false;
  #ticker: NodeJS.Timeout | undefined;

  constructor(options: ConsoleOptions) {
    this.#options = options;
    this.palette = paletteFor(options.stream.isTTY);
    this.#live = options.stream.isTTY && process.env.TERM !== 'dumb' && !process.env.CI && !options.quiet;
  }

  print(lines: readonly string[]): void {
    if (lines.length === 0) return;
    this.#options.stream.write(`${this.#progressShown ? ERASE_LINE : ''}${lines.join('\n')}\n`);
    this.#progressShown = false;
    this.#showProgress();
  }

  remark(text: string): void {
    if (!this.#options.quiet) this.print([this.palette.dim(printable(text))]);
  }

  findings(problems: readonly FileProblem[], warnings: readonly FileProblem[] = []): void {
    const { palette } = this;
    const blockOf = (label: string, list: readonly FileProblem[]): string[] =>
      list.flatMap((problem, index) => [
        ...(problem.file === list[index - 1]?.file ? [] : [`${label} ${printable(problem.file)}`]),
        ...problemLines(problem, palette, this.#columns - 2).map((line) => `  ${line}`),
      ]);
    this.print([
      ...blockOf(palette.yellow('WARN '), this.#options.quiet ? [] : warnings),
      ...blockOf(palette.red('INVALID'), problems),
    ]);
  }

  begin(total: number): void {
    this.#total = total;
    if (this.#live) this.#ticker = setInterval(() => this.#showProgress(), 250).unref();
  }

  started(job: Job): void {
    this.#running.set(job, { since: Date.now(), dialogue: [] });
    this.#showProgress();
  }

  readonly dialogue: NonNullable<RunOptions['onDialogue']> = (job, speaker, text) => {
    const { dialogue } = this.#running.get(job) ?? { dialogue: [] as string[] };
    const line =
      speaker === 'program'
        ? `${this.palette.dim(MARKS.program)} ${printable(text)}`
        : this.palette.cyan(`${MARKS[speaker]} ${printable(text)}`);
    const lines = [...(dialogue.length === 0 ? [this.palette.dim(`RUN   ${titleOfJob(job)}`)] : []), `  ${line}`];
    if (this.#options.parallel || dialogue.length === 0) dialogue.push(...lines);
    if (!this.#options.parallel) this.print(lines);
  };

  finished(job: Job | undefined, result: Result): void {
    const dialogue = (job && this.#options.parallel && this.#running.get(job)?.dialogue) || [];
    if (job) this.#running.delete(job);
    this.#done++;
    if (failsTheRun(result)) this.#failed++;
    if (!this.#options.quiet || failsTheRun(result))
      this.print([...dialogue, ...resultLines(result, this.palette, this.#columns)]);
  }

  end(run: Run): void {
    clearInterval(this.#ticker);
    this.#total = 0;
    const seed = run.seed === undefined ? [] : [`Shuffled with --seed ${run.seed}`];
    this.print([
      '',
      ...failureListLines(run, this.palette),
      ...(run.interrupted ? [this.palette.red('Interrupted.')] : []),
      ...seed,
      summaryLine(run, this.palette),
    ]);
  }

  get #columns(): number {
    return this.#options.stream.columns || Infinity;
  }

  #showProgress(): void {
    const [oldest] = this.#running;
    if (!this.#live || this.#total === 0 || !oldest) return;
    const [job, { since }] = oldest;
    const seconds = Math.floor((Date.now() - since) / 1000);
    const others = this.#running.size > 1 ? ` and ${this.#running.size - 1} more` : '';
    const line = `[${this.#done}/${this.#total}${this.#failed > 0 ? `, ${this.#failed} failed` : ''}] ${titleOfJob(job)}${seconds > 0 ? ` (${seconds} s)` : ''}${others}`;
    // With wrapping off, a long or wide title cannot spill into a row that would not be erased.
    this.#options.stream.write(`${ERASE_LINE}\x1b[?7l${this.palette.dim(line)}\x1b[?7h`);
    this.#progressShown = true;
  }
}

export function titleOfJob(job: Job): string {
  return printable(titleOf(notRun(job, undefined)));
}
