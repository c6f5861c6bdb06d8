import { spawnSync } from 'node:child_process';
import { openSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, cli, expectExit, folder, node, read, scenario } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const OK = scenario({ execute: node('0'), terminal: false });
const files = { 'x.json': OK, 'c.json': { secrets: ['TOKEN'] } };

describe('a slip on the command line', () => {
  test.concurrent.each([
    [['x.json', '--config', 'c.json', '--config', 'c.json'], '--config can only be given once'],
    [['x.json', '--repeat', '999999999'], 'more than the limit of 1000000 results'],
    [['x.json', '--force'], '--force is an option of'],
    [['x.json', '--report', 'json=x.json'], 'would overwrite x.json'],
    [['x.json', '--config', 'c.json', '--report', 'junit=c.json'], 'would overwrite c.json'],
  ])('%j is refused, and costs no file', async (args, message) => {
    const { cwd } = expectExit(await cli(args, { files }), 2, message);
    for (const name in files) expect(JSON.parse(read(cwd, name))).toEqual(JSON.parse(JSON.stringify(files[name])));
  });
});

describe('a file that is found in a folder', () => {
  test.concurrent.each([
    ['commander_test.yaml', 'tests:\n  a: [\n', 2],
    ['a.test', '{"test type": ', 1],
  ])('%s is reported when it is broken', async (name, text, code) => {
    expectExit(await cli(['.'], { files: { 'x.json': OK, [name]: text } }), code, `${name}:`);
  });

  test.concurrent('is named on request when it holds no scenario', async () => {
    const cwd = folder({ 'x.json': OK, 'data.json': { a: 1 } });
    expectExit(await cli(['.'], { cwd }), 0, 'Passed over 1 file with no scenario.');
    expectExit(await cli(['check', '.'], { cwd }), 0, 'no scenario: data.json');
  });

  test.concurrent('that ends too early is blamed at its last text', async () => {
    expectExit(await cli(['x.json'], { files: { 'x.json': '{\n  "target": {\n\n\n' } }), 2, 'x.json:2:');
  });
});

describeWith([onLinux], 'mixed inputs and outputs', () => {
  test.concurrent("a config's secrets also apply to foreign files", async () => {
    const run = await cli(['t.yaml', '--config', 'c.json'], {
      files: { ...files, 't.yaml': 'tests:\n  a:\n    command: echo tulip$((70+7))\n    exit-code: 1\n' },
      env: { TOKEN: 'tulip77' },
    });
    expectExit(run, 1, 'only its "secrets" apply');
    expect(run.text).not.toContain('tulip77');
  });

  test.concurrent('shards of different files do not merge, though the names agree', async () => {
    const named = { ...OK, name: 'same' };
    const cwd = folder({ 'a.json': named, 'b.json': named });
    await cli(['a.json', '--shard', '1/2', '--report', 'json=out/1.json'], { cwd });
    await cli(['b.json', '--shard', '2/2', '--report', 'json=out/2.json'], { cwd });
    expectExit(await cli(['merge', 'out'], { cwd }), 2);
  });

  test('a report that stdout cannot take fails the run', () => {
    const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
    const run = spawnSync(process.execPath, [CLI, 'x.json', '--report', 'json'], { cwd: folder(files), stdio });
    expect([run.status, String(run.stderr)]).toEqual([2, expect.stringContaining('cannot write to stdout')]);
  });
});
