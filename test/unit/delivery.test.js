import { expect, test, vi } from 'vitest';
import { Delivery } from '../../src/session/delivery.ts';

// How long the kernel takes to hand input over cannot be chosen on a real terminal.
const clock = vi.hoisted(() => ({ time: 0 }));
vi.mock('../../src/session/clock.ts', () => ({ now: () => clock.time }));

const rawProgram = { backlog: false, lineMode: () => ({ canonical: false }) };

test.each([
  ['has read nothing', true, 0, 10, false],
  ['has read just as much', true, 2, 0, true],
  ['has read less', true, 1, 10, false],
  ['has at once read more, perhaps from another descriptor', true, 8, 0, false],
  ['has read more, after time for the handover', true, 10, 10, true],
  ['has at once read more, and only the terminal could wake it', false, 8, 0, true],
])('whether input is taken by a program that %s', (_, watchesOthers, bytesRead, age, taken) => {
  const before = { thread: 1, readCalls: 0, bytesRead: 0, watchesOthers };
  const delivery = new Delivery(rawProgram, 'ab', before);
  clock.time += age;
  expect(delivery.isTakenBy({ ...before, readCalls: Math.sign(bytesRead), bytesRead })).toBe(taken);
});
