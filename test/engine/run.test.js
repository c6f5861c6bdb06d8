import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, expectExit, fails, folder, node, passes, read, scenario } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

const made = ({ cwd }, name) => existsSync(join(cwd, name));

describeWith([onUnix], 'the whole run', () => {
  test.concurrent('runs the original form', async () => {
    const text = `{ "target": { "pre-tasks": ["echo one > order", "echo two >> order"], "execute": "cat order; read a; echo $(($a))",
      "should-echo-delay": 0.1, "timeout": 30, // a comment
      "expectedExitCode": 0, "post-tasks": ["touch cleaned"] },
      "should-have": ["one\\ntwo"], "should-lack": ["Traceback"], "should echo": [{ "command": "6 * 7", "should-have": "42" }] }`;
    expect(made(expectExit(await cli([], { input: text }), 0), 'cleaned')).toBe(true);
  });

  test('loses no output from 300 short programs, eight at a time', async () => {
    const files = {
      'x.json': Array(300).fill(scenario({ execute: 'seq 1 3000', have: ['2999\n3000\n', { 'line-count': 3000 }] })),
    };
    expectExit(await cli(['x.json', '--jobs', '8', '--quiet'], { files }), 0, '300 passed');
  });

  test.concurrent('joins a character that arrives in two pieces', () =>
    passes({ execute: "printf '\\342\\202'; sleep 0.1; printf '\\254'", have: '€' }));

  test.concurrent('reads what a child prints just after the exit', () =>
    fails({ execute: "trap '' HUP; (sleep 0.1; echo ERROR) & echo done", lack: 'ERROR' }, '"ERROR" appeared'));

  test.concurrent('keeps the terminal of a program that closes and reopens it', () =>
    passes({ execute: 'exec <&- >&- 2>&-; sleep 0.1; echo back >/dev/tty', have: 'back' }));

  test.concurrent('reports every check that fails', () =>
    fails({ execute: 'echo a; exit 1', have: ['x', 'y'], lack: 'a' }, [
      'code 1',
      '"x" did',
      '"y" did',
      '"a" appeared',
    ]));

  test.concurrent.each([
    ['exit 3', 3, 0],
    ['exit 3', 0, 1],
    ['exit 3', [1, 3], 0],
    ['exit 3', 'nonzero', 0],
    ['true', 'nonzero', 1],
    ['exit 3', 'any', 0],
    ['kill -9 $$', 0, 1],
    ['kill -9 $$', 'SIGKILL', 0],
    ['kill -9 $$', 'SIGTERM', 1],
    ['kill -9 $$', 'nonzero', 0],
    ['true', 'SIGKILL', 1],
  ])('%s with expectedExitCode %j exits %i', async (execute, expectedExitCode, code) => {
    expectExit(await cli([], { input: JSON.stringify(scenario({ execute, expectedExitCode })) }), code);
  });

  test.concurrent.each([
    [['no-such-program'], '"no-such-program" was not found on PATH'],
    ['no-such-program --flag', 'no-such-program: '],
    [['./plain'], 'is not executable'],
    [['./orphan'], 'interpreter was not found'],
    [['echo hi'], 'each argument is an item of its own'],
  ])('says that %j could not start, though any failure was expected', (execute, reason) =>
    fails({ execute, expectedExitCode: 'nonzero' }, ['could not start', reason], {
      files: { plain: 'x', orphan: '#!/no/such\n' },
    }),
  );

  test.concurrent('blames a missing program, not the step that waits for it', () =>
    fails({ execute: 'no-such-program', steps: { command: 'x' } }, 'could not start'));

  test.concurrent('says that cwd is missing', () =>
    fails({ execute: 'true', cwd: 'nowhere' }, /the folder .*nowhere does not exist/));
});

describeWith([onUnix], 'finish', () => {
  test.concurrent('eof ends the input, also after an unfinished line', () =>
    passes({ execute: 'wc -c', steps: { send: 'abc' }, have: '3' }));
  test.concurrent('eof ends each of two readers', () => passes({ execute: 'cat; cat; echo both', have: 'both' }));
  test.concurrent('exit sends nothing', () => fails({ execute: 'cat', finish: 'exit', timeout: 3 }, 'did not exit'));
  test.concurrent('stop ends a server once it is up', () =>
    passes({ execute: 'sleep 0.1; echo listening; sleep 100', finish: 'stop', have: 'listening' }));
  test.concurrent('stop still judges an exit', () =>
    fails({ execute: 'echo listening; exit 1', finish: 'stop', have: 'listening' }, 'exited with code 1'));
  test.concurrent('stop fails if it never comes up', () =>
    fails({ execute: 'sleep 100', finish: 'stop', have: 'listening', timeout: 1 }, '"listening" did not appear'));
  test.concurrent('stop reads what it prints as it goes', () =>
    fails(
      { execute: 'trap "echo PANIC; exit" TERM; echo up; sleep 100 & wait', finish: 'stop', have: 'up', lack: 'PANIC' },
      '"PANIC" appeared',
    ));
  test.concurrent('stop judges the screen as it was', () =>
    passes({
      execute: 'trap "printf \'\\033[2J\'; exit" TERM; echo up; sleep 100 & wait',
      finish: 'stop',
      have: { text: 'up', in: 'screen' },
    }));
});

describeWith([onUnix], 'tasks', () => {
  test.concurrent('a failed pre-task shows its output, and only clean-up follows', async () => {
    const run = await fails(
      {
        'pre-tasks': ['expr 4000 + 321 >/dev/stderr; false', 'touch second'],
        execute: 'touch ran',
        'post-tasks': 'touch cleaned',
      },
      ['ERROR', '│ 4321'],
    );
    expect(['second', 'ran', 'cleaned'].filter((name) => made(run, name))).toEqual(['cleaned']);
  });

  test.concurrent('all post-tasks run, and one that fails fails the scenario', async () => {
    expect(
      made(
        await fails({ execute: 'true', 'post-tasks': ['false', 'touch cleaned'] }, 'the post-task exited with code 1'),
        'cleaned',
      ),
    ).toBe(true);
  });

  test.concurrent('pre-tasks are outside the timeout', () =>
    passes({ 'pre-tasks': 'sleep 3.1', execute: 'true', timeout: 3 }));
  test.concurrent('a task has its own limit', () =>
    fails({ 'pre-tasks': 'sleep 100', execute: 'true', 'task-timeout': '200ms' }, 'killed at its limit of 200 ms'));
  test.concurrent('a background child lives through the post-tasks', () =>
    passes({
      'pre-tasks': 'sleep 100 & echo $! >pid',
      execute: 'kill -0 $(cat pid)',
      'post-tasks': 'kill -0 $(cat pid)',
    }));
  test.concurrent('a post-task can stop what the program left', () =>
    passes({ execute: "trap '' HUP; sleep 100 >/dev/null 2>&1 & echo $! >pid", 'post-tasks': 'kill $(cat pid)' }));
});

describeWith([onUnix], 'environment and variables', () => {
  test.concurrent('a terminal behaves the same on a build server', () =>
    passes(
      {
        execute: 'echo "[$CI$GITHUB_ACTIONS$COLUMNS$NO_COLOR] $TERM $KEPT $MINE [$GONE]"; echo $LANG',
        env: { MINE: 1, GONE: null },
        have: ['[] xterm-256color k 1 []', 'UTF-8'],
      },
      {
        env: {
          CI: 'true',
          GITHUB_ACTIONS: 'true',
          COLUMNS: '9',
          NO_COLOR: '1',
          TERM: 'dumb',
          KEPT: 'k',
          GONE: 'g',
          LANG: undefined,
          LC_ALL: undefined,
          LC_CTYPE: undefined,
        },
      },
    ));

  test.concurrent('inherit-env false starts empty', () =>
    passes({ execute: 'echo "[$KEPT]"', 'inherit-env': false, have: '[]' }, { env: { KEPT: 'k' } }));

  test.concurrent('files go into a fresh folder, which is removed', async () => {
    const run = await passes({
      execute: './bin/tool; pwd >{{dir}}/where',
      files: { 'bin/tool': '#!/bin/sh\ncat a.txt', 'a.txt': '{{who}}' },
      have: 'ann',
      top: { vars: { who: 'ann' } },
    });
    expect(existsSync(read(run.cwd, 'where').trim())).toBe(false);
  });

  test.concurrent('--var wins, env is read, and other braces stay', () =>
    passes(
      {
        execute: ['echo', '{{a}} {{env.B}} {{other}} {{.Go}}'],
        have: { regex: '^flag b \\{\\{other\\}\\} \\{\\{.Go\\}\\}$' },
        top: { vars: { a: 'file' } },
      },
      { args: ['--var', 'a=flag'], env: { B: 'b' } },
    ));

  test.concurrent('an unset variable stops the scenario before any command', async () => {
    const run = await fails(
      { 'pre-tasks': 'touch ran', execute: 'cat', steps: { command: '{{env.SAT_UNSET}}' } },
      'SAT_UNSET, which is not set',
    );
    expect(made(run, 'ran')).toBe(false);
  });

  test.concurrent('a variable that empties a check is an error', () =>
    fails({ execute: 'true', have: '{{a}}', top: { vars: { a: '' } } }, 'could never fail'));
  test.concurrent('a value is literal in a regex', () =>
    fails({ execute: 'echo abc', have: { regex: '{{a}}' }, top: { vars: { a: 'a.c' } } }, 'did not appear'));

  test.concurrent('a captured value never becomes shell syntax', async () => {
    const value = `x'; touch pwned; "$(touch pwned)" \`touch pwned\` *`;
    const tasks = [
      'printf "%s\\n" {{v}} >>seen',
      'printf "%s\\n" "{{v}}" >>seen',
      "printf '%s\\n' '{{v}}' >>seen",
      'printf "%s\\n" "$(printf %s {{v}})" >>seen',
    ];
    const run = await passes({
      execute: node(`console.log(${JSON.stringify(value)})`),
      steps: { 'should-have': { regex: '^(?<v>x.*)$' } },
      'post-tasks': tasks,
    });
    expect([read(run.cwd, 'seen'), made(run, 'pwned')]).toEqual([`${value}\n`.repeat(4), false]);
  });

  test.concurrent('a folder with spaces and quotes stays one word', async () => {
    const name = `it's a "dir" $x`;
    const cwd = folder({
      [`${name}/a.txt`]: 'found',
      [`${name}/x.json`]: scenario({
        execute: `cat {{dir}}/a.txt "{{dir}}/a.txt" '{{dir}}/a.txt'`,
        have: 'foundfoundfound',
      }),
    });
    expectExit(await cli([`${name}/x.json`], { cwd }), 0);
  });
});

describeWith([onUnix], 'on pipes', () => {
  const piped = (short) => ({ terminal: false, ...short });
  test.concurrent('the streams are apart, and are real files', () =>
    passes(
      piped({
        execute: 'test ! -t 1 && cat /dev/stdin >/dev/stdout; echo bad >/dev/stderr',
        stdin: 'fed',
        have: [{ equals: 'fed', in: 'stdout' }, { equals: 'bad', in: 'stderr' }, 'fed'],
      }),
    ));
  test.concurrent('text on the wrong stream fails', () =>
    fails(piped({ execute: 'echo a >&2', have: { text: 'a', in: 'stdout' } }), ['did not appear in stdout', '│ a']));
  test.concurrent('steps hold a dialogue', () =>
    passes(
      piped({
        execute: 'while read a; do echo "<$a>"; done',
        steps: [
          { command: 'x', 'should-have': '<x>' },
          { send: 'y\n', 'should-have': '<y>' },
        ],
      }),
    ));
  test.concurrent('one occurrence serves one step', () =>
    fails(
      piped({
        execute: 'echo a b',
        steps: [{ expect: 'a' }, { expect: { text: 'b', in: 'stdout' } }, { expect: 'a' }],
      }),
      'step 3',
    ));
  test.concurrent('answers work', () =>
    passes(
      piped({
        execute: 'printf "Sure? "; read a; echo "<$a>"',
        have: '<y>',
        top: { answers: { on: 'Sure?', command: 'y' } },
      }),
    ));
  test.concurrent('a program need not read a long input', () =>
    passes(piped({ execute: 'true', stdin: 'x'.repeat(1e6) })));
});
