import { test } from 'vitest';
import { cli, expectExit, scenario } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

const shell = (command, rest) => ({ 'test type': 'shell command', command, ...rest });

describeWith([onUnix, 'python3'], 'AcceptPy tests', () => {
  test.concurrent.each([
    [shell('ls t.test'), 0],
    [shell('exit 3'), 1],
    [shell('exit 3', { 'expect exit': 3, expect_exit: 4 }), 0],
    [{ test_type: 'shell command', command: 'echo a; exit 3', expect_exit: 3, expect_stdout: 'a\n' }, 0],
    [shell('kill -9 $$', { 'expect exit': -9 }), 0],
    [shell('true', { 'expect exit': '0' }), 1],
    [shell('echo a', { 'expect stdout': 'a' }), 1],
    [shell('echo a', { 'expect stdout': '' }), 1],
    [shell('echo a', { 'expect stdout': null, other: 1 }), 0],
    [shell('echo abc', { 'expect stdout contains': 'b' }), 0],
    [shell('echo abc >&2', { 'expect stdout contains': 'b' }), 1],
    [{ command: 'true' }, 1],
    ['{"test type": "shell command", "command": "true",}', 1],
    ['', 1],
    ['[]', 2],
  ])('%j exits %i', async (content, code) =>
    expectExit(await cli(['sub/t.test'], { files: { 'sub/t.test': content } }), code),
  );

  test.concurrent('.py files run only when the format is named', async () => {
    const files = { 'a.test': shell('true'), 'sub/b.py': 'import os; exit(os.listdir() == ["b.py"])' };
    expectExit(await cli(['.'], { files }), 0, '1 passed');
    expectExit(await cli(['.', '--format', 'acceptpy'], { files }), 1, '1 passed, 1 failed');
  });

  test.concurrent('every format is recognised in a mixed folder, and stays whole in a shard', async () => {
    const files = {
      'a.test': shell('true'),
      'b.should': 'echo a\n:a',
      'c.yml': 'tests:\n  "true":\n  ":":\n',
      'd.json': scenario({ execute: 'true' }),
      'e.test': 'package require tcltest',
    };
    expectExit(await cli(['.', '--jobs', '3'], { files }), 0, '6 passed', 'Passed over 1 file');
    expectExit(await cli(['.', '--shard', '2/2'], { files }), 0, 'b.should › :a', '3 passed');
    expectExit(await cli([], { input: JSON.stringify(shell('true')) }), 0, '1 passed');
  });
});
