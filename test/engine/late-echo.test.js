import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, fails, ROOT, scenario } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const EDITOR = join(ROOT, 'test/programs/late-editor.py');
const TEXT = 'aMARKER x';
const INPUTS = {
  keys: [{ keys: [...TEXT, 'Enter'] }],
  command: [{ command: TEXT }],
  'send and Enter': [{ send: TEXT }, { keys: 'Enter' }],
  'send with its Enter': [{ send: `${TEXT}\r` }],
  'keys, then a command': [{ keys: [...'aMA'] }, { command: 'RKER x' }],
  'a command after keys that are no text': [{ keys: ['j', 'j'] }, { command: TEXT }],
};

/** What each way of typing does wrong with this editor. */
async function faultsWith(editor, { env, firstSteps = [] } = {}) {
  const scenarios = Object.entries(INPUTS).flatMap(([input, steps]) => {
    const execute = ['python3', EDITOR, ...editor];
    const ending = (checks) => [...firstSteps, ...steps.slice(0, -1), { ...steps.at(-1), ...checks }];
    return [
      {
        execute,
        steps: ending({ 'should-have': 'MARKER' }),
        top: { name: `${input} meets no should-have`, 'expect-failure': true },
      },
      {
        execute,
        steps: ending({ 'should-have': 'done' }),
        lack: { regex: '[MKR]' },
        top: { name: `${input} trips no should-lack` },
      },
      {
        execute: [...execute, 'reply'],
        steps: ending({ 'should-have': { text: TEXT, count: 1 } }),
        top: { name: `${input} hides no reply` },
      },
    ].map(scenario);
  });
  const run = await cli(['x.json', '--jobs', '4', '--report', 'json'], { files: { 'x.json': scenarios }, env });
  const { results } = JSON.parse(run.stdout);
  expect(results).toHaveLength(scenarios.length);
  return results
    .filter(
      ({ status, failures }) =>
        status !== 'passed' && !(status === 'expected-failure' && failures[0].message === '"MARKER" did not appear'),
    )
    .map(({ name, output }) => `${name}: ${JSON.stringify(output)}`);
}

describeWith([onLinux, 'python3'], 'a late echo is no output', () => {
  for (const style of ['append', 'repaint', 'frame']) {
    test.concurrent(`if it stays some keys behind (${style})`, async () =>
      expect(await faultsWith([style, 'behind'])).toEqual([]));
    test.concurrent(`if it halts halfway (${style})`, async () =>
      expect(await faultsWith([style, 'halting'])).toEqual([]));
  }
  test.concurrent('where reading cannot be seen', async () => {
    // Without its prompt, an editor that is slow to start would lose the first keys.
    const blind = { env: { SHELLANDTEST_PROBE: 'off' }, firstSteps: [{ 'wait-for': '> ' }] };
    expect(await faultsWith(['append', 'behind'], blind)).toEqual([]);
  });
});

describeWith([onLinux], 'a password that was never shown is no late echo', () => {
  const prompts = {
    'with a mask': "(await import('@inquirer/prompts')).password({ message: 'Token', mask: true })",
    'with none': "(await import('@inquirer/prompts')).password({ message: 'Token' })",
    'in a frame': "(await import('@clack/prompts')).password({ message: 'Token' })",
  };
  for (const [kind, prompt] of Object.entries(prompts)) {
    test.concurrent.each(['keys', 'command', 'send and Enter'])(
      `when it is printed after a prompt ${kind}: %s`,
      (input) =>
        fails(
          {
            execute: [process.execPath, '--input-type=module', '-e', `console.log(await ${prompt})`],
            cwd: ROOT,
            steps: [{ 'wait-for': 'Token' }, ...INPUTS[input]],
            lack: TEXT,
          },
          `"${TEXT}" appeared`,
        ),
    );
  }
});
