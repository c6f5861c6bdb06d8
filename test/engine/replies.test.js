import { expect, test } from 'vitest';
import { launch } from '../../dist/index.js';
import { exec, fails, folder, mustExec, passes, play, python } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const BLIND = { env: { SHELLANDTEST_PROBE: 'off' } };
const BOTH = [
  ['seen', {}],
  ['unseen', BLIND],
];
// With this limit, only an early failure can end the test in time.
const FOREVER = { timeout: '1h' };

describeWith([onLinux, 'python3'], 'every screen at which the program paused', () => {
  const execute = python(`import curses, time
def main(screen):
    screen.addstr(0, 0, 'Status: ready'); screen.getkey()
    screen.addstr(0, 8, 'failed'); screen.getkey()
    screen.addstr(0, 8, 'done  '); screen.getkey()
curses.wrapper(main)`);
  const steps = [{ 'wait-for': 'ready', keys: ['n', 'n'], 'should-have': 'Status: done' }, { keys: 'q' }];
  const SEEN = ['"Status: failed" appeared', 'It was on the screen earlier, in the row: Status: failed'];

  test.concurrent.each(BOTH)("is seen by a step's should-lack, %s", (_, options) =>
    fails({ execute, steps: [{ ...steps[0], 'should-lack': 'Status: failed' }, steps[1]] }, SEEN, options),
  );
  test.concurrent('and by one at the top', () => fails({ execute, steps, lack: 'Status: failed' }, SEEN));
  test.concurrent.each(['eof', 'stop'])('and by a should-have at the top, with %s', (finish) =>
    passes({ execute, finish, steps: finish === 'stop' ? steps[0] : steps, have: 'Status: failed' }),
  );
  test.concurrent('but not by a later step, nor by a match on the last screen', () =>
    passes({
      execute,
      steps: [steps[0], { keys: 'q', 'should-lack': 'Status: failed' }],
      lack: { text: 'Status: failed', in: 'screen' },
    }));
});

describeWith([onLinux], 'a wait whose end is decided', () => {
  const execute = 'read a; echo hit; echo Error 5; echo hit; sleep 1000';

  test.concurrent.each([
    [{ text: 'hit', count: 1 }, 'it appeared 2 times'],
    [{ equals: 'hit' }, 'to equal "hit"'],
    [{ text: 'Error', line: 1 }, 'that line is "hit"'],
    [{ 'line-count': 1 }, 'to have exactly 1 line'],
  ])('fails at once on %j, and names it', (match, reason) =>
    fails({ execute, ...FOREVER, steps: { command: '', 'should-have': ['never', match] } }, [
      reason,
      'No further output could change that',
    ]),
  );

  test.concurrent.each([{ regex: 'Error \\d' }, { text: 'error', 'ignore-case': true }, 'Error'])(
    'fails at once on the forbidden %j, in the step or at the top',
    async (lack) => {
      const step = { command: '', 'should-have': 'never' };
      await fails({ execute, ...FOREVER, steps: { ...step, 'should-lack': lack } }, 'appeared, but should not');
      await fails({ execute, ...FOREVER, steps: step, lack }, 'appeared, but should not');
      await fails({ execute, ...FOREVER, steps: { command: '' }, lack }, 'appeared, but should not');
    },
  );

  test.concurrent('goes on if more output can clear a forbidden match', () =>
    passes({
      execute: 'echo Error; sleep 0.5; echo recovered',
      steps: { 'should-have': 'recovered' },
      lack: { regex: 'Error(?![^]*recovered)' },
    }));

  test.concurrent('does not judge a forbidden text before its variable is captured', () =>
    passes({
      execute: 'echo a; sleep 0.5; echo id b',
      steps: { 'should-have': { regex: 'id (?<id>\\w)' } },
      lack: { regex: '^{{id}}$' },
      top: { vars: { id: 'a' } },
    }));

  test.concurrent('waits for an alarm that is meant to end the program', () =>
    passes({
      execute: python('import signal; signal.alarm(3); input()'),
      finish: 'exit',
      expectedExitCode: 'SIGALRM',
    }));
});

describeWith([onLinux], 'a reply that goes on after it has matched', () => {
  const execute = 'printf "> "; read a; echo ok; sleep 0.6; echo FAILED; read b; echo bye';
  const step = { command: 'x', 'should-have': { equals: 'ok' } };

  test.concurrent.each([
    ['the end of the input', { steps: step }],
    ['a stop', { steps: step, finish: 'stop' }],
    ['the next input', { steps: [step, { 'wait-for': 'FAILED', command: 'y' }] }],
  ])('is judged again before %s', (_, short) =>
    fails({ execute, ...short }, 'step 1: expected the output to equal "ok"', BLIND),
  );

  test.concurrent.each(BOTH)('is over at the end of the input, %s', (_, options) =>
    passes({ execute: 'printf "> "; read a; echo ok; read b; echo bye', steps: step, have: 'bye' }, options),
  );
});

describeWith([onLinux, 'bash'], 'an answer', () => {
  const bash = (script) => ['bash', '-c', script];

  test.concurrent.each(BOTH)('does not go to the prompt of a later step, %s', (_, options) =>
    passes(
      {
        execute: "printf 'Last change of password: today\\nbox> '; read a; echo ran-$a",
        steps: { 'wait-for': 'box> ', command: 'uptime', 'should-have': 'ran-uptime' },
        top: { answers: { on: 'password:', command: 'hunter' } },
      },
      options,
    ),
  );
  test.concurrent('that has lost its turn to a step is dropped when the program ends', async () => {
    // The prompt is there before the answer is set, so that both are ready to type at once.
    const session = await launch("printf 'password: none\\nbox> '; read a; echo ran-$a");
    await session.pause('50ms');
    session.answer('password:', 'hunter');
    await session.waitFor('box> ');
    await session.command('uptime');
    await session.finish({ shouldHave: 'ran-uptime' });
  });
  test.concurrent('goes first if its prompt came later', () =>
    passes({
      execute: "printf 'Welcome\\nSure? '; read a; read b; echo got $a$b",
      steps: { 'wait-for': 'Welcome', command: '2', 'should-have': 'got 12' },
      top: { answers: { on: 'Sure?', command: '1' } },
    }));
  test.concurrent.each([
    [
      'the same question is asked again in its place',
      'for i in a b; do printf "\\rSure? "; read -sn1 k; all+=$k; done',
    ],
    ['the screen is cleared for it', 'for i in a b; do printf "\\033[H\\033[2JSure? "; read k; all+=$k; done'],
    ['another takes its place', 'for i in a b; do printf "\\rSure of $i? "; read -sn1 k; all+=$k; done'],
  ])('is given again when %s', (_, loop) =>
    passes({
      execute: bash(`${loop}; echo; echo got $all`),
      have: 'got yy',
      top: { answers: { on: 'Sure', keys: loop.includes('-sn1') ? 'y' : ['y', 'Enter'] } },
    }),
  );
  test.concurrent('that is refused for ever leaves the blame with the wait', () =>
    fails(
      {
        execute: "while printf 'Password: '; read p; do echo Sorry; done",
        timeout: 1,
        steps: { 'wait-for': 'box> ' },
        top: { answers: { on: 'Password:', command: 'wrong' } },
      },
      'step 1: "box> " did not appear',
    ));
});

describeWith([onLinux, 'python3', 'script', 'cc'], 'where reading cannot be seen', () => {
  test.concurrent.each(['cat; echo first; cat; echo second', 'cat; cat; cat; echo second'])(
    'each reader in %j gets its end-of-input',
    (execute) => passes({ execute, have: 'second' }, BLIND),
  );
  test.concurrent('an end-of-input that a relay lost is sent again', () =>
    passes({
      execute: "script -qec 'python3 -q' /dev/null",
      steps: { 'wait-for': '>>> ', command: 'print(6*7); import time; time.sleep(1)', 'should-have': '42' },
    }));
  test.concurrent('silent lines do not each wait for a reply', async () => {
    // At two seconds each, these would outlast the timeout.
    const command = Array.from({ length: 40 }, (_, line) => line).join('\n');
    await passes({ execute: 'echo Text:; cat >f', steps: { command }, have: { file: 'f', 'line-count': 40 } }, BLIND);
  });
  test.concurrent.each([
    ['behind a client', 'cat | sh server', {}],
    ['with no probe', 'sh server', BLIND],
  ])('a crash just after the last reply is seen %s', (_, execute, options) =>
    fails(
      {
        execute,
        files: { server: 'echo up; read c; echo changing; sleep 0.8; echo Segfault; sleep 100' },
        finish: 'stop',
        steps: { command: 'go', 'should-have': 'changing' },
        lack: 'Segfault',
      },
      '"Segfault" appeared',
      options,
    ),
  );
  test.concurrent.runIf(process.arch === 'x64')(
    'a 32-bit program counts as hidden, not as never reading',
    async ({ skip }) => {
      const source = `static long call(long number, long a, long b, long c) {
  long result; __asm__ volatile("int $0x80" : "=a"(result) : "a"(number), "b"(a), "c"(b), "d"(c) : "memory"); return result;
}
void _start(void) { char line[9]; call(4, 1, (long)"> ", 2); call(1, call(3, 0, (long)line, 9), 0, 0); }`;
      const cwd = folder({ 'p.c': source });
      await mustExec('cc', ['-m32', '-nostdlib', '-static', '-fno-pic', '-fno-stack-protector', '-o', 'p', 'p.c'], {
        cwd,
      });
      // With no input it exits with 0, unless the kernel was built without support for such programs.
      skip((await exec('sh', ['-c', './p'], { cwd })).code === 126, 'this kernel runs no 32-bit programs');
      await passes({ execute: `${cwd}/p`, top: { answers: { on: 'Sure?', command: 'y' } } });
    },
  );
});

describeWith([onLinux], 'a long wait explains itself', () => {
  test.concurrent('under --verbose: why it waited, and which match ended it', async () => {
    const short = {
      execute: 'sleep 1.5; read a; sleep 1.5; echo id 17',
      steps: { command: 'x', 'should-have': { regex: 'id \\d+' } },
    };
    const { stdout } = await play(short, { args: ['--verbose'] });
    expect(stdout).toMatch(/… waited [\d.]+ s to send command "x", because the program did not read its terminal/);
    expect(stdout).toMatch(
      /… waited [\d.]+ s for \/id \\d\+\/, because .*sleeping.*; "id 17" in the output ended the wait/,
    );
  });
});

describeWith([onLinux], 'the runner and the library', () => {
  test.concurrent('both run no task when a variable is unset', async () => {
    const cwd = folder();
    const execute = 'echo {{env.NOT_SET_ANYWHERE}}';
    await fails({ execute, cwd, 'post-tasks': 'touch ran' }, 'which is not set');
    await expect(launch(execute, { cwd, postTasks: 'touch ran' })).rejects.toThrow('which is not set');
    await passes({ execute: 'test ! -e ran', cwd });
  });
});
