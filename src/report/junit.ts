import type { FileProblem, Result, Run } from '../runner/result.js';
import { failureLines, failuresLines, headlineOf, problemLines } from './failure-text.js';
import { escapeMarkup } from './printable.js';
import { nameOf, remarksOn } from './result-text.js';

type Attributes = Record<string, string | number>;
interface Case {
  file: string;
  outcome: 'failure' | 'error' | 'skipped' | undefined;
  durationMs: number;
  xml: string;
}

/** One suite for each file. A broken file is a case with an error, so that no dashboard shows it as green. */
export function junitReport(run: Run): string {
  const cases = [...run.problems.map(problemCase), ...run.results.map(resultCase)];
  const byFile = new Map<string, Case[]>();
  for (const item of cases) byFile.get(item.file)?.push(item) ?? byFile.set(item.file, [item]);
  const suites = [...byFile].map(([name, members]) =>
    element(
      'testsuite',
      { name, ...totalsOf(members), timestamp: run.startedAt.slice(0, 19) },
      members.map(({ xml }) => xml),
    ),
  );
  const root = element('testsuites', { name: 'shellandtest', ...totalsOf(cases), time: run.durationMs / 1000 }, suites);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}

function totalsOf(cases: Case[]): Attributes {
  const count = (outcome: Case['outcome']): number => cases.filter((item) => item.outcome === outcome).length;
  const time = cases.reduce((sum, { durationMs }) => sum + durationMs, 0) / 1000;
  return { tests: cases.length, failures: count('failure'), errors: count('error'), skipped: count('skipped'), time };
}

function problemCase(problem: FileProblem): Case {
  const { file, message, location } = problem;
  const error = textElement('error', { message, type: 'invalid' }, problemLines(problem));
  const name = location ? `invalid at ${location.line}:${location.column}` : 'invalid';
  return {
    file,
    outcome: 'error',
    durationMs: 0,
    xml: element('testcase', { name, classname: file, file, time: 0 }, [error]),
  };
}

function resultCase(result: Result): Case {
  const { file, line, status, reason, failures, earlierFailures, durationMs, output } = result;
  const outcomes = {
    passed: undefined,
    flaky: undefined,
    failed: 'failure',
    error: 'error',
    interrupted: 'error',
  } as const;
  const outcome = status in outcomes ? outcomes[status as keyof typeof outcomes] : 'skipped';
  const [first] = failures;
  const children: string[] = [];
  if (outcome === 'skipped')
    children.push(
      textElement(
        outcome,
        { message: status === 'skipped' ? (reason ?? '') : `${status}: ${reason}` },
        failuresLines(failures),
      ),
    );
  else if (outcome)
    children.push(
      textElement(
        outcome,
        { message: first ? headlineOf(first) : status, type: first?.kind ?? status },
        failuresLines(failures),
      ),
    );
  for (const failure of status === 'flaky' ? earlierFailures : []) {
    children.push(
      element('flakyFailure', { message: headlineOf(failure), type: failure.kind }, [
        textElement('stackTrace', {}, failureLines(failure)),
      ]),
    );
  }
  const printed = [...remarksOn(result), ...(output && failures.length > 0 ? [output] : [])];
  if (printed.length > 0) children.push(textElement('system-out', {}, printed));
  return {
    file,
    outcome,
    durationMs,
    xml: element('testcase', { name: nameOf(result), classname: file, file, line, time: durationMs / 1000 }, children),
  };
}

function openingOf(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escapeMarkup(String(value)).replaceAll('\n', '&#10;')}"`,
  );
  return `<${name}${pairs.join('')}`;
}

function element(name: string, attributes: Attributes, children: string[]): string {
  return openingOf(name, attributes) + (children.length > 0 ? `>\n${children.join('\n')}\n</${name}>` : '/>');
}

function textElement(name: string, attributes: Attributes, lines: string[]): string {
  return `${openingOf(name, attributes)}>${escapeMarkup(lines.join('\n'))}</${name}>`;
}
