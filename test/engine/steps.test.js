import { expect, test } from 'vitest';
import { fails, node, passes, python } from '../support/cli.js';
import { describeWith, onLinux, onUnix } from '../support/tools.js';

/** Prints each read as hex, in raw mode, after the given set-up sequence; `q` ends it. */
const keyLogger = (setUp = '') =>
  node(
    `process.stdin.setRawMode(true).on('data', (d) => d + '' === 'q' ? process.exit() : console.log('<' + d.toString('hex') + '>')); console.log(${JSON.stringify(`${setUp}up`)})`,
  );
const hex = (...reads) => reads.map((text) => `<${Buffer.from(text).toString('hex')}>\n`).join('');
const sends = (input, reads, setUp) =>
  passes({
    execute: keyLogger(setUp),
    steps: [{ 'wait-for': 'up', ...input, 'should-have': { equals: hex(...reads) } }, { keys: 'q' }],
  });

for (const [mode, env] of [
  ['seen through /proc', {}],
  ['with quiet periods only', { SHELLANDTEST_PROBE: 'off' }],
]) {
  describeWith([onUnix, 'bash'], `steps, ${mode}`, () => {
    const pass = (short) => passes(short, { env });
    const fail = (short, text) => fails(short, text, { env });

    test.concurrent('a reply may equal the input', () =>
      pass({
        execute: 'cat',
        steps: [
          { command: 'a', 'should-have': 'a' },
          { command: 'b', 'should-have': 'b' },
        ],
        have: { equals: 'a\nb' },
      }));
    test.concurrent('also with the echo off', () =>
      pass({
        execute: 'stty -echo; printf "> "; cat',
        steps: [
          { command: 'marker', 'should-have': 'marker' },
          { send: 'again\n', 'should-have': 'again' },
        ],
      }));
    test.concurrent.each([
      { command: 'marker' },
      { send: 'marker\n' },
      { paste: 'marker\n' },
      { keys: [...'marker', 'Enter'] },
    ])('the echo of %j is not output', (input) =>
      fail(
        { execute: 'printf "> "; head -n 1 >/dev/null', steps: { ...input, 'should-have': 'marker' } },
        '"marker" did not appear',
      ),
    );
    test.concurrent("an editor's wrapped echo trips no should-lack", () =>
      pass({
        execute: 'bash --norc',
        size: { cols: 24 },
        steps: { command: `: ${'forbidden '.repeat(8)}; echo $((6*7))`, 'should-have': '42' },
        lack: 'forbidden',
      }));
    test.concurrent('output between the echo and Enter still counts', () =>
      fail(
        {
          execute: ['bash', '-c', 'read -n 1 -p "Sure? " a; echo ERROR; read b'],
          steps: { command: 'y' },
          lack: 'ERROR',
        },
        '"ERROR" appeared',
      ));
    test.concurrent('the same prompt twice is two prompts', () =>
      pass({
        execute: 'printf "ok? "; read a; printf "ok? "; read b; echo $a$b',
        steps: [
          { 'wait-for': 'ok? ', command: 'a1' },
          { 'wait-for': 'ok? ', command: 'b2', 'should-have': 'a1b2' },
        ],
      }));
    test.concurrent('steps with no input go in order', () =>
      pass({ execute: 'echo a b', steps: [{ expect: 'a' }, { expect: 'b' }] }));
    test.concurrent('and fail out of order', () =>
      fail({ execute: 'echo a b', steps: [{ expect: 'b' }, { expect: 'a' }] }, ['step 2', 'only printed earlier']));
    test.concurrent('one occurrence serves one step', () =>
      fail({ execute: 'echo tick', steps: [{ expect: 'tick' }, { expect: 'tick' }] }, 'step 2'));
    test.concurrent('should-lack ends at the next input', () =>
      pass({
        execute: 'printf "> "; cat',
        steps: [
          { command: 'a', 'should-have': 'a', 'should-lack': 'b' },
          { command: 'b', 'should-have': 'b' },
        ],
      }));
    test.concurrent('should-lack blames its own step', () =>
      fail(
        {
          execute: 'printf "> "; cat',
          steps: [{ command: 'a', 'should-have': 'a', 'should-lack': 'a' }, { command: 'b' }],
        },
        'step 1: "a" appeared',
      ));
    test.concurrent('an input to a program that has ended fails', () =>
      fail({ execute: 'echo bye', steps: { command: 'x' } }, 'was not sent: the program had ended'));
    test.concurrent('a captured value is whole, and can be typed', () =>
      pass({
        execute: 'printf "code 12"; sleep 0.01; echo 34; read a; test "$a" = 1234',
        steps: { 'wait-for': { regex: 'code (?<code>\\d+)' }, command: '{{code}}' },
      }));
    test.concurrent('answers come each time, in any order, or never', () =>
      pass({
        execute:
          'for q in Keep Drop Keep Keep; do printf "$q? "; read a; all=$all$a; done; printf "Name: "; read a; echo $all$a',
        steps: { 'wait-for': 'Name:', command: '!', 'should-have': 'ynyy!' },
        top: {
          answers: [
            { on: 'Never', command: '-' },
            { on: 'Drop?', command: 'n' },
            { on: { regex: 'Ke+p' }, keys: ['y', 'Enter'] },
          ],
        },
      }));
    test.concurrent('text and Enter are separate reads', () =>
      pass({
        execute: keyLogger(),
        steps: [{ command: 'hi', 'should-have': hex('\r') }, { keys: 'q' }],
        have: hex('hi'),
      }));
  });
}

describeWith([onLinux], 'inputs', () => {
  test.concurrent('each key is a read of its own', () =>
    sends({ keys: ['Up', 'Shift+Tab', 'Ctrl+A', 'Alt+x', 'F1', 'F5', 'Ctrl+Right', 'Space', 'é', '+'] }, [
      '\x1b[A',
      '\x1b[Z',
      '\x01',
      '\x1bx',
      '\x1bOP',
      '\x1b[15~',
      '\x1b[1;5C',
      ' ',
      'é',
      '+',
    ]));
  test.concurrent('arrows follow the cursor mode', () =>
    sends({ keys: ['Up', 'Home'] }, ['\x1bOA', '\x1bOH'], '\x1b[?1h'));
  test.concurrent.each([
    ['modifyOtherKeys', '\x1b[>4;1m', ['\x1b[27;2;13~', '\x1b[27;5;9~']],
    ["kitty's protocol", '\x1b[>1u', ['\x1b[13;2u', '\x1b[9;5u']],
    ["kitty's protocol, once it is popped", '\x1b[>1u\x1b[<u', ['\r', '\t']],
    ["kitty's protocol on the other screen", '\x1b[?1049h\x1b[>1u\x1b[?1049l', ['\r', '\t']],
  ])('modified keys follow %s', (_, setUp, reads) => sends({ keys: ['Shift+Enter', 'Ctrl+Tab'] }, reads, setUp));
  test.concurrent('a modifier that is lost is noted', async () =>
    expect((await sends({ keys: 'Ctrl+Enter' }, ['\r'])).text).toContain('Ctrl+Enter was sent as the plain key'));
  test.concurrent('a click in pixels is in the middle of its cell', () =>
    sends({ mouse: { click: { row: 2, col: 3 } } }, ['\x1b[<0;20;24M', '\x1b[<0;20;24m'], '\x1b[?1000;1016h'));
  test.concurrent('a paste is plain unless the program asks', () => sends({ paste: 'x\ny' }, ['x\ry']));
  test.concurrent('a paste is bracketed if it does', () =>
    sends({ paste: 'x\ny' }, ['\x1b[200~x\ry\x1b[201~'], '\x1b[?2004h'));
  test.concurrent('a click on a text', () =>
    sends({ mouse: { click: 'here' } }, ['\x1b[<0;5;2M', '\x1b[<0;5;2m'], '\x1b[?1000;1006h\n日本here '));
  test.concurrent('a scroll in the old encoding', () =>
    sends({ mouse: { scroll: 'down', row: 2, col: 3, times: 2 } }, ['\x1b[Ma#"', '\x1b[Ma#"'], '\x1b[?1000h'));
  test.concurrent('a click needs mouse reporting', () =>
    fails({ execute: 'echo here; cat', steps: { mouse: { click: 'here' } } }, 'has not turned mouse reporting on'));
  test.concurrent('a resize reaches the program and the screen', () =>
    passes({
      execute: 'read a; stty size; printf %050d 0',
      steps: [{ resize: { cols: 40, rows: 9 } }, { command: '', 'should-have': '9 40' }],
      have: { equals: '0'.repeat(10), in: 'screen', line: -1 },
    }));
  test.concurrent.each(['', 'true; '])('a signal reaches the program behind %j', (prefix) =>
    passes(
      {
        execute: `${prefix}node s.js`,
        finish: 'exit',
        steps: { 'wait-for': 'up', signal: 'SIGTERM', 'should-have': 'bye' },
      },
      {
        files: {
          's.js':
            "process.on('SIGTERM', () => { console.log('bye'); process.exit() }); setInterval(() => {}, 1e3); console.log('up')",
        },
      },
    ),
  );
  test.concurrent('Ctrl+C waits for no reader', () =>
    passes({ execute: 'echo up; sleep 100', expectedExitCode: 'SIGINT', steps: { 'wait-for': 'up', keys: 'Ctrl+C' } }));
  test.concurrent('"now" waits for none either', () =>
    passes({
      execute: 'echo up; sleep 100',
      finish: 'stop',
      steps: { send: 'early', when: 'now', 'should-have': { text: 'early', in: 'screen' } },
    }));
  test.concurrent('a reply to a key is not taken for its echo', () =>
    passes({
      execute: 'stty -icanon -echo; head -c 1 >/dev/null; echo yes, deleting',
      steps: { keys: 'y', 'should-have': 'yes, deleting' },
    }));
  test.concurrent('Backspace erases a whole character', () =>
    passes({
      execute: 'read a; echo "<$a>"',
      steps: { keys: ['a', 'é', 'Backspace', 'Enter'], 'should-have': '<a>' },
    }));
  test.concurrent('a large paste arrives whole', () =>
    passes({
      execute: 'stty -icanon -echo; head -c 200000 | wc -c',
      steps: { paste: 'x'.repeat(200_000), 'should-have': '200000' },
    }));
  test.concurrent('many lines arrive whole', () =>
    passes({ execute: 'wc -l', steps: { send: 'some text\n'.repeat(3000) }, have: { equals: '3000' } }));
  test.concurrent('the longest line fits', () =>
    passes({ execute: 'head -n 1 | wc -c', steps: { command: 'x'.repeat(4095), 'should-have': '4096' }, lack: 'x' }));
  test.concurrent('a longer one is refused, also in two parts', () =>
    fails({ execute: 'cat', steps: [{ send: 'x'.repeat(3000) }, { command: 'é'.repeat(600) }] }, [
      '4200 bytes',
      'cuts it at 4095',
    ]));
});

describeWith([onLinux, 'python3'], 'input waits for a reader', () => {
  test.concurrent('that flushes what came early', () =>
    passes({
      execute: python(
        "import time, getpass; print('Password:'); time.sleep(3); print(len(getpass.getpass('')), 'long')",
      ),
      steps: { command: 'tulip77', 'should-have': '7 long' },
    }));
  test.concurrent('that turns the echo off after its prompt', () =>
    passes({
      execute: "printf 'Password: '; sleep 0.3; stty -echo; read p; echo ${#p}",
      steps: { 'wait-for': 'Password:', command: 'tulip77', 'should-have': '7' },
      lack: { text: 'tulip77', in: 'raw' },
    }));
  test.concurrent.each([
    'select.select([0], [], [])',
    'p = select.poll(); p.register(0, 1); p.poll()',
    'p = select.epoll(); p.register(0, 1); p.poll()',
    't = threading.Thread(target=select.select, args=([0], [], [])); t.start(); t.join()',
  ])('in %s', (wait) =>
    fails(
      {
        execute: python(`import select, threading; ${wait}`),
        finish: 'exit',
        timeout: '1h',
        steps: { 'wait-for': 'never' },
      },
      'is waiting for input',
    ),
  );
  test.concurrent('that first asks where the cursor is', () =>
    passes({
      execute: ['bash', '-c', 'stty -echo -icanon; printf "\\033[6n"; read -d R a; read b; echo "<${a#*[}|$b>"'],
      steps: { command: 'x', 'should-have': '<1;1|x>' },
    }));
  test.concurrent('but not for ever on one that polls', () =>
    passes({
      execute: python(
        'import select, time\nfor _ in "ab":\n  while not select.select([0], [], [], 0)[0]: time.sleep(.05)\n  print(input().upper())',
      ),
      steps: [
        { command: 'ping', 'should-have': 'PING' },
        { command: 'pong', 'should-have': 'PONG' },
      ],
      lack: 'ping',
    }));
});

describeWith([onLinux, 'python3', 'bash'], 'a wait that cannot succeed', () => {
  // With this limit, only the early failure can end the test in time.
  const forever = { timeout: '1h' };

  test.concurrent.each([
    ['a shell', "printf 'Name: '; read a; printf 'Sure? '; read b"],
    ['a pipeline', 'echo Sure?; cat | cat >/dev/null'],
    ['python', ['python3', '-c', 'input(); input("Sure?")']],
    [
      'node',
      node(
        "require('readline').createInterface({ input: process.stdin, output: process.stdout }).on('line', () => console.log('Sure?'))",
      ),
    ],
  ])('fails early in %s', async (_, execute) => {
    const run = await fails({ execute, ...forever, steps: { command: 'ann', 'should-have': 'Welcome' } }, [
      'is waiting for input',
      '│ Sure?',
    ]);
    expect(run.text).not.toContain('timeout');
  });

  test.concurrent.each([
    [
      'a timer',
      node("process.stdin.on('data', () => setTimeout(() => { console.log('late'); process.exit() }, 2500))"),
    ],
    ['a background child', 'read a; (sleep 2.5; echo late) & read b; true'],
    ['an orphan', 'read a; ( (sleep 2.5; echo late) & ); read b; true'],
    ['a read with a limit', ['bash', '-c', 'read a; read -t 2.5 b; echo late']],
    ["the terminal's own limit", 'read a; stty -icanon min 0 time 25; head -c 1; echo late'],
    [
      'an alarm',
      [
        'python3',
        '-c',
        'import signal, os; input(); signal.signal(14, lambda *_: (print("late"), os._exit(0))); signal.alarm(3); input()',
      ],
    ],
    [
      'a thread',
      [
        'python3',
        '-c',
        'import threading, sys; input(); threading.Timer(2.5, print, ["late"]).start(); sys.stdin.read()',
      ],
    ],
    ['a named pipe', 'read a; cat fifo & read b; true'],
  ])('is not failed early while %s can still print', (_, execute) =>
    passes({
      'pre-tasks': 'mkfifo fifo; (sleep 3; echo late >fifo) &',
      execute,
      steps: { command: 'go', 'should-have': 'late' },
    }),
  );

  test.concurrent('a forbidden text ends it', () =>
    fails(
      {
        execute: 'read a; echo ERROR; sleep 1000',
        ...forever,
        steps: { command: '', 'should-have': 'ok', 'should-lack': 'ERROR' },
      },
      '"ERROR" appeared',
    ));

  test.concurrent.each([
    ['while :; do :; done', 'is running'],
    ['sleep 100', '(sleep 100) is sleeping'],
    ['cat', '(cat) is waiting for input'],
    ['kill -STOP $$', 'is stopped'],
  ])('a timeout in %j says that it %s', (execute, activity) =>
    fails({ execute, steps: { 'should-have': 'never', timeout: 2 } }, [
      "The step's timeout of 2 s was reached",
      activity,
    ]),
  );

  test.concurrent('a program that never reads is named', () =>
    fails({ execute: 'sleep 100', timeout: 1, steps: { command: 'x' } }, 'the program did not read its terminal'));
  test.concurrent('so is input that it leaves unread', () =>
    fails(
      {
        execute: 'stty raw -echo; echo up; sleep 100',
        timeout: 3,
        steps: { 'wait-for': 'up', send: 'x'.repeat(500_000), when: 'now', 'should-have': 'ok' },
      },
      'has not read the input',
    ));
});
