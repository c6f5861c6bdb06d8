import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch } from '../../dist/index.js';
import { CLI, expectExit, folder, passes, read, scenario, startCli } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const WATCH = [process.execPath, CLI, '--watch', 'tests'];
const WAITING = 'Waiting for changes';
const onScreen = (text) => ({ text, in: 'screen' });
const FILES = {
  'tests/app.json': scenario({ execute: 'cat app', have: 'good' }),
  'tests/other.json': scenario({ execute: 'true' }),
  app: 'bad',
};

describeWith([onLinux], '--watch', () => {
  test.concurrent('has keys to run the failed, run all and quit, and clears between runs', () =>
    passes({
      execute: WATCH,
      files: Object.fromEntries(Object.entries(FILES).map(([name, content]) => [name, JSON.stringify(content)])),
      expectedExitCode: 1,
      steps: [
        { 'should-have': ['1 passed, 1 failed', 'f to run the failed'] },
        {
          keys: 'f',
          'should-have': ['Running the failed', '0 passed, 1 failed', WAITING],
          'should-lack': onScreen('other.json'),
        },
        { keys: 'a', 'should-have': ['Running all', '1 passed, 1 failed', WAITING] },
        { keys: 'q' },
      ],
    }));

  test.concurrent('names the changed file, and gives the terminal back after Ctrl+C', async () => {
    const cwd = folder(FILES);
    const script = 'a=$(stty -g); "$@"; echo "code $?"; [ "$a" = "$(stty -g)" ]';
    const user = await launch(['sh', '-c', script, 'sh', ...WATCH], { cwd, finish: 'exit' });
    await user.expect(WAITING);
    writeFileSync(join(cwd, 'draft'), 'good');
    renameSync(join(cwd, 'draft'), join(cwd, 'app'));
    await user.expect([{ regex: /^Changed: app\n[\s\S]*2 passed.*\nWaiting/, in: 'screen' }]);
    await user.keys('Ctrl+C');
    await user.finish({ shouldHave: 'code 130', shouldLack: onScreen('FAIL') });
  });

  test.concurrent('misses no edit that is made during a run, nor one during the next', async () => {
    // Each run prints what it has read, then goes on until the file is different.
    const execute =
      'a=$(cat app); echo "read $a"; until [ "$a" = three ] || [ "$(cat app)" != "$a" ]; do sleep 0.02; done';
    const cwd = folder({ 'tests/x.json': scenario({ execute, have: 'read three' }), app: 'one' });
    const user = await launch([...WATCH, '--verbose'], { cwd, finish: 'exit' });
    for (const [seen, next] of [
      ['one', 'two'],
      ['two', 'three'],
    ]) {
      await user.expect(`│ read ${seen}`);
      writeFileSync(join(cwd, '.draft'), next);
      renameSync(join(cwd, '.draft'), join(cwd, 'app'));
    }
    await user.expect([onScreen('Changed during the last run: app'), onScreen('1 passed'), onScreen(WAITING)]);
    await user.keys('q');
    expect((await user.finish()).exitCode).toBe(0);
  });

  test.concurrent.each([
    ['one file', 'echo >>log'],
    ['a new file each time', 'mktemp log.XXXXXX'],
  ])('comes to rest when a scenario writes %s, and learns that once', async (_, write) => {
    const runs = join(folder(), 'runs');
    const run = startCli(['--watch', 'tests'], {
      files: { ...FILES, 'tests/other.json': scenario({ execute: `${write}; printf x >>${runs}` }) },
    });
    await run.printed(WAITING);
    expect(read(runs)).toBe('xxx');
    writeFileSync(join(run.cwd, 'app'), 'good');
    await run.printed(WAITING, 2);
    writeFileSync(join(run.cwd, 'tests/new.json'), '{"target":');
    await run.printed(WAITING, 3);
    run.child.kill('SIGINT');
    expectExit(await run.done, 130, /own output.*: log/, /1 failed.*2 passed \(.*1 invalid file/s);
    expect(read(runs)).toBe('xxxxx');
  });

  test.concurrent('takes a file that comes and goes for no change', async () => {
    const run = startCli(['--watch', 'x.json'], { files: { 'x.json': scenario({ execute: 'mkdir w; rmdir w' }) } });
    expect(await run.printed(WAITING)).not.toContain('Changed');
    run.child.kill('SIGINT');
    await run.done;
  });
});
