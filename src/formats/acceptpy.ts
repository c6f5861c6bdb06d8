import { quote } from '../match/describe.js';
import type { Check, Scenario } from '../scenario/model.js';
import { type Problem, SourceError, type Span, startOf } from '../scenario/source.js';
import type { Mapping, Tree } from '../scenario/tree.js';
import { parseJson } from './json.js';
import { leadingJson } from './json-value.js';
import { inPlainShell, withLauncher } from './launcher.js';
import { oneShot, pythonExitRule } from './one-shot.js';
import type { Reader } from './reader.js';

const KEYS = new Set([
  'test type',
  'test_type',
  'command',
  'expect exit',
  'expect_exit',
  'expect stdout',
  'expect_stdout',
  'expect stdout contains',
]);

export const readAcceptPy: Reader = (document, { launcher }, { warnings }) => {
  const { source, fileName, dir } = document;
  const test = (execute: string | string[], at: Span = startOf(source)): Scenario =>
    oneShot(fileName, at, document, { execute, cwd: dir });
  // AcceptPy fails such a test and goes on.
  const defective = (message: string, at: Span): Scenario[] => [{ ...test(''), defect: { message, at } }];
  if (/\.py$/i.test(fileName))
    return [test(withLauncher([process.platform === 'win32' ? 'python' : 'python3', `./${fileName}`], launcher))];

  const syntax: Problem[] = [];
  const root = parseJson(source, syntax);
  if (!root || !leadingJson(source.text)?.clean) {
    return defective(
      syntax[0]?.message ?? 'an AcceptPy test is strict JSON, with no comments or trailing commas',
      syntax[0]?.at ?? startOf(source),
    );
  }
  if (root.kind !== 'mapping') throw new SourceError('an AcceptPy test is one JSON object', root);
  for (const { key, keyAt } of root.entries)
    if (!KEYS.has(key)) warnings.push({ message: `AcceptPy ignores the key ${quote(key)}`, at: keyAt });

  const [type, command, exit, exact] = ['test type', 'command', 'expect exit', 'expect stdout'].map(
    (key) => field(root, key) ?? field(root, key.replace(' ', '_')),
  );
  const contained = field(root, 'expect stdout contains');
  if (scalarOf(type) !== 'shell command') return defective('"test type" must be "shell command"', type ?? root);
  if (!command) return defective('the test needs a "command"', root);
  const code = exit ? scalarOf(exit) : 0;
  if (typeof code !== 'number')
    return defective('"expect exit" can only equal a number; leave out any quotes', exit ?? root);
  if (exact && typeof scalarOf(exact) !== 'string') return defective('"expect stdout" can only equal a text', exact);

  const scenario = test(inPlainShell(withLauncher(textOf(command, 'command'), launcher)), command);
  scenario.target.exit = pythonExitRule(code, exit ?? command);
  if (exact) scenario.shouldHave.push(onStdout('equals', textOf(exact, 'expect stdout'), exact));
  if (contained && textOf(contained, 'expect stdout contains') !== '')
    scenario.shouldHave.push(onStdout('text', String(scalarOf(contained)), contained));
  return [scenario];
};

/** The last of repeated keys wins, and null is the same as absent. */
function field({ entries }: Mapping, name: string): Tree | undefined {
  const value = entries.findLast(({ key }) => key === name)?.value;
  return value && scalarOf(value) === null ? undefined : value;
}

function scalarOf(tree: Tree | undefined): unknown {
  return tree?.kind === 'scalar' ? tree.value : undefined;
}

function textOf(tree: Tree, key: string): string {
  const value = scalarOf(tree);
  if (typeof value !== 'string') throw new SourceError(`"${key}" must be a text`, tree);
  return value;
}

function onStdout(kind: 'equals' | 'text', text: string, at: Span): Check {
  return { test: { kind, text }, in: 'raw-stdout', at };
}
