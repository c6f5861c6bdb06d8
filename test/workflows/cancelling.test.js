import { expect, test } from 'vitest';
import { expectExit, isRunning, play, python, ROOT, read, uniqueSleep } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const cancelling = (short, options) => play(short, { args: ['--cancel-at-each-step'], ...options });
const TWO = [
  { 'wait-for': 'Name', command: 'ada' },
  { 'wait-for': 'Town', command: 'Rome' },
];
const ASK = 'printf "Name: "; read a; printf "Town: "; read b';
const module = (source) => [process.execPath, '--input-type=module', '-e', source];
const INQUIRER = `await input({ message: 'Name' }); await input({ message: 'Town' });`;
const CLACK = (onCancel) => `import { text, isCancel } from '@clack/prompts';
  for (const message of ['Name', 'Town']) { const answer = await text({ message }); ${onCancel} answer.trim(); }`;

describeWith([onLinux, 'python3'], '--cancel-at-each-step', () => {
  test.concurrent.each([
    ['Inquirer', module(`import { input } from '@inquirer/prompts'; try { ${INQUIRER} } catch { process.exit(130); }`)],
    ['clack', module(CLACK('if (isCancel(answer)) process.exit(1);'))],
    ['Python', python('try: input("Name: "); input("Town: ")\nexcept KeyboardInterrupt: print("Cancelled")')],
    [
      'a program that asks again',
      python(
        'for question in "Name", "Town":\n while True:\n  try: input(question + ": "); break\n  except KeyboardInterrupt: print()',
      ),
    ],
  ])('passes for %s, when it handles Ctrl+C', async (_, execute) =>
    expectExit(
      await cancelling({ execute, cwd: ROOT, steps: TWO }),
      0,
      '(Ctrl+C at step 1)',
      '(Ctrl+C at step 2)',
      '3 passed',
    ),
  );

  test.concurrent.each([
    ['Inquirer', module(`import { input } from '@inquirer/prompts'; ${INQUIRER}`), 'a stack trace of Node'],
    ['clack', module(CLACK('')), 'a stack trace of Node'],
    ['Python', python('input("Name: "); input("Town: ")'), 'a stack trace of Python'],
    ['a program that ignores it', `trap '' INT; ${ASK}`, 'neither ended nor asked again'],
    [
      'one that hides the cursor',
      `printf '\\033[?25l'; ${ASK}; printf '\\033[?25h'`,
      'not restored: the cursor is hidden',
    ],
  ])('fails for %s, when it does not', async (_, execute, reason) =>
    expectExit(
      await cancelling({ execute, cwd: ROOT, steps: TWO }),
      1,
      /step 2: after Ctrl\+C the/,
      reason,
      '1 passed, 2 failed',
    ),
  );

  test.concurrent('names a hang', async () =>
    expectExit(
      await cancelling({
        execute: `trap 'sleep 1000' INT; ${ASK}`,
        steps: TWO.map((step) => ({ ...step, timeout: 3 })),
      }),
      1,
      'neither ended nor asked again',
      'sleep 1000',
    ));

  test.concurrent('names a process that is left, and kills it', async () => {
    const sleep = uniqueSleep();
    const execute = `nohup ${sleep} >/dev/null 2>&1 & ${ASK}; kill $!`;
    expectExit(await cancelling({ execute, steps: TWO }), 1, `left running: "${sleep}"`, '1 passed, 2 failed');
    expect(isRunning(sleep)).toBe(false);
  });

  test.concurrent('runs the tasks and earlier programs, but no later check', async () => {
    // biome-ignore lint/suspicious/noThenProperty: a key of the format
    const top = { then: { target: `${ASK}; echo done`, steps: TWO, 'should-have': 'done' } };
    const run = expectExit(
      await cancelling({ execute: 'echo first >> log', 'post-tasks': 'echo post >> log', top }),
      0,
      '3 passed',
    );
    expect(read(run.cwd, 'log')).toBe('first\npost\n'.repeat(3));
  });
});
