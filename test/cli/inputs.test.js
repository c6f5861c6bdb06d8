import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { launch } from '../../dist/index.js';
import { CLI, cli, expectExit, folder, node, ROOT, read, scenario } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

const OK = scenario({ execute: node('0'), terminal: false });
const passedIn = ({ text }) => [...text.matchAll(/^PASS +(\S+)/gm)].map(([, name]) => name.replaceAll('\\', '/'));

describe('the ways in', () => {
  test.concurrent.each([
    [[]],
    [['-']],
    [['x.json']],
    [['--testfile', 'x.json']],
    [['-f=x.json']],
    [['--testdir', '.']],
    [['-q', '.']],
    [['--', 'x.json']],
  ])('%j', async (args) => {
    expectExit(await cli(args, { files: { 'x.json': OK }, input: JSON.stringify(OK) }), 0, '1 passed');
  });

  test.concurrent('a name that looks like a number stays a name', async () =>
    expectExit(await cli(['-d', '007'], { files: { '007/x.json': OK } }), 0));

  test.concurrent('a folder is searched in name order, passing over what is no test', async () => {
    const files = {
      'b.json': OK,
      'a/z.yml': JSON.stringify(OK),
      'c.jsonc': OK,
      'node_modules/x.json': '{',
      '.git/x.json': '{',
      'package.json': { name: 'p', description: 'd' },
      'ci.yaml': 'on: push',
      'notes.txt': '{',
    };
    expect(passedIn(expectExit(await cli(['.'], { files }), 0, 'Passed over 2 files'))).toEqual([
      'a/z.yml',
      'b.json',
      'c.jsonc',
    ]);
  });

  test.concurrent('a broken file runs none of its commands, and the others still run', async () => {
    const touching = scenario({ execute: node("require('fs').writeFileSync('ran', '')") });
    const files = {
      'a.json': [touching, { ...OK, 'should-lak': 'x' }],
      'b.json': OK,
      'c.json': '{"x": ',
      'd.json': { taget: { execute: 'x' } },
    };
    const run = expectExit(
      await cli(['.'], { files }),
      2,
      'did you mean "should-lack"?',
      'did you mean "target"?',
      'c.json:1:6',
      '1 passed, 3 invalid files',
    );
    expect(existsSync(join(run.cwd, 'ran'))).toBe(false);
  });

  test.concurrent.each([
    [['absent.json'], 'it cannot be read: no such file'],
    [['-d', 'x.json'], 'is not a folder'],
    [['empty'], 'nothing to run'],
    [[], 'there is no scenario in it'],
    [['--testfil', 'x'], 'did you mean --testfile?'],
    [['--testfile'], 'needs a value'],
    [['x.json', '--quiet=1'], 'takes no value'],
    [['x.json', '-j', '0'], 'a whole number from 1'],
    [['x.json', '--shard', '3/2'], 'I/N'],
    [['x.json', '--timeout', 'x'], '--timeout takes'],
    [['x.json', '--var', 'a'], 'NAME=VALUE'],
    [['x.json', '--on', 'moon'], '--on takes'],
    [['x.json', '--filter', '('], 'takes a regex'],
    [['x.json', '--filter', 'zzz'], '--filter selects none'],
    [['x.json', '--report', 'pdf'], 'KIND is one of'],
    [['x.json', '--report', 'tap', '--report', 'json'], 'only one report can go to stdout'],
    [['x.json', '--report', 'junit=x.json/r.xml'], 'cannot write x.json'],
    [['--watch'], 'needs files'],
  ])('%j is a wrong call', async (args, message) => {
    const run = expectExit(await cli(args, { files: { 'x.json': OK, 'empty/a.txt': '' } }), 2, message);
    expect(run.text).not.toMatch(/PASS|\n +at /);
  });

  test.concurrent('--version and --help', async () => {
    expect((await cli(['--version'])).stdout.trim()).toBe(JSON.parse(read(ROOT, 'package.json')).version);
    expectExit(await cli(['--help']), 0, '--testdir', /Options for .should files only:\n +--cd/);
    expectExit(await cli(['record', '-h']), 0, '--output');
  });
});

describeWith([onUnix], 'on Unix', () => {
  test.concurrent('a link back up the tree is followed once', async () => {
    const cwd = folder({ 'a/x.json': OK });
    symlinkSync('..', join(cwd, 'a/up'));
    expectExit(await cli(['.'], { cwd }), 0, '1 passed');
  });

  test.concurrent('an endless input is refused', async () => expectExit(await cli(['/dev/zero']), 2, 'limit of 16 MB'));

  test.concurrent('with no input and a terminal on stdin, it prints the help', async () => {
    await (await launch([process.execPath, CLI]))
      .finish({ shouldHave: 'Usage:' })
      .then(({ exitCode }) => expect(exitCode).toBe(2));
  });
});

describe('writing tests', () => {
  test.concurrent('check lists and validates, and runs nothing', async () => {
    const files = {
      'a.json': { ...scenario({ execute: 'exit 1', 'pre-tasks': 'echo >ran' }), name: 'first', tags: 'slow' },
    };
    const run = expectExit(await cli(['check', '.'], { files }), 0, 'a.json › first (#slow)', '1 scenario');
    expect(existsSync(join(run.cwd, 'ran'))).toBe(false);
    expectExit(
      await cli(['check', '.'], { files: { ...files, 'b.json': { target: 1 } } }),
      2,
      '1 scenario, 1 invalid file',
    );
  });

  test.concurrent.each(['example.json', 'sub/start.yaml'])(
    'init writes %s, which passes, and never overwrites unasked',
    async (name) => {
      const { cwd } = expectExit(await cli(['init', name]), 0);
      expectExit(await cli([name], { cwd }), 0, '1 passed');
      expectExit(await cli(['init', name], { cwd }), 2, 'add --force');
      expectExit(await cli(['init', name, '--force'], { cwd }), 0);
    },
  );
});
