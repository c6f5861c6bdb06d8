import { expect, test, vi } from 'vitest';
import { Delivery } from '../../src/session/delivery.ts';
import { awaitPause } from '../../src/session/ending.ts';
import { Pacing } from '../../src/session/pacing.ts';
import { Watchdog } from '../../src/session/watchdog.ts';

// When the kernel or this process is held up, and for how long, cannot be chosen on a real terminal.
const clock = vi.hoisted(() => ({ time: 0 }));
vi.mock('../../src/session/clock.ts', () => ({ now: () => clock.time }));

const rawProgram = { backlog: false, lineMode: () => ({ canonical: false }) };

test.each([
  ['has read nothing', true, 0, 10, false],
  ['has read just as much', true, 2, 0, true],
  ['has read less', true, 1, 10, false],
  ['has read nothing for a second', false, 0, 1000, false],
  ['has read nothing for a long time', false, 0, 10_000, true],
  ['has read only a wake-up call', true, 8, 100, false],
  ['has read it and a wake-up call', true, 10, 0, true],
  ['has at once read more, perhaps from another descriptor', true, 5, 0, false],
  ['has read more, after time for the handover', true, 5, 10, true],
  ['has at once read more, and only the terminal could wake it', false, 8, 0, true],
])('whether input is taken by a program that %s', (_, watchesOthers, bytesRead, age, taken) => {
  const before = { thread: 1, readCalls: 0, bytesRead: 0, watchesOthers };
  const delivery = new Delivery(rawProgram, 'ab', before);
  clock.time += age;
  expect(delivery.isTakenBy({ ...before, readCalls: Math.sign(bytesRead), bytesRead })).toBe(taken);
});

/** A program that only input can wake, and a loop whose turns take this long. */
function idleProgram(turnMs) {
  const reader = { thread: 1, readCalls: 0, bytesRead: 0, wakesIn: Infinity };
  const survey = { onlyInputCanWake: () => true, fingerprint: () => 'still' };
  const probe = { reader: () => reader, survey: () => survey };
  const program = { probe, lineMode: () => ({ canonical: false, timedReads: false }), write() {}, drain() {} };
  const waiter = {
    async until(look) {
      while (look() !== true) clock.time += turnMs;
    },
  };
  const pacing = new Pacing(program);
  const wait = (attempt) => new Watchdog(program, pacing, waiter, clock.time + 60_000).wait(attempt);
  return { reader, pacing, wait };
}

test('a wait is not failed early while the input has yet to arrive', async () => {
  const { reader, pacing, wait } = idleProgram(50);
  pacing.write('\r', { ...reader });
  expect(await wait(() => Infinity)).toBe('timeout');
  Object.assign(reader, { readCalls: 1, bytesRead: 1 });
  expect(await wait(() => Infinity)).toBe('stuck');
});

test('nor because this process was held up before it could do what was due', async () => {
  const { wait } = idleProgram(2000);
  let turns = 0;
  expect(await wait((last) => (!last && ++turns === 4) || 1)).toBeUndefined();
  expect(await wait(() => Infinity)).toBe('stuck');
});

test('being held up does not make a program count as settled', async () => {
  const program = { probe: { reader() {}, survey: () => ({ running: true }) }, drain() {} };
  const settled = [];
  const waiter = {
    async until(look) {
      for (const length of [5000, 10, 10]) {
        clock.time += length;
        settled.push(look() === true);
      }
    },
  };
  await awaitPause({ program, pacing: new Pacing(program), watchdog: {}, waiter }, true);
  expect(settled).toEqual([false, false, false]);
});
