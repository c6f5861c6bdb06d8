import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, cli, exec, expectExit, fails, folder, passes, play, ROOT, read, scenario } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

const named = (name, execute = 'true', top = {}) => scenario({ execute, top: { name, ...top } });
const LETTERS = [...'abcdefgh'];
const EIGHT = { 'x.json': LETTERS.map((name) => named(name)) };
// Ends only once the other has begun.
const meeting = (mine, theirs) => `touch ${mine}; until [ -e ${theirs} ]; do sleep 0.01; done`;
const FAILS_ONCE = 'test -e tried || ! touch tried';

async function ran(args, options) {
  const run = await cli([...args, '--report', 'json'], options);
  const report = JSON.parse(run.stdout);
  return {
    ...run,
    report,
    names: report.results.map(({ name }) => name),
    statuses: report.results.map(({ status }) => status),
  };
}

describeWith([onUnix], 'running a suite', () => {
  test.concurrent('one at a time by default', async () => {
    expectExit(
      await cli(['x.json'], {
        files: { 'x.json': Array(3).fill(named('a', 'mkdir lock && sleep 0.1 && rmdir lock')) },
      }),
      0,
    );
  });

  test.concurrent('--jobs runs side by side, but never beside a serial one', async () => {
    const busy = (name, other) =>
      named(name, `touch busy-${name}; ${meeting(name, other)}; sleep 0.1; rm busy-${name}`);
    const alone = named('alone', 'sleep 0.2; ! ls busy-* && ! test -e c', { serial: true });
    expectExit(
      await cli(['x.json', '--jobs', '4'], {
        files: { 'x.json': [busy('a', 'b'), busy('b', 'a'), alone, busy('c', 'a')] },
      }),
      0,
      '4 passed',
    );
    expectExit(await cli(['x.json', '--jobs', 'auto'], { files: EIGHT }), 0);
  });

  test.concurrent.each([
    [
      ['--filter', '^b', '--filter', 'c$'],
      ['b', 'c'],
    ],
    [
      ['--tag', 'slow'],
      ['a', 'b'],
    ],
    [['--tag', 'slow', '--tag', '!net'], ['a']],
    [
      ['--repeat', '2', '--tag', 'net'],
      ['b', 'b'],
    ],
  ])('%j selects %j', async (args, names) => {
    const files = {
      'x.json': [named('a', 'true', { tags: 'slow' }), named('b', 'true', { tags: ['slow', 'net'] }), named('c')],
    };
    expect((await ran(['x.json', ...args], { files })).names).toEqual(names);
  });

  test.concurrent('--bail starts nothing more', async () => {
    expect(await ran(['x.json', '--bail'], { files: { 'x.json': [named('a', 'false'), named('b')] } })).toMatchObject({
      code: 1,
      statuses: ['failed', 'skipped'],
    });
  });

  test.concurrent('--shuffle prints a seed that gives the same order again', async () => {
    const first = await ran(['x.json', '--shuffle'], { files: EIGHT });
    const [, seed] = /--seed (\d+)/.exec(first.stderr);
    const [again, fixed] = await Promise.all(
      [seed, '1'].map((value) => ran(['x.json', '--seed', value], { files: EIGHT })),
    );
    expect([again.names, fixed.names.toSorted()]).toEqual([first.names, LETTERS]);
    expect(fixed.names).not.toEqual(LETTERS);
  });

  test.concurrent('--last-failed runs what failed, until it passes', async () => {
    const cwd = folder({ 'x.json': [named('a'), named('b', FAILS_ONCE)] });
    await cli(['x.json'], { cwd });
    expect(await ran(['x.json', '--last-failed'], { cwd })).toMatchObject({ code: 0, names: ['b'] });
    expectExit(await cli(['x.json', '--last-failed'], { cwd }), 2, 'selects none');
  });

  test.concurrent('a pass on a later attempt is flaky, and each attempt has its tasks', async () => {
    const run = expectExit(
      await play({ execute: FAILS_ONCE, 'post-tasks': 'echo >>count', top: { retries: 5, 'retry-interval': '10ms' } }),
      0,
      'FLAKY',
      '2 attempts',
      'Failed earlier',
    );
    expect(read(run.cwd, 'count')).toBe('\n\n');
    await fails({ execute: 'false' }, '3 attempts', { args: ['--retries', '2'] });
  });

  test.concurrent.each([
    [{ skip: 'later' }, 'false', 'skipped', 0],
    [{ platforms: 'win32' }, 'false', 'skipped', 0],
    [{ platforms: process.platform }, 'false', 'failed', 1],
    [{ requires: ['true', 'false'] }, 'false', 'skipped', 0],
    [{ requires: 'true' }, 'false', 'failed', 1],
    [{ 'expect-failure': true }, 'false', 'expected-failure', 0],
    [{ 'expect-failure': true }, 'true', 'failed', 1],
    [{ 'expect-failure': true }, 'no-such-program', 'error', 1],
    [{ 'allow-failure': true }, 'false', 'allowed-failure', 0],
    [{ 'allow-failure': true }, 'true', 'passed', 0],
  ])('%j with %s is %s', async (top, execute, status, code) => {
    expect(await ran(['x.json'], { files: { 'x.json': named('a', execute, top) } })).toMatchObject({
      code,
      statuses: [status],
    });
  });

  test.concurrent('--timeout, --cwd and --launcher', async () => {
    await fails({ execute: 'sleep 100' }, 'timeout of 200 ms', { args: ['--timeout', '200ms'] });
    await passes({ execute: 'ls', have: { equals: 'inner' } }, { args: ['--cwd', 'sub'], files: { 'sub/inner': '' } });
    await passes({ execute: ['printenv', 'K'], have: 'a b' }, { args: ['--launcher', "env 'K=a b'"] });
  });

  test.concurrent('--config gives defaults, and a failure points into it', async () => {
    const files = {
      'shared.yaml': 'target:\n  env: {A: shared, B: shared}\n  pre-tasks: echo 1 >log\nshould-lack: PANIC\n',
    };
    const options = { files, args: ['--config', 'shared.yaml'] };
    await passes(
      { 'pre-tasks': 'echo 2 >>log', execute: 'echo $A $B $(cat log)', env: { A: 'own' }, have: 'own shared 1 2' },
      options,
    );
    await fails({ execute: 'echo PANIC', lack: 'other' }, 'shared.yaml:4:14', options);
    expectExit(
      await play({ execute: 'true' }, { ...options, files: { 'shared.yaml': 'retrys: 1' } }),
      2,
      'did you mean "retries"?',
    );
  });
});

describeWith([onUnix], 'snapshots', () => {
  const files = {
    'sub/x.json': scenario({
      execute: 'echo pid $$ in {{tmp}}; cat menu; read a',
      steps: [{ snapshot: { name: 'menu', mask: '(?<=pid )\\d+' } }, { command: '' }],
    }),
    menu: 'one\ntwo\n',
  };

  test.concurrent('must exist, are written on request, and show a diff', async () => {
    const { cwd } = expectExit(await cli(['sub'], { files }), 1, 'does not exist', '--update-snapshots');
    expect(existsSync(join(cwd, 'sub/x.json.snapshots'))).toBe(false);
    expectExit(await cli(['--update-snapshots', 'sub'], { cwd }), 0, 'Wrote sub/x.json.snapshots/menu.txt');
    expect(read(cwd, 'sub/x.json.snapshots/menu.txt')).toBe('pid <masked> in {{tmp}}\none\ntwo\n');
    expectExit(await cli(['sub'], { cwd }), 0);
    writeFileSync(join(cwd, 'menu'), 'one\nthree\n');
    expectExit(await cli(['sub'], { cwd }), 1, 'the screen differs', '│ -two\n  │ +three');
    expectExit(await cli(['sub', '-u'], { cwd }), 0, 'Wrote');
  });

  test.concurrent('are of the settled screen, with secrets masked', async () => {
    const short = {
      execute: 'read a; echo working; sleep 0.2; echo got $a; cat',
      steps: { command: 'tulip77', secret: true, snapshot: 'a' },
    };
    expect(read((await passes(short, { args: ['-u'] })).cwd, 'x.json.snapshots/a.txt')).toBe(
      '*******\nworking\ngot *******\n',
    );
  });

  test.concurrent('that share a name must agree, also in an update', async () => {
    const both = ['a', 'b'].map((text) => scenario({ execute: `echo ${text}`, steps: { snapshot: 'same' } }));
    expectExit(await cli(['x.json', '-u'], { files: { 'x.json': both } }), 1, '1 passed, 1 failed');
  });
});

describeWith([onUnix], 'shards', () => {
  async function sharded(files, total) {
    const cwd = folder(files);
    for (let index = 1; index <= total; index++)
      await cli(['x.json', '--shard', `${index}/${total}`, '--shuffle', '--report', `json=out/${index}.json`], { cwd });
    return cwd;
  }

  test.concurrent('run each scenario once, and merge into any report', async () => {
    const cwd = await sharded({ 'x.json': [...EIGHT['x.json'], named('z', 'false')] }, 3);
    const merged = await ran(['merge', 'out', '--report', 'html=r.html', '--artifacts', 'kept'], { cwd });
    expect([merged.code, merged.names.toSorted(), merged.report.summary.failed]).toEqual([1, [...LETTERS, 'z'], 1]);
    expect(readdirSync(join(cwd, 'kept'))).toHaveLength(18);
  });

  test.concurrent('may be empty', async () =>
    expectExit(await cli(['merge', 'out'], { cwd: await sharded({ 'x.json': named('a') }, 2) }), 0, '1 passed'));

  test.concurrent('that are missing, repeated, foreign or damaged are noticed', async () => {
    const [cwd, other] = await Promise.all([sharded(EIGHT, 2), sharded({ 'x.json': named('a') }, 2)]);
    const merge = async (text, ...files) =>
      expectExit(await cli(['merge', 'out/1.json', ...files, '--report', 'junit'], { cwd }), 2, text, '<error ');
    writeFileSync(join(cwd, 'cut.json'), read(cwd, 'out/2.json').slice(0, 99));
    writeFileSync(join(cwd, 'odd.json'), read(cwd, 'out/2.json').replace('"status":"passed"', '"status":"fine"'));
    writeFileSync(join(cwd, 'new.json'), '{"version":2}');
    await merge('shard 2/2  its report is missing');
    await merge('is already in out/1.json', 'out/1.json', 'out/2.json');
    await merge('another suite', join(other, 'out/2.json'));
    await merge('not complete JSON', 'cut.json');
    await merge('damaged at results.0.status', 'odd.json');
    await merge('reads version 1', 'new.json');
  });
});

describeWith([onUnix, 'parallel'], 'the GNU parallel example', () => {
  test('runs the shards and merges them', async () => {
    const env = {
      PATH: `${folder({ shellandtest: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"` })}:${process.env.PATH}`,
      HOME: folder(),
    };
    const script = join(ROOT, 'docs/examples/parallel.sh');
    const run = expectExit(await exec('sh', [script, '.', '3'], { cwd: folder(EIGHT), env }), 0, '8 passed');
    expect(read(run.cwd, 'results.xml')).toContain('tests="8"');
    expectExit(
      await exec('sh', [script, '.', '2'], { cwd: folder({ 'x.json': [named('a'), named('b', 'false')] }), env }),
      1,
      '1 passed, 1 failed',
    );
  });
});
