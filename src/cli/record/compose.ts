import { isSimpleCommand, quoteForSh } from '../../process/posix-shell.js';
import { Secrets } from '../../session/secrets.js';
import type { Captured, Scene } from './capture.js';
import { inputsOf, type RecordedInput, type Written } from './inputs.js';

const LONGEST_TEXT = 60;
const MOST_LINES = 20;
// What is unlikely to be the same next time: times, dates, durations, sizes, versions, ids and temporary paths.
const VOLATILE =
  /\d:\d\d|\d{4}-\d\d|\d ?(m?s|sec\w*|[kmg]i?b|%)(?![a-z])|\d+\.\d+\.\d+|\b(0x)?(?=\w*\d)(?=\w*[a-f])[\da-f]{7,}\b|\b1\d{9}(\d{3})?\b|\bpid\b|[/\\]te?mp[/\\]|\{\{/i;

export interface Composed {
  scenario: Written;
  /** The environment variables that replay needs. */
  secretNames: string[];
}

/** Makes a short scenario of a recording: prompts to wait for, inputs, and the replies that look lasting. */
export function compose(execute: string | string[], captured: Captured): Composed {
  const { output, end, exit, size, busyMs } = captured;
  const inputs = inputsOf(captured);
  // `finish` sends that by itself.
  const endsInput = exit !== undefined && String(inputs.at(-1)?.written.keys) === 'Ctrl+D';
  const secretValues = [...new Set(inputs.flatMap(({ secret }) => secret ?? []))];
  const secretNames = secretValues.map((_, index) => (index === 0 ? 'PASSWORD' : `PASSWORD_${index + 1}`));
  const secrets = new Secrets();
  for (const value of secretValues) secrets.add(value);
  const isLasting = (line: string): boolean =>
    line.trim() !== '' && !VOLATILE.test(line) && secrets.mask(line) === line;
  const steps = inputs.slice(0, endsInput ? -1 : undefined).map((input, index): Written => {
    const previous = inputs[index - 1];
    const next = inputs[index + 1];
    const before = previous?.submits
      ? afterEnter(output.slice(previous.last.offset, input.first.offset))
      : output.slice(previous?.last.offset, input.first.offset);
    const prompt = !previous || previous.submits ? promptIn(before, input.first, isLasting) : undefined;
    const after = output.slice(input.last.offset, (next?.first ?? end).offset);
    const reply =
      input.submits || !next
        ? replyIn(afterEnter(after), next?.first ?? end, next !== undefined, isLasting)
        : undefined;
    return {
      'wait-for': prompt,
      ...writtenOf(input, secretNames[secretValues.indexOf(input.secret ?? '')]),
      'should-have': reply,
    };
  });
  const target = {
    execute: readable(execute),
    size: size.cols === 80 && size.rows === 24 ? undefined : size,
    timeout: busyMs > 20_000 ? Math.ceil(busyMs / 10_000) * 30 : undefined,
    expectedExitCode: exit?.signal ?? exit?.code,
    finish: exit ? undefined : 'stop',
  };
  const scenario =
    steps.length > 0
      ? { target, 'should-echo': steps }
      : { target, 'should-have': wholeOutput(output, end, isLasting) };
  return { scenario, secretNames };
}

function writtenOf({ written, submits }: RecordedInput, secretName: string | undefined): Written {
  if (secretName) return { [submits ? 'command' : 'send']: `{{env.${secretName}}}`, secret: true };
  return String(written.keys) === 'Enter' ? { keys: 'Enter' } : written;
}

/** The first line is the echo of Enter, or the question painted again with its answer. */
function afterEnter(text: string): string {
  return text.slice(text.indexOf('\n') + 1);
}

function linesOf(text: string): string[] {
  return text.split('\n').filter((line) => line.trim() !== '');
}

/** The words of a line, without the marks, spinners and hints around them. */
function essence(line: string): string {
  const words = line.replace(/^[^\p{L}\p{N}"'[({<-]+(?=.*[\p{L}\p{N}])/u, '').replace(/(?<=[?:]) +[([].*[)\]]\W*$/, '');
  const shown = /[\p{L}\p{N}]/u.test(words) ? words.trim() : words.trimStart();
  return [...shown].slice(0, LONGEST_TEXT).join('');
}

function promptIn(printed: string, scene: Scene, isLasting: (line: string) => boolean): string | undefined {
  const usable = (line: string): boolean =>
    isLasting(line) && printed.includes(line) && scene.screen.includes(line.trimEnd());
  const lines = linesOf(printed).map(essence).filter(usable);
  const atCursor = essence(scene.beforeCursor ?? '');
  if (usable(atCursor)) return atCursor;
  // A menu has its question above its choices.
  const worded = lines.filter((line) => /\p{L}{2}/u.test(line));
  return worded.findLast((line) => /[?:]$/.test(line)) ?? (scene.beforeCursor?.trim() ? worded.at(-1) : worded[0]);
}

/** The first lasting line of a reply; at the end of the run, the last. */
function replyIn(
  printed: string,
  scene: Scene,
  promptFollows: boolean,
  isLasting: (line: string) => boolean,
): string | undefined {
  const lines = linesOf(printed).map(essence);
  const prompt = promptFollows ? promptIn(printed, scene, isLasting) : undefined;
  const own = promptFollows ? lines.slice(0, prompt === undefined ? -1 : lines.indexOf(prompt)) : lines;
  const lasting = own.filter((line) => isLasting(line) && /[\p{L}\p{N}]/u.test(line) && scene.screen.includes(line));
  return promptFollows ? lasting[0] : lasting.at(-1);
}

function wholeOutput(output: string, end: Scene, isLasting: (line: string) => boolean): unknown[] {
  const lines = linesOf(output);
  if (lines.length <= MOST_LINES && lines.every(isLasting) && output.trimEnd() === end.screen.trimEnd())
    return [{ equals: output }];
  return [
    ...new Set(lines.filter((line) => isLasting(line) && end.screen.includes(line.trim())).map((line) => line.trim())),
  ].slice(-MOST_LINES);
}

/** A string where that means the same as the list. */
function readable(execute: string | string[]): string | string[] {
  if (typeof execute === 'string') return execute;
  return execute.every((word) => quoteForSh(word) === word) && isSimpleCommand(execute.join(' '))
    ? execute.join(' ')
    : execute;
}
