import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, expectExit, fails, passes, scenario } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const ASKS = 'printf "Name: "; read a; echo "hi $a"';
const followedBy = (program) => Object.fromEntries([['then', program]]);
const PROGRAM = { 'bin/cli.js': '#!/bin/sh\necho ran' };

describeWith([onLinux], 'a failure names the slip behind it', () => {
  // Each row: the scenario, its hint, and a like scenario that fails for another reason.
  test.concurrent.each([
    [{ execute: 'echo 12', have: '/\\d+/' }, '{ "regex": … }', { execute: 'echo 12', have: '/usr/lib/' }],
    [{ execute: 'echo a', have: '{{user}}' }, 'is no variable', { execute: 'echo a', have: '{{dir}}' }],
    [
      { execute: ASKS, steps: { send: 'ann', expect: 'hi ann' } },
      'presses no Enter',
      { execute: ASKS, steps: [{ send: 'ann' }, { keys: 'Enter', expect: 'hi bob' }] },
    ],
    [
      { execute: ASKS, steps: [{ send: 'ann' }, { 'wait-for': 'hi', command: 'x' }] },
      'presses no Enter',
      { execute: ASKS, steps: { 'wait-for': 'Age', send: 'ann' } },
    ],
    [
      { execute: 'true', top: followedBy({ target: ASKS, steps: { send: 'ann', expect: 'hi ann' } }) },
      'presses no Enter',
      { execute: 'head -c 3', steps: { send: 'ann' }, top: followedBy({ target: 'true', steps: { expect: 'hi' } }) },
    ],
    [
      { execute: ASKS, steps: { expect: 'Name:', command: 'ann' } },
      'use "wait-for"',
      { execute: ASKS, steps: { command: 'ann', expect: 'Name:' } },
    ],
  ])('%j: %s', async (slip, hint, other) => {
    await fails(slip, hint);
    expect((await fails(other, [])).text).not.toContain(hint);
  });

  test.concurrent.each(['./bin/cli.js', ['./bin/cli.js'], 'sh bin/cli.js'].map((execute) => ({ execute })))(
    '$execute is not in the fresh folder',
    async ({ execute }) => {
      const short = { execute, files: { a: '' } };
      await fails(short, 'write {{dir}}/bin/cli.js.', { files: PROGRAM });
    },
  );

  test.concurrent('and the advice works', async () => {
    await passes({ execute: '{{dir}}/bin/cli.js', files: { a: '' }, have: 'ran' }, { files: PROGRAM });
    expect((await fails({ execute: './bin/cli.js' }, 'not found')).text).not.toContain('fresh folder');
  });

  test.concurrent('a snapshot that differs, and one whose name is taken', async () => {
    const showing = (file) => scenario({ execute: `cat ${file}`, steps: { snapshot: 'menu' } });
    const files = { 'x.json': [showing('a'), showing('b')], a: 'one', b: 'two' };
    const { cwd } = expectExit(await cli(['x.json', '-u'], { files }), 1, /at line \d+ has the same name/);
    writeFileSync(join(cwd, 'a'), 'three');
    const run = expectExit(await cli(['x.json', '--filter', '#1'], { cwd }), 1, '--update-snapshots (-u)');
    expect(run.text).not.toContain('same name');
  });
});
