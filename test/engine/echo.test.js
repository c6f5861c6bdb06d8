import { test } from 'vitest';
import { fails, passes, python } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const AT_HOME = { cwd: '{{tmp}}', env: { HOME: '{{tmp}}', TMPDIR: '{{tmp}}', PS1: '$ ' } };
const MISSING = 'did not appear';
// Without that folder fish starts to index every manual page.
const SHELLS = ['bash --norc', 'zsh -f', 'mkdir -p .local/share/fish/generated_completions; exec fish'];

describeWith([onLinux, 'bash', 'zsh', 'fish'], "a line editor's echo", () => {
  const long = `true ${'a'.repeat(170)} MARKER`;
  const inputs = {
    'a wrapped command': (text) => [{ command: text }],
    'a paste': (text) => [{ paste: text }, { keys: 'Enter' }],
    'sent text': (text) => [{ send: text }, { keys: 'Enter' }],
  };
  for (const execute of SHELLS) {
    const name = execute.match(/\w+sh\b/)[0];
    for (const [kind, stepsFor] of Object.entries(inputs)) {
      test.concurrent(`of ${kind} in ${name} meets no should-have`, () => {
        const steps = stepsFor(`${long}; exit`);
        steps.at(-1)['should-have'] = 'MARKER';
        return fails({ ...AT_HOME, execute, steps }, MISSING);
      });
      test.concurrent(`of ${kind} in ${name} trips no should-lack`, () =>
        passes({ ...AT_HOME, execute, steps: stepsFor(`${long}; exit`), lack: 'MARKER' }));
    }
    test.concurrent(`of single keys in ${name} is no output`, () =>
      fails(
        { ...AT_HOME, execute, steps: [{ keys: [...'exit #MARKER', 'Enter'], 'should-have': 'MARKER' }] },
        MISSING,
      ));
  }

  test.concurrent('of a paste of several lines is no output', () =>
    fails(
      {
        ...AT_HOME,
        execute: SHELLS[0],
        steps: [{ paste: 'true a\ntrue MARKER; exit' }, { keys: 'Enter', 'should-have': 'MARKER' }],
      },
      MISSING,
    ));
  test.concurrent('and a suggestion from the history is no reply', () =>
    fails(
      {
        ...AT_HOME,
        execute: SHELLS[2],
        steps: [
          { command: 'set -q a; and exit; set a MARKER' },
          { command: 'set -q a; and exit', 'should-have': 'MARKER' },
        ],
      },
      `step 2: "MARKER" ${MISSING}`,
    ));
});

describeWith([onLinux, 'less', 'vi'], 'an echo that is painted over the prompt', () => {
  test.concurrent.each([
    ['less', 'less f', { command: '/MARKER' }, 'q'],
    ['less, sent with its Enter', 'less f', { send: '/MARKER\r' }, 'q'],
    ['vi', 'vi +"normal $" f', { send: ':" MARKER' }, '\r:q\r'],
  ])('is no output in %s', (_, execute, input, quit) =>
    fails(
      {
        ...AT_HOME,
        execute,
        files: { f: 'some text\n' },
        steps: [input, { send: quit }],
        have: { regex: '[MAKE]{2}' },
      },
      MISSING,
    ),
  );

  test.concurrent.each([{ command: '/1500' }, { send: '/1500\r' }])('leaves the hit of %j as output', (input) =>
    passes({
      ...AT_HOME,
      execute: 'seq 1000 2000 >f; less f',
      steps: [{ ...input, 'should-have': { text: '1500', in: 'output' } }, { keys: 'q' }],
    }),
  );
});

describeWith([onLinux, 'python3', 'whiptail'], 'a reply that equals the input', () => {
  const dialog = 'whiptail --inputbox Name 8 40';
  const splitReply = python(`import os, tty
tty.setcbreak(0); os.write(1, b'Name: '); name = os.read(0, 99); os.write(1, name); os.read(0, 1)
os.write(1, b'\\r\\033[K'); os.write(1, b'\\033[c'); os.read(0, 99); os.write(1, name)`);
  const rawPassword = python(`import os, tty
tty.setcbreak(0); os.write(1, b'pw: '); word = b''
while not word.endswith(b'\\n'): word += os.read(0, 99)
print(); print(word.decode().strip(), 'is wrong')`);

  test.concurrent.each([
    ['after a dialog', dialog, { command: 'demo' }],
    ['in a later write than the erasing of the line', splitReply, { command: 'demo' }],
    ['after a password that was never echoed', rawPassword, { send: 'demo\r' }],
  ])('is output %s', async (_, execute, input) => {
    await passes({ execute, steps: { ...input, 'should-have': 'demo' } });
    await fails({ execute, steps: input, lack: 'demo' }, '"demo" appeared');
  });

  test.concurrent.each(['42\n>>>', { regex: '42\\s+>>>' }, { regex: '42[\\s\\S]*' }])(
    'is needed for %j, which the echo and the next prompt would make up',
    (match) => fails({ execute: 'python3 -q', steps: { command: 'x = 42', 'should-have': match } }, MISSING),
  );
});

describeWith([onLinux, 'python3'], 'a reply that takes its time', () => {
  const slow = (before, after) => python(`import time\n${before}; time.sleep(0.4); ${after}`);

  test.concurrent('is awaited before a stop', () =>
    fails(
      {
        execute: slow("input('> ')", "print('Error'); input('> ')"),
        finish: 'stop',
        steps: { command: 'a', 'should-lack': 'Error' },
      },
      '"Error" appeared',
    ));
  test.concurrent('and so is a crash', () =>
    fails({ execute: slow("input('> ')", 'exit(3)'), finish: 'stop', steps: { command: 'a' } }, 'exited with code 3'));
  test.concurrent('is whole before it is compared', () =>
    fails(
      {
        execute: slow("input('> '); print('a')", "print('b')"),
        steps: { command: 'x', 'should-have': { equals: 'a' } },
      },
      'to equal "a"',
    ));
  test.concurrent('is not stood in for by the old screen', () =>
    fails(
      {
        execute: slow("print('Status: ok'); input('> ')", "print('\\033[2J\\033[HStatus: bad')"),
        steps: { command: 'a', 'should-have': { text: 'Status: ok', in: 'screen' } },
      },
      'did not appear on the screen',
    ));
});
