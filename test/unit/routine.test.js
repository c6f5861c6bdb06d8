import { expect, test } from 'vitest';
import { Routine } from '../../src/session/observe/routine.ts';

/** Each line is its prompt, and what was unusual about it. */
function after(lines, lastOutput) {
  const routine = new Routine();
  for (const [prompt, { timer, hidden, late } = {}] of lines) {
    routine.noteOutput(`reply\r\n${prompt}`);
    if (timer) routine.noteNearTimer();
    if (late) routine.forget();
    routine.beginLine();
    routine.endLine(!hidden);
  }
  for (const chunk of lastOutput) routine.noteOutput(chunk);
  return routine;
}

const times = (count, ...line) => Array(count).fill(line);

test.each([
  ['three lines at one prompt', times(3, '> '), ['ok\r\n> '], true],
  ['that prompt in pieces', times(3, 'db> '), ['ok\r', '\nd', 'b> '], true],
  ['a prompt that counts', [['In [8]: '], ['In [9]: '], ['In [10]: ']], ['\nIn [11]: '], true],
  ['only two lines', times(2, '> '), ['ok\r\n> '], false],
  ['a part of the prompt', times(3, 'db> '), ['ok\r\ndb>'], false],
  ['a reply that only begins like it', times(3, '> '), ['\n> quoted'], false],
  ['a new question', times(3, '> '), ['\nPassword: '], false],
  ['back from another prompt', [...times(3, '> '), ['... ']], ['\n> '], false],
  ['no prompt at all', times(5, ''), ['ok\r\n'], false],
  ['a prompt that hides what is typed', times(5, 'Password: ', { hidden: true }), ['\nPassword: '], false],
  ['late output two lines ago', [...times(5, '> '), ['> ', { late: true }], ['> ']], ['\n> '], false],
])('the usual prompt is on show after %s: %j', (_, lines, output, expected) =>
  expect(after(lines, output).showsPrompt).toBe(expected),
);

test.each([
  ['at each line', times(3, '> ', { timer: true }), true],
  ['at no line', times(5, '> '), false],
  ['only now and then', [...times(3, '> ', { timer: true }), ['> '], ['> ', { timer: true }]], false],
  ['that printed', times(5, '> ', { timer: true, late: true }), false],
])('a timer %s is known to be silent: %j', (_, lines, expected) =>
  expect(after(lines, []).hasSilentTimer).toBe(expected),
);
