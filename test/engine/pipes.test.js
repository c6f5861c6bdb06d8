import { expect, test } from 'vitest';
import { cli, expectExit, node, passes } from '../support/cli.js';
import { describeWith, onLinux, onUnix } from '../support/tools.js';

describeWith([onLinux], 'standard input is a pipe, as in a shell', () => {
  test.concurrent.each([
    ['stdin', { stdin: 'hello\n' }],
    ['steps', { steps: { command: 'hello' } }],
  ])('with %s', (_, input) =>
    passes({ execute: 'test -p /dev/stdin && cat /dev/stdin', terminal: false, ...input, have: { equals: 'hello' } }),
  );

  test.concurrent('that can be opened again after its end', () =>
    passes({ execute: 'cat; cat /dev/stdin; echo over', terminal: false, stdin: 'a\n', have: { equals: 'a\nover' } }));

  test.concurrent('that leaks into no other program', () => {
    const short = (execute) => ({ target: { execute, terminal: false, stdin: 'x'.repeat(200_000) } });
    const files = {
      'x.json': [
        short('touch up; until [ -e started ]; do sleep 0.02; done; cat >/dev/null; touch over'),
        {
          target: {
            'pre-tasks': 'until [ -e up ]; do sleep 0.02; done',
            execute: 'touch started; until [ -e over ]; do sleep 0.02; done',
          },
        },
      ],
    };
    return cli(['x.json', '-j', '2'], { files }).then((run) => expectExit(run, 0, '2 passed'));
  });
});

describeWith([onUnix], 'pipes', () => {
  const LARGE = 'é123456789\n'.repeat(100_000);

  test.concurrent('deliver more input than they hold', () =>
    passes({ execute: 'wc -c', terminal: false, stdin: LARGE, have: String(Buffer.byteLength(LARGE)) }));

  test.concurrent('let a program leave its input unread', () =>
    passes({ execute: 'echo early', terminal: false, stdin: LARGE, have: 'early' }));

  test.concurrent('end for a program that reads through an event loop', () =>
    passes({ execute: node('process.stdin.pipe(process.stdout)'), terminal: false, stdin: 'fed', have: 'fed' }));

  test.concurrent('end when a background child is the last to leave them', async () => {
    const suite = 'tests:\n  (sleep 0.2; echo late) & echo early: {stdout: late}\n';
    const run = await cli(['c.yaml'], { files: { 'c.yaml': suite } });
    expect(expectExit(run, 0, '1 passed').text).not.toContain('Killed');
  });
});
