import { expect, test } from 'vitest';
import { runScenario } from '../../dist/index.js';
import { cli, expectExit, fails, passes } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';
import { read } from './support.js';

test('a null list is an empty one, with no warning', async () => {
  const text = `{"target": {"execute": "x", "pre-tasks": null, "post_tasks": null},
    "should-have": null, "should-lack": null, "should echo": null}`;
  expect(await read('x.json', text)).toMatchObject({
    problems: [],
    warnings: [],
    scenarios: [{ target: { preTasks: [], postTasks: [] }, shouldHave: [], shouldLack: [], steps: [] }],
  });
});

test.each([
  ['should_echo: [{ command: a, should_have: "" }]', /^"should-have" is empty, so it checks nothing$/],
  ['should-echo:\n  command: a\n  should-have: #1', 'begins with #, needs quotes'],
  ['should-lack: null', 'a text such as null'],
  ['should-have:', '"should-have" is empty'],
])('%j gets a warning', async (yaml, message) => {
  const { problems, warnings } = await read('x.yaml', `target: { execute: x }\n${yaml}\n`);
  expect([problems, warnings.map((warning) => warning.message)]).toEqual([[], [expect.stringMatching(message)]]);
});

test.each([
  ['should-have: ""', 'could never fail'],
  ['should-have: [a, null]', 'not empty'],
  ['should-echo: { should-have: "" }', 'neither sends nor checks'],
  ['should-echo: { command: a, should-lack: "" }', 'could never fail'],
  ['should-echo: { command: a, wait-for: null }', 'not empty'],
])('%j is still an error', async (yaml, message) =>
  expect((await read('x.yaml', `target: { execute: x }\n${yaml}\n`)).problems).toEqual([
    expect.stringContaining(message),
  ]),
);

test('an empty check from code is still refused', () =>
  expect(runScenario({ target: { execute: 'x' }, shouldEcho: { command: 'a', shouldHave: '' } })).rejects.toThrow(
    'could never fail',
  ));

describeWith([onUnix], 'a file of the original ShellAndTest', () => {
  test.concurrent('sends a command whose check is empty', async () => {
    const input =
      '{"target":{"execute":"tr a-z A-Z"},"should-echo":[{"command":"abc","should-have":""}],"should-have":["ABC"]}';
    expectExit(await cli([], { input }), 0, 'WARN', '1 passed');
  });

  test.concurrent('may give its exit code as a text', async () => {
    await passes({ execute: 'exit 3', expectedExitCode: '3' });
    await fails({ execute: 'exit 3', expectedExitCode: '0' }, 'expected 0');
  });
});
