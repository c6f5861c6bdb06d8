import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { closestText } from '../../match/closest.js';
import { plural, quote } from '../../match/describe.js';
import type { Verdict } from '../../match/match.js';
import { judgeXml } from '../../match/xml.js';
import type { Check } from '../../scenario/model.js';
import { type Problem, SourceError } from '../../scenario/source.js';
import type { Tree } from '../../scenario/tree.js';
import type { Fields } from './fields.js';
import { compileLookup } from './gjson.js';
import { PathError } from './gjson-path.js';

interface Assertion {
  at: Tree;
  description: string;
  judge(output: string): Verdict;
}

export interface AssertionContext {
  fields: Fields;
  warnings: Problem[];
  /** The folder that `file` is relative to. */
  cwd: string;
}

const KEYS = ['exactly', 'contains', 'line-count', 'lines', 'not-contains', 'json', 'xml', 'file'] as const;

/** The checks under `stdout` or `stderr`. */
export function checksOn(stream: 'stdout' | 'stderr', tree: Tree | undefined, context: AssertionContext): Check[] {
  return (tree ? assertionsOf(tree, `"${stream}"`, context) : []).map(({ at, description, judge }) => ({
    test: { kind: 'custom', description, judge: (output) => judge(normalise(output)) },
    in: `raw-${stream}`,
    at,
  }));
}

function normalise(output: string): string {
  return output.replaceAll('\r\n', '\n').trim();
}

function withoutOuterNewlines(text: string | undefined): string {
  return (text ?? '').replace(/^\n+|\n+$/g, '');
}

function assertionsOf(tree: Tree, subject: string, context: AssertionContext): Assertion[] {
  const { fields } = context;
  if (tree.kind !== 'mapping') return [contains(withoutOuterNewlines(fields.string(tree, subject)), tree)];
  const given = fields.object(tree, subject, KEYS);
  const expected = (at: Tree): string => withoutOuterNewlines(fields.text(at, 'an expected value'));
  return [
    ...(given.exactly ? [exactly(expected(given.exactly), given.exactly)] : []),
    ...fields.list(given.contains, '"contains"').map((at) => contains(expected(at), at)),
    ...lineCount(given['line-count'], context),
    ...fields.entries(given.lines, '"lines"').map(({ keyAt, value }) => line(keyAt, expected(value), fields)),
    ...fields.list(given['not-contains'], '"not-contains"').map((at) => lacks(expected(at), at)),
    ...fields
      .entries(given.json, '"json"')
      .flatMap(({ keyAt, value }) => json(keyAt, fields.string(value, 'an expected JSON value') ?? '', fields)),
    ...fields.entries(given.xml, '"xml"').map(({ key, keyAt, value }) => xml(key, keyAt, expected(value))),
    ...(given.file ? [file(given.file, context)] : []),
  ];
}

function equality(description: string, at: Tree, expectation: () => string): Assertion {
  const judge = (actual: string): Verdict => {
    const expected = expectation();
    if (actual === expected) return { holds: true };
    return `${actual}${expected}`.includes('\n')
      ? { holds: false, compared: { expected, actual } }
      : { holds: false, instead: `it is ${quote(actual)}` };
  };
  return { at, description, judge };
}

function exactly(text: string, at: Tree): Assertion {
  return equality(`equal ${quote(text)}`, at, () => text);
}

function contains(text: string, at: Tree): Assertion {
  const judge = (output: string): Verdict => {
    const holds = output.includes(text);
    const closest = holds ? undefined : closestText(text, output);
    return { holds, instead: closest && `the closest text is ${quote(closest)}` };
  };
  return { at, description: `contain ${quote(text)}`, judge };
}

function lacks(text: string, at: Tree): Assertion {
  return { at, description: `lack ${quote(text)}`, judge: (output) => ({ holds: !output.includes(text) }) };
}

function lineCount(at: Tree | undefined, { fields, warnings }: AssertionContext): Assertion[] {
  const wanted = fields.integer(at, '"line-count"');
  if (at && wanted === 0)
    warnings.push({ message: 'commander checks nothing for "line-count: 0"; exactly: "" demands empty output', at });
  if (!at || !wanted) return [];
  const judge = (output: string): Verdict => {
    const count = output === '' ? 0 : output.split('\n').length;
    return { holds: count === wanted, instead: `it has ${plural(count, 'line')}` };
  };
  return [{ at, description: `have ${plural(wanted, 'line')}`, judge }];
}

function line(at: Tree, text: string, fields: Fields): Assertion {
  const number = fields.integer(at, 'a line number') ?? 1;
  if (number < 1) fields.problems.push({ message: 'lines count from 1', at });
  const judge = (output: string): Verdict => {
    const actual = output.split('\n')[number - 1];
    return {
      holds: actual === text,
      instead: actual === undefined ? 'there is no such line' : `that line is ${quote(actual)}`,
    };
  };
  return { at, description: `have ${quote(text)} as line ${number}`, judge };
}

function json(at: Tree, expected: string, fields: Fields): Assertion[] {
  const path = fields.string(at, 'a JSON path') ?? '';
  try {
    const lookUp = compileLookup(path);
    const judge = (output: string): Verdict => {
      const actual = lookUp(output);
      return {
        holds: actual === expected,
        instead: actual === undefined ? 'there is no value there' : `it is ${quote(actual)}`,
      };
    };
    return [{ at, description: `have ${quote(expected)} at the JSON path ${path}`, judge }];
  } catch (error) {
    if (!(error instanceof PathError)) throw error;
    fields.problems.push({ message: `this JSON path cannot be used: ${error.message}`, at });
    return [];
  }
}

/** commander never looked at these, so suites have malformed ones; such a path fails its test, not the file. */
function xml(path: string, at: Tree, expected: string): Assertion {
  return {
    at,
    description: `have ${quote(expected)} at the XPath ${path}`,
    judge: (output) => judgeXml({ [path]: expected }, output),
  };
}

/** Read when it is judged, since this test or an earlier one may write it. */
function file(at: Tree, { fields, cwd }: AssertionContext): Assertion {
  const path = fields.text(at, '"file"') ?? '';
  return equality(`equal the file ${path}`, at, () => {
    try {
      return normalise(readFileSync(resolve(cwd, path), 'utf8'));
    } catch (error) {
      throw new SourceError(`the file with the expected output cannot be read: ${(error as Error).message}`, at);
    }
  });
}
