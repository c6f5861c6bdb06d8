import { expect, test } from 'vitest';
import { launch } from '../../dist/index.js';
import { CLI, cli, fails, folder, play, scenario } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

// A slow machine makes any wait long enough for --verbose to tell of it.
const withoutWaits = (text) => text.replace(/^ {2}… .*\n/gm, '');

describeWith([onLinux], 'what a person sees', () => {
  test.concurrent('a failure, exactly', async () => {
    const files = {
      init: '#!/bin/sh\nprintf \'Project name: \'; read a; printf "Create $a? (y/N) "; read b\n',
      'wizard.json':
        '{\n  "name": "creates a project",\n  "target": { "execute": "./init" },\n  "should-echo": [{\n    "command": "demo",\n    "should-have": "Created demo"\n  }]\n}',
    };
    const { stdout } = await cli(['wizard.json'], { files });
    expect(stdout.replace(/\d+\.\d s/g, 'N s')).toBe(`FAIL  wizard.json › creates a project (N s)
  wizard.json:6:20  step 1: "Created demo" did not appear
  6 |     "should-have": "Created demo"
    |                    ^^^^^^^^^^^^^^
  The program (/bin/sh ./init) is waiting for input. Closest text: "Create demo?"
  ┌ screen 80×24 ────────┐
  │ Project name: demo   │
  │ Create demo? (y/N) █ │
  └──────────────────────┘
  Killed: /bin/sh ./init

0 passed, 1 failed (N s)
`);
  });

  test.concurrent('a list of the failures at the end', async () => {
    const files = {
      'a.yaml': 'target: { execute: echo hi }\nshould-have: bye',
      'b.yaml':
        '- target: { execute: "true" }\n- name: second\n  target: { execute: read a }\n  should-echo: { command: tulip77, secret: true, expect: tulip77! }',
      'c.yaml': 'target: {}',
    };
    expect((await cli(['.'], { files })).stdout).toContain(`
Failures:
  c.yaml:1  invalid: "target" needs "execute"
  a.yaml:2  "bye" did not appear
  b.yaml:4  second › step 1: "*******!" did not appear

1 passed, 2 failed`);
  });

  test.concurrent('each killed command on a line of its own', () =>
    fails({ execute: 'cat | tr a b', steps: { expect: 'x' } }, [/^ {2}Killed: cat$/m, /^ {2}Killed: tr a b$/m]));

  test.concurrent.each(['plain words', '日本語'])(
    'carets under their text on a narrow terminal, after %s',
    async (words) => {
      const cwd = folder({
        'x.yaml': `{ name: ${words.repeat(9)}, should-have: bye, target: { execute: echo ${words.repeat(9)} } }`,
      });
      const session = await launch([process.execPath, CLI, 'x.yaml'], { cwd, size: { cols: 72, rows: 40 } });
      const excerpt = /^ {2}1 \| ….{0,3}should-have: bye.*…\n {4}\| {16,18}\^\^\^$/m;
      const { stdout } = await session.finish({ shouldHave: { regex: excerpt, in: 'screen' } });
      const [row] = stdout.replace(/\x1b\[\d+m/g, '').match(/ {2}1 \|[^\r]*/);
      expect(row.replace(/[日本語]/g, '..').length).toBeLessThanOrEqual(72);
    },
  );

  test.concurrent('a diff, and wide characters in a straight box', () =>
    fails({ execute: 'echo 日本語日本語日本語; echo b', have: { equals: '日本語日本語日本語\nc' } }, [
      '│ -c\n  │ +b',
      '│ 日本語日本語日本語 │\n  │ b                  │',
    ]));

  test.concurrent('a forbidden text that has scrolled away', () =>
    fails({ execute: 'echo fatal ERROR here; seq 50', lack: 'ERROR' }, 'It is in the line: fatal ERROR here'));

  test.concurrent('also in one stream, after an input', () =>
    fails(
      {
        execute: 'seq 99; read a; echo "$(echo fatal ERROR here; seq 500)" >&2',
        terminal: false,
        steps: { 'wait-for': '99', command: '', 'should-have': '500', 'should-lack': { text: 'ERROR', in: 'stderr' } },
      },
      'It is in the line: fatal ERROR here',
    ));

  test.concurrent.each([true, false])('no control character of anyone else (terminal: %s)', async (terminal) => {
    const hostile = 'a\x1b]0;x\x07\x1b[2J\x9b\u202e\rb';
    const short = {
      execute: ['printf', hostile],
      terminal,
      'post-tasks': `printf '${hostile}'; false`,
      have: [hostile, { equals: 'x', in: 'raw' }],
      top: { name: hostile },
    };
    expect((await play(short, { args: ['--verbose'] })).text).not.toMatch(/[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]/);
  });

  test.concurrent('--verbose shows the dialogue, and --quiet only failures', async () => {
    const short = { 'pre-tasks': 'true', execute: 'printf "Name: "; read a; echo hi $a', steps: { command: 'ann' } };
    expect(withoutWaits((await play(short, { args: ['--verbose'] })).stdout)).toContain(
      '  $ true\n  │ Name: \n  ▶ command "ann"\n  │ hi ann\nPASS',
    );
    expect((await play(short, { args: ['--quiet'] })).stdout).toMatch(/^\n1 passed/);
  });

  test.concurrent('parallel dialogues never interleave', async () => {
    const files = {
      'x.json': ['a', 'b', 'c'].map((name) =>
        scenario({ execute: `for i in 1 2 3; do echo ${name}; sleep 0.05; done` }),
      ),
    };
    const { stdout } = await cli(['x.json', '-j', '3', '--verbose'], { files });
    expect(withoutWaits(stdout).match(/(?: {2}│ (\w)\n)(?: {2}│ \1\n){2}PASS/g)).toHaveLength(3);
  });

  test.concurrent('on a terminal: live progress that is erased, and colour unless NO_COLOR', async () => {
    const cwd = folder({
      'x.json': [scenario({ execute: 'true' }), scenario({ execute: 'until [ -e go ]; do sleep 0.02; done' })],
    });
    const session = await launch([process.execPath, CLI, 'x.json'], { cwd, finish: 'exit' });
    await session.expect([
      { text: 'PASS', style: { fg: 'green' } },
      { text: '[1/2] x.json › x.json #2', in: 'screen' },
    ]);
    await (await launch('touch go', { cwd })).finish();
    await session.finish({ shouldHave: '2 passed', shouldLack: { text: '/2]', in: 'screen' } });
    const plain = await launch([process.execPath, CLI, 'x.json'], { cwd, env: { NO_COLOR: '1' } });
    expect((await plain.finish({ shouldHave: '2 passed' })).stdout).not.toMatch(/\x1b\[\d+m/);
  });
});
