import { isSimpleCommand, quoteForSh } from '../../process/posix-shell.js';
import { Secrets } from '../../session/secrets.js';
import type { Captured, Scene } from './capture.js';
import { expectationsOf, linesOf } from './expectations.js';
import { inputsOf, type RecordedInput, type Written } from './inputs.js';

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
  const expectations = expectationsOf(inputs, captured, isLasting);
  const steps = inputs.slice(0, endsInput ? -1 : undefined).map((input, index): Written => {
    const { prompt, reply } = expectations[index] ?? {};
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
