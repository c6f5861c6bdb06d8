import { isSimpleCommand, quoteForSh } from '../../process/posix-shell.js';
import { Secrets } from '../../session/secrets.js';
import type { Captured, Scene } from './capture.js';
import { expectationsOf, linesOf } from './expectations.js';
import { inputsOf, type RecordedInput, type Written } from './inputs.js';

const MOST_LINES = 20;
const SHORTEST_SECRET = 4;
const VARIABLE_START = /\{\{(?=\s*(env\.|tmp|dir|braces))/g;
// What is unlikely to be the same next time: times, dates, durations, sizes, ids and temporary paths.
const VOLATILE =
  /\d:\d\d|\d{4}-\d\d|\d ?(m?s|sec\w*|[kmg]i?b|%)(?![a-z])|\b(0x)?(?=\w*\d)(?=\w*[a-f])[\da-f]{7,}\b|\b1\d{9}(\d{3})?\b|\bpid\b|[/\\]te?mp[/\\]|\{\{/i;

export interface Composed {
  scenario: Written;
  /** The environment variables that replay needs. */
  secretNames: string[];
  checksOutput: boolean;
}

/** Makes a short scenario of a recording: prompts to wait for, inputs, and the replies that look lasting. */
export function compose(execute: string | string[], captured: Captured): Composed {
  const { output, end, exit, size, busyMs } = captured;
  const inputs = inputsOf(captured);
  // `finish` sends that by itself.
  const endsInput = exit !== undefined && String(inputs.at(-1)?.written.keys) === 'Ctrl+D';
  const secretValues = [...new Set(inputs.flatMap(({ secret }) => secret ?? []))];
  const secretNames = secretValues.map((_, index) => (index === 0 ? 'PASSWORD' : `PASSWORD_${index + 1}`));
  const secrets = new Secrets(secretValues);
  const isLasting = (line: string): boolean =>
    line.trim() !== '' && !VOLATILE.test(line) && secrets.mask(line) === line;
  const expectations = expectationsOf(inputs, captured, isLasting);
  const steps = inputs.slice(0, endsInput ? -1 : undefined).map((input, index): Written => {
    const { prompt, reply } = expectations[index] ?? {};
    return {
      'wait-for': prompt,
      ...writtenOf(input, secretValues, secretNames),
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
  const vars = JSON.stringify(steps).includes('{{braces}}') ? { braces: '{{' } : undefined;
  const whole = steps.length > 0 ? [] : wholeOutput(output, end, isLasting);
  const scenario = {
    target,
    vars,
    'should-echo': steps.length > 0 ? steps : undefined,
    'should-have': whole.length > 0 ? whole : undefined,
  };
  return { scenario, secretNames, checksOutput: whole.length > 0 || steps.some((step) => step['should-have']) };
}

function writtenOf({ written, secret }: RecordedInput, secretValues: string[], secretNames: string[]): Written {
  const [kind = '', value] = Object.entries(written)[0] ?? [];
  if (typeof value !== 'string') return String(value) === 'Enter' ? { keys: 'Enter' } : written;
  const variableFor = (password: string): string => `{{env.${secretNames[secretValues.indexOf(password)]}}}`;
  if (secret !== undefined) return { [kind]: variableFor(secret), secret: true };
  const literal = value.replace(VARIABLE_START, '{{braces}}');
  // A password may be typed again where it shows.
  const text = secretValues
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .reduce((result, password) => result.replaceAll(password, variableFor(password)), literal);
  return { [kind]: text, secret: text === literal ? undefined : true };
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
