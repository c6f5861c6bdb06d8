import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { cli, expectExit, ROOT, read } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const NEEDS = {
  python: ['python3'],
  curses: ['python3'],
  getpass: ['python3'],
  bash: ['bash'],
  vi: ['vi'],
  nano: ['nano'],
  less: ['less'],
};
const path = (file) => join(ROOT, 'test/programs', file);
const scenariosIn = (file) => parse(read(path(file)));

describe('the examples', () => {
  test('all pass', async () => expectExit(await cli(['--testdir', join(ROOT, 'scenarios')]), 0, '6 passed ('));
});

for (const { name } of scenariosIn('real.json')) {
  describeWith([onLinux, ...(NEEDS[name] ?? [])], name, () => {
    test.concurrent('passes with no sleeps', async () =>
      expectExit(await cli([path('real.json'), '--filter', `^${name}$`, '--repeat', '3']), 0, '3 passed'));
  });
}

describeWith([onLinux, 'python3', 'bash', 'fish'], 'what only looks like a pass', () => {
  test.concurrent.each(scenariosIn('must-fail.json'))('$name', async ({ name, description }) => {
    const run = expectExit(await cli([path('must-fail.json'), '--filter', `^${name}$`, '--report', 'json']), 1);
    expect(JSON.parse(run.stdout).results.map(({ failures }) => failures[0].message)).toEqual([description]);
  });
});
