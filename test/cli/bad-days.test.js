import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, cli, exec, expectExit, folder, read, scenario, startCli } from '../support/cli.js';
import { describeWith, onLinux, onUnix } from '../support/tools.js';

const PASSING = { 'x.json': scenario({ execute: 'seq 2000' }) };

/** Runs a shell line in which `sat` is the command line. */
function shell(line, files) {
  const script = `sat() { "$NODE" "$CLI" "$@"; }; ${line}`;
  return exec('sh', ['-c', script], { cwd: folder(files), env: { NODE: process.execPath, CLI } });
}

// A limit on the size of files cuts a write short as a full disk does, and needs no mount.
describeWith([onUnix], 'when a file does not fit', () => {
  test.concurrent('the previous report stays, and nothing else is left', async () => {
    const run = await shell('ulimit -f 1; sat x.json --report json=r.txt --report tap=t.txt', {
      ...PASSING,
      'r.txt': 'previous',
    });
    expectExit(run, 2, 'cannot write r.txt: file too large');
    expect(read(run.cwd, 'r.txt')).toBe('previous');
    expect(readdirSync(run.cwd).sort()).toEqual(['r.txt', 't.txt', 'x.json']);
  });

  test.concurrent('init neither leaves a stub nor spoils the file that it was to replace', async () => {
    const run = await shell('ulimit -f 0; sat init new.json || sat init --force old.json', { 'old.json': 'previous' });
    expectExit(run, 2, 'cannot write new.json', 'cannot write old.json');
    expect([readdirSync(run.cwd), read(run.cwd, 'old.json')]).toEqual([['old.json'], 'previous']);
  });

  test.concurrent.each(['schema', 'x.json --report json'])('%s fails if only its start fits on stdout', async (args) =>
    expectExit(await shell(`ulimit -f 1; sat ${args} > out`, PASSING), 2, 'cannot write to stdout: file too large'),
  );
});

describeWith([onLinux], 'when stdout is full', () => {
  test.concurrent.each(['schema', '--version', '--help', 'check x.json', 'x.json', 'init'])(
    '%s says so once',
    async (args) => {
      const { code, stderr } = await shell(`sat ${args} > /dev/full`, PASSING);
      expect([code, stderr]).toEqual([2, 'shellandtest: cannot write to stdout: no space left on device\n']);
    },
  );
});

describeWith([onUnix], 'a report that is replaced', () => {
  test.concurrent('keeps its mode, and the link that leads to it', async () => {
    const cwd = folder({ ...PASSING, 'real.txt': 'previous' });
    chmodSync(join(cwd, 'real.txt'), 0o660);
    symlinkSync('real.txt', join(cwd, 'link'));
    expectExit(await cli(['x.json', '--report', 'tap=link'], { cwd }), 0);
    expect(read(cwd, 'real.txt')).toContain('ok 1');
    expect([lstatSync(join(cwd, 'link')).isSymbolicLink(), statSync(join(cwd, 'real.txt')).mode & 0o777]).toEqual([
      true,
      0o660,
    ]);
  });

  test.concurrent.each([
    ['a named pipe', 'mkfifo p; cat p & sat x.json --report tap=p; wait'],
    ['an open file', 'touch f; exec 3>f 4<f; sat x.json --report tap=/dev/fd/3; cat <&4'],
  ])('may be %s', async (_, line) => expectExit(await shell(line, PASSING), 0, 'TAP version 13'));
});

describeWith([onUnix], '--last-failed', () => {
  const failedIn = async (cwd, env) =>
    (await cli(['check', '.', '--last-failed'], { cwd, env })).stdout.match(/^\w+\.json/gm);

  test.concurrent('keeps what each of two overlapping runs has found', async () => {
    const cwd = folder({
      'slow.json': scenario({ execute: 'echo waiting; until test -e go; do sleep 0.05; done; false' }),
      'quick.json': scenario({ execute: 'false' }),
      'mended.json': scenario({ execute: 'test -e fix' }),
    });
    expectExit(await cli(['mended.json'], { cwd }), 1);
    const slow = startCli(['slow.json', '--verbose'], { cwd });
    await slow.printed('waiting');
    writeFileSync(join(cwd, 'fix'), '');
    expectExit(await cli(['quick.json', 'mended.json'], { cwd }), 1, '1 passed');
    writeFileSync(join(cwd, 'go'), '');
    expectExit(await slow.done, 1);
    expect(await failedIn(cwd)).toEqual(['quick.json', 'slow.json']);
  });

  test.concurrent('takes over the list that version 0.1 kept', async () => {
    const cwd = folder({ 'a.json': scenario({ execute: 'test -e fix' }), 'b.json': scenario({ execute: 'false' }) });
    const first = folder();
    expectExit(await cli(['.'], { cwd, env: { XDG_CACHE_HOME: first } }), 1);
    const [project] = readdirSync(join(first, 'shellandtest/failed'));
    const list = readdirSync(join(first, 'shellandtest/failed', project)).join('\n');
    const env = { XDG_CACHE_HOME: folder({ [`shellandtest/failed-${project}`]: list }) };
    expect(await failedIn(cwd, env)).toEqual(['a.json', 'b.json']);
    writeFileSync(join(cwd, 'fix'), '');
    expectExit(await cli(['a.json'], { cwd, env }), 0);
    expect(await failedIn(cwd, env)).toEqual(['b.json']);
  });
});

describeWith([onLinux], 'a folder that cannot be made under /proc', () => {
  test.concurrent('does not keep a failed run from ending', async () => {
    const files = { 'x.json': scenario({ execute: 'false' }) };
    const env = { HOME: '/proc/nope', XDG_CACHE_HOME: undefined };
    expectExit(await cli(['x.json'], { files, env, timeout: 120_000, killSignal: 'SIGKILL' }), 1, '1 failed');
  });

  test.concurrent.each([
    ['init', '/proc/nope/a/x.json'],
    ['x.json', '--artifacts', '/proc/nope/a'],
  ])('%s is refused', async (...args) =>
    expectExit(await cli(args, { files: PASSING }), 2, 'cannot write /proc/nope/a'),
  );
});
