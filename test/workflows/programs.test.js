import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { cli, expectExit, fails, folder, node, passes, play, read } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const yaml = (text, args = [], cwd = folder({ 'x.yaml': text })) => cli(['x.yaml', ...args], { cwd });

describeWith([onLinux], '"then"', () => {
  const FIRST = `
target: { execute: 'echo id=42; mkdir sub; echo kept > sub/file', files: {}, env: { A: one, B: one } }
should-have: { regex: 'id=(?<id>\\d+)' }`;

  test.concurrent('shares the folder, the environment and captured values', async () =>
    expectExit(
      await yaml(`${FIRST}
then:
  - target: { execute: 'cat file; echo $A $B {{id}}', cwd: sub, env: { B: two } }
    should-have: { equals: "kept\\none two 42" }
  - { target: 'echo $B; ls', should-have: { equals: "one\\nsub" } }`),
      0,
      '1 passed',
    ));

  test.concurrent('sees only its own output, and the first failure ends the scenario', async () => {
    const run = await yaml(`${FIRST}
then:
  - { target: echo second, should-have: id=42 }
  - { target: 'touch {{dir}}/third' }`);
    expectExit(run, 1, 'x.yaml:5:', 'program 2: "id=42" did not appear', '1 failed');
    expect(existsSync(`${run.cwd}/third`)).toBe(false);
  });

  test.concurrent('is in every report by its name, with a replay of its own', async () => {
    const reports = ['json=r.json', 'html=r.html', 'junit=r.xml', 'tap=r.tap', 'github=r.txt'].flatMap((kind) => [
      '--report',
      kind,
    ]);
    const run = await yaml(
      `services: { db: { execute: 'echo db is up; cat', ready: is up } }
target: echo first
then: { target: cat, steps: { command: hi, should-have: bye } }`,
      [...reports, '--artifacts', 'kept'],
    );
    for (const name of ['r.html', 'r.xml', 'r.tap', 'r.txt'])
      expect(read(run.cwd, name)).toContain('program 2, step 1: ');
    const [result] = JSON.parse(read(run.cwd, 'r.json')).results;
    expect(result.failures).toMatchObject([
      { program: 'program 2', step: 1, services: [{ name: 'db', output: 'db is up\n' }] },
    ]);
    expect([result.output, ...result.programs.map(({ name }) => name)]).toEqual(['first\n', 'service db', 'program 2']);
    expect(read(run.cwd, 'r.html').match(/(?<=<summary>)Replay[^<]*/g)).toEqual([
      'Replay',
      'Replay of service db',
      'Replay of program 2',
    ]);
    expect(readdirSync(`${run.cwd}/kept`).sort()).toEqual([
      'x-yaml.1-service-db.cast',
      'x-yaml.2-program-2.cast',
      'x-yaml.cast',
      'x-yaml.log',
    ]);
    expectExit(await cli(['merge', 'r.json', '--report', 'html=merged.html'], { cwd: run.cwd }), 1);
    expect(read(run.cwd, 'merged.html')).toContain('Replay of program 2');
  });
});

describe('"cases"', () => {
  const doubling = { execute: node('console.log(2 * {{n}})'), have: { equals: '{{twice}}' } };

  test.concurrent('give one result each, named by their values', () =>
    fails(
      {
        ...doubling,
        top: {
          cases: [
            { n: 1, twice: 2 },
            { n: 2, twice: 5 },
          ],
        },
      },
      [/PASS.*n=1, twice=2/, /FAIL.*n=2, twice=5/, '1 passed, 1 failed'],
    ));

  test.concurrent('have a snapshot each', async () => {
    const short = {
      execute: node('console.log("{{word}}")'),
      steps: { 'wait-for': '{{word}}', snapshot: 'out' },
      top: { cases: [{ word: 'a b' }, { word: 'a-b' }] },
    };
    const { cwd } = expectExit(await play(short, { args: ['-u'] }), 0);
    const stored = readdirSync(`${cwd}/x.json.snapshots`).map((name) => read(cwd, 'x.json.snapshots', name));
    expect(stored.sort()).toEqual(['a b\n', 'a-b\n']);
    expectExit(await cli(['x.json'], { cwd }), 0, '2 passed');
  });
});

describeWith([onLinux], 'steps that type nothing', () => {
  const ticks = 'for i in 1 2 3; do echo tick $i; sleep 0.05; done; read x';

  test.concurrent('"run" acts beside the program, and is judged on its own output', () =>
    passes({
      execute: 'echo watching; until [ -f go ]; do sleep 0.01; done; echo "saw $(cat go)"',
      files: {},
      env: { WORD: 'it' },
      steps: [
        { 'wait-for': 'watching', run: 'echo $WORD > part; mv part go; echo made', 'should-have': { equals: 'made' } },
        { 'should-have': 'saw it' },
      ],
    }));
  test.concurrent.each([
    [{ run: 'exit 4' }, 'step 1: the command exited with code 4; expected 0'],
    [{ run: 'true', expectedExitCode: 4 }, 'expected 4'],
    [{ run: 'echo own', 'should-have': 'tick' }, 'step 1: "tick" did not appear'],
    [{ run: 'echo oops >&2', 'should-lack': 'oops' }, '"oops" appeared'],
    [{ run: 'sleep 1000', timeout: 1 }, 'the command did not exit'],
    [{ pause: 50, 'should-lack': 'tick 3' }, '"tick 3" appeared'],
  ])('%j fails', (step, reason) => fails({ execute: ticks, steps: step }, reason));

  test.concurrent('"pause" forbids only while it lasts', () =>
    passes({
      execute: 'read x; echo late',
      steps: [
        { pause: '100ms', 'should-lack': 'late' },
        { command: '', 'should-have': 'late' },
      ],
    }));
  test.concurrent('"quiet" waits for the silence', () =>
    passes({ execute: ticks, steps: [{ quiet: '200ms', 'should-have': 'tick 3' }, { command: '' }] }));
  test.concurrent('and fails if none comes', () =>
    fails(
      { execute: 'while :; do echo tick; sleep 0.01; done', steps: { quiet: 30, timeout: 1 } },
      'did not stay quiet for 30 s',
    ));
});

describeWith([onLinux], 'a repeated input', () => {
  const execute = 'n=0; echo at 0.; while read x; do n=$((n + 1)); echo at $n.; done';

  test.concurrent.each([
    [{ times: 3 }, 3],
    [{ until: 'at 4.' }, 4],
    [{ until: 'at 0.' }, 0],
    [{ until: 'at 2.', times: 9 }, 2],
  ])('with %j is sent %i times', (repetition, count) =>
    passes({ execute, steps: { keys: 'Enter', ...repetition }, have: `at ${count}.`, lack: `at ${count + 1}.` }),
  );
  test.concurrent('fails when its times are used up', () =>
    fails({ execute, steps: { keys: 'Enter', until: 'at 5.', times: 2 } }, [
      '"at 5." did not appear',
      'The input was sent 2 times.',
    ]));
  test.concurrent('or its time', () =>
    fails({ execute, steps: { keys: 'Enter', until: 'never', timeout: 1 } }, '"never" did not appear'));

  test.concurrent('"key-delay" sends a text one character at a time', () =>
    passes({
      execute: node(
        `let reads = 0; process.stdin.setRawMode(true).on('data', (data) => { reads++; if (/\\r/.test(data)) { console.log('reads ' + reads); process.exit(); } }); console.log('go')`,
      ),
      'key-delay': '50ms',
      steps: { 'wait-for': 'go', command: 'abc', 'should-have': 'reads 4' },
    }));
});

describe('check', () => {
  test.concurrent.each([
    [
      'services: { api: { execute: a } }\ntarget: a\nsteps: { with: apy, command: x }',
      /x.yaml:3:.*names no service: "apy"; did you mean "api"/,
    ],
    ['target: { execute: a, copy: nowhere }', /x.yaml:1:.*nowhere of "copy" does not exist/],
    ['target: a\nsteps: { until: x }', /x.yaml:2:.*"until"/],
    ['target: a\ncases: []', /x.yaml:2:.*"cases"/],
    ['target: a\nsteps: { run: b, command: c }', /x.yaml:2:.*"run"/],
    ['target: a\nthen: { steps: { command: c } }', /x.yaml:2:.*"target"/],
    ['target: a\nthen: { target: { execute: b, copy: . } }', /x.yaml:2:.*"copy"/],
    ['target: a\nchanges: { created: ../x }', /x.yaml:2:.*not a relative path/],
    ['target: { execute: a, on: { ssh: h } }\nchanges: {}', /x.yaml:2:.*cannot be used with "on"/],
    ['target: { execute: a, terminal: false }\nshould-have: { terminal: restored }', /x.yaml:2:.*needs a terminal/],
  ])('refuses %j', async (text, complaint) =>
    expectExit(await cli(['check', 'x.yaml'], { files: { 'x.yaml': text } }), 2, complaint),
  );
});
