import * as z from 'zod/mini';
import { closestName } from '../match/closest.js';
import type { Problem } from './source.js';
import { respell } from './spelling.js';
import { childOf, type Tree, treeOf, valueIn } from './tree.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  string: 'a text',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  record: 'an object',
};

/** The value of a respelled tree, or undefined after adding every problem with its place. */
export function validate<T extends z.core.$ZodType>(
  tree: Tree,
  schema: T,
  subject: string,
  problems: Problem[],
): z.infer<T> | undefined {
  const parsed = z.safeParse(schema, valueIn(tree));
  if (parsed.success) return parsed.data;
  const messages = new Set<string>();
  for (const issue of parsed.error.issues.flatMap(innermost)) {
    const problem = problemOf(issue, tree, subject);
    const identity = `${problem.at.start} ${problem.message}`;
    if (!messages.has(identity)) problems.push(problem);
    messages.add(identity);
  }
  return undefined;
}

/** Of a union's alternatives, the one of the type that the user wrote has the useful complaints. */
function innermost(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const intended = issue.errors.find((issues) => !issues.every(rejectsType));
  return intended?.flatMap((inner) => innermost({ ...inner, path: [...issue.path, ...inner.path] })) ?? [issue];
}

function rejectsType(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((issues) => issues.every(rejectsType));
  return issue.code === 'invalid_type' || issue.code === 'invalid_value';
}

function problemOf(issue: Issue, root: Tree, rootSubject: string): Problem {
  let at = root;
  let subject = rootSubject;
  let listName = rootSubject;
  for (const key of issue.path) {
    const child = childOf(at, key);
    if (!child) return { message: `${subject} needs "${String(key)}"`, at };
    if (typeof key !== 'number') listName = JSON.stringify(String(key));
    subject = typeof key === 'number' ? `item ${key + 1} of ${listName}` : listName;
    at = child;
  }
  const wanted = [...new Set(expectationsOf(issue))];
  if (wanted.length === 0) return { message: `${subject} ${issue.message}`, at };
  const choices = wanted.length > 1 ? `${wanted.slice(0, -1).join(', ')} or ${wanted.at(-1)}` : wanted[0];
  return { message: `${subject} must be ${choices}${hintFor(at, wanted)}`, at };
}

function expectationsOf(issue: Issue): string[] {
  if (issue.code === 'invalid_type') return [TYPE_NAMES[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map((value) => JSON.stringify(value));
  return issue.code === 'invalid_union' ? issue.errors.flat().flatMap(expectationsOf) : [];
}

function hintFor(found: Tree, wanted: string[]): string {
  if (found.kind !== 'scalar') return `, not ${found.kind === 'list' ? 'a list' : 'an object'}`;
  const { value } = found;
  if (value === null) return ', not empty';
  if (typeof value !== 'string') return wanted.includes('a text') ? '; put it in quotes' : '';
  const suggestion = closestName(
    JSON.stringify(value),
    wanted.filter((choice) => choice.startsWith('"')),
  );
  if (suggestion) return `; did you mean ${suggestion}?`;
  return /^(true|false|-?\d+)$/.test(value) ? '; leave out the quotes' : '';
}

/** A value from code or from a flag, checked like one in a file. */
export function validateValue<T extends z.core.$ZodType>(
  value: unknown,
  schema: T,
  subject: string,
): { value: z.infer<T>; tree: Tree } | string {
  const problems: Problem[] = [];
  const tree = respell(treeOf(value, { name: subject, text: '' }), schema, problems);
  const valid = validate(tree, schema, subject, problems);
  return valid === undefined || problems.length > 0
    ? problems.map(({ message }) => message).join('; ')
    : { value: valid, tree };
}
