import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectExit, fails, folder, passes, play, read } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

describeWith([onLinux], '"changes"', () => {
  const files = { 'same.txt': 'same', 'notes.txt': 'one\ntwo\n', 'old/gone.txt': '' };
  const execute =
    'touch same.txt; printf "one\\n2\\n" > notes.txt; rm old/gone.txt; mkdir -p src/a; touch src/a/.new "[id].js"';
  const all = { created: ['src/**', '[id].js'], modified: 'notes.txt', deleted: 'old/*' };
  const judged = (changes) => ({ execute, files, top: { changes } });

  test.concurrent.each([all, { ignore: ['**'] }, { ...all, created: '*.js', ignore: ['src/**', 'unused'] }])(
    '%j holds',
    (changes) => passes(judged(changes)),
  );
  test.concurrent.each([
    [{}, ['does not list 4 files', 'Created: "[id].js", "src/a/.new".', 'Deleted: "old/gone.txt".']],
    [{ ...all, modified: undefined }, ['the file "notes.txt" was modified', /-two\n.*\+2/]],
    [{ ...all, modified: ['notes.txt', 'same.txt'] }, ['no file that matches "same.txt" was modified']],
    [{ ...all, created: '[id].js', modified: ['notes.txt', 'src/**'] }, ['Created: "src/a/.new".']],
  ])('%j fails', (changes, reasons) => fails(judged(changes), reasons));

  test.concurrent('sees a change that keeps the size and the time', () =>
    fails(
      {
        execute: 'cp -p a /tmp/$$.keep; printf 2 > a; touch -r /tmp/$$.keep a; rm /tmp/$$.keep',
        files: { a: '1' },
        top: { changes: {} },
      },
      'Modified: "a".',
    ));
  test.concurrent('neither follows a link nor reads a pipe', () =>
    passes({ execute: 'ln -s / root; mkfifo pipe', files: {}, top: { changes: { created: ['root', 'pipe'] } } }));

  test('finds the one change among 50,000 files, in a small heap', async () => {
    const cwd = folder();
    for (let index = 0; index < 50_000; index++) {
      if (index % 100 === 0) mkdirSync(join(cwd, String(index / 100)));
      writeFileSync(join(cwd, String(Math.floor(index / 100)), `${index}.txt`), String(index).repeat(400));
    }
    const options = { env: { NODE_OPTIONS: '--max-old-space-size=96' } };
    await fails({ execute: 'echo >> 250/25000.txt', cwd, top: { changes: {} } }, 'Modified: "250/25000.txt".', options);
    rmSync(cwd, { recursive: true });
  });
});

describeWith([onLinux], 'a fresh folder', () => {
  const fixture = {
    'project/tool': '#!/bin/sh\necho ran',
    'project/bytes': Buffer.from([0, 255, 13, 10]),
    'project/a': 'copied',
  };

  test.concurrent('"copy" keeps modes and bytes, comes before "files", and leaves its source alone', async () => {
    const short = { execute: './tool; od -An -tx1 bytes; cat a; rm tool', copy: 'project', files: { a: 'written' } };
    const { cwd } = await passes({ ...short, have: ['ran', '00 ff 0d 0a', 'written'] }, { files: fixture });
    expect([readdirSync(join(cwd, 'project')).length, read(cwd, 'project/a')]).toEqual([3, 'copied']);
  });

  test.concurrent('"private-home" is outside the working folder', async () => {
    const home = folder();
    const execute = 'touch ~/.rc "$XDG_CONFIG_HOME/x"; echo "home=$HOME"';
    const have = ['home={{home}}', { file: '{{home}}/.rc' }];
    await passes(
      { execute, files: {}, 'private-home': true, have, top: { changes: {} } },
      { env: { HOME: home, XDG_CONFIG_HOME: home } },
    );
    expect(readdirSync(home).filter((name) => /^(\.rc|x)$/.test(name))).toEqual([]);
  });

  test.concurrent.each([
    [1, true],
    [0, false],
  ])('after exit code %i, --keep keeps it: %s', async (code, isKept) => {
    const run = await play({ execute: `pwd > {{dir}}/where; exit ${code}`, files: {} }, { args: ['--keep'] });
    const path = read(run.cwd, 'where').trim();
    expectExit(run, code);
    expect([existsSync(path), run.text.includes(`Kept ${path}`)]).toEqual([isKept, isKept]);
    rmSync(path, { recursive: true, force: true });
  });
});
