import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, expectExit, fails, play, ROOT, scenario } from '../support/cli.js';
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

// Without its prompt, an editor that is slow to start would lose the first keys.
const BLIND = { env: { SHELLANDTEST_PROBE: 'off' }, firstSteps: [{ 'wait-for': '> ' }] };

/** What each way of typing does wrong with this editor. */
async function faultsWith(editor, { env, firstSteps = [], inputs = Object.keys(INPUTS) } = {}) {
  const scenarios = inputs.flatMap((input) => {
    const steps = INPUTS[input];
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
  test.concurrent('where reading cannot be seen', async () =>
    expect(await faultsWith(['append', 'behind'], BLIND)).toEqual([]));
  test.concurrent('or if it stalls there in the middle of a frame', async () =>
    expect(await faultsWith(['repaint', 'stalling'], { ...BLIND, inputs: ['command'] })).toEqual([]));
});

describeWith([onLinux, 'python3'], 'an echo that only begins after Enter, where reading cannot be seen', () => {
  const playDeaf = (checks, top) => {
    const steps = [{ 'wait-for': '> ', command: TEXT, ...checks }];
    return play({ execute: ['python3', EDITOR, 'append', 'deaf'], steps, top }, { env: BLIND.env });
  };
  test.concurrent.each([
    ['meets no should-have', { 'should-have': 'MARKER' }, {}, 'did not appear'],
    ['meets none at the top level', {}, { 'should-have': 'MARKER' }, 'did not appear'],
    ['trips a should-lack, as it could be a leak', { 'should-lack': 'MARKER' }, {}, 'appeared'],
  ])('%s', async (_, checks, top, message) =>
    expectExit(await playDeaf(checks, top), 1, `"MARKER" ${message}`, 'may be a late echo'),
  );
  test.concurrent('hides no reply', async () => expectExit(await playDeaf({ 'should-have': 'done' }), 0));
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
