import { expect, test } from 'vitest';
import { decodesOwnRead, decodeWait } from '../../src/process/linux/syscalls.ts';

const words = (...values) => Buffer.from(new BigInt64Array(values.map(BigInt)).buffer);
const MEMORY = { 16: words(0b1001), 32: words(2, 500_000_000), 48: words(5n | (1n << 32n), 6n | (4n << 32n)) };
const inspector = {
  memory: (address, length) => MEMORY[address]?.subarray(0, length),
  descriptorInfo: () => 'pos: 0\ntfd:       17 events:       19 data: 11\ntfd:        9 events:       1c data: 9\n',
};

// The same waits by each architecture's numbers. The real kernel is asked in the engine's tests.
test.each([
  ['read', 0, 63, '0x3 0x0 0x1', { readable: [3], timeout: Infinity }],
  ['pselect6', 270, 72, '0x4 0x10 0x0 0x0 0x20', { readable: [0, 3], timeout: 2500 }],
  ['ppoll', 271, 73, '0x30 0x2 0x0', { readable: [5], otherwise: [6], timeout: Infinity }],
  ['epoll_pwait', 281, 22, '0xd 0x0 0x400 0xffffffffffffffff', { readable: [17], otherwise: [9], timeout: Infinity }],
  ['epoll_pwait with a limit', 281, 22, '0xd 0x0 0x400 0x64', { timeout: 100 }],
  ['wait4', 61, 260, '0xffffffff', { on: 'children' }],
  ['clock_nanosleep', 230, 115, '0x0', { on: 'time' }],
  ['a private futex', 202, 98, '0x0 0x189 0x0 0x0', { on: 'own threads' }],
  ['a shared futex', 202, 98, '0x0 0x109 0x0 0x0', { on: 'something else' }],
  ['io_uring_enter, which may be reading', 426, 426, '0x3', { on: 'unknown' }],
  ['a call of a 32-bit program', 7, 63, '0x0 0x0 0x0 0x0 0x0 0x0 0xffd2a1b0 0x8049010', { on: 'unknown' }],
  ['accept', 43, 202, '0x3', { on: 'something else' }],
])('%s', (_, x64, arm64, parameters, wait) => {
  expect(decodeWait(`${x64} ${parameters}`, inspector, 'x64')).toMatchObject(wait);
  expect(decodeWait(`${arm64} ${parameters}`, inspector, 'arm64')).toMatchObject(wait);
});

test.each([
  ['0 0x11', 'x64', true],
  ['63 0x11', 'arm64', true],
  ['63 0x11', 'x64', false],
  ['3 0x11', 'ppc64', false],
])('a kernel that shows our own read as %j can be probed on %s: %s', (line, architecture, can) =>
  expect(decodesOwnRead(line, architecture)).toBe(can),
);

test('a running thread waits for nothing', () => expect(decodeWait('running\n', inspector)).toBeUndefined());
