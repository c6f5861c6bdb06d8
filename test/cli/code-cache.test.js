import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder } from '../../src/process/make-folder.ts';
import { cli, expectExit, folder, node, passes } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const QUICK = { execute: node(''), terminal: false };

async function warmCache(target = QUICK) {
  const env = { XDG_CACHE_HOME: folder() };
  await passes(target, { env });
  const code = join(env.XDG_CACHE_HOME, 'shellandtest', 'code');
  return { env, path: join(code, readdirSync(code)[0]) };
}

test.concurrent.each([
  ['a short run', QUICK],
  ["a run that changed V8's flags", { ...QUICK, stdin: 'x'.repeat(20_000) }],
])('a code cache from %s is used, not written again', async (_, target) => {
  const { env, path } = await warmCache(target);
  const { ino } = statSync(path, { bigint: true });
  await passes(QUICK, { env });
  expect(statSync(path, { bigint: true }).ino).toBe(ino);
});

test.concurrent.each([
  ['zeroed near its start', (code) => code.fill(0, 4096, 8192)],
  ['zeroed in the middle', (code) => code.fill(0, code.length >> 1, (code.length >> 1) + 4096)],
  ['wrong in one bit', (code) => code.with(100_000, code[100_000] ^ 1)],
  ['cut short', (code) => code.subarray(0, 3)],
  ['empty', () => Buffer.alloc(0)],
])('a code cache that is %s is replaced', async (_, damage) => {
  const { env, path } = await warmCache();
  const damaged = damage(readFileSync(path));
  writeFileSync(path, damaged);
  expectExit(await cli(['--version'], { env }), 0, /^\d+\.\d+/);
  await passes(QUICK, { env });
  expect(readFileSync(path).equals(damaged)).toBe(false);
});

test('a folder is made with its parents, also a second time', () => {
  const path = join(folder(), 'a', 'b', 'c');
  makeFolder(path);
  makeFolder(path);
  expect(existsSync(path)).toBe(true);
});

describeWith([onLinux], 'a home that cannot be made', () => {
  test.concurrent.each(['/proc/nope', '/dev/null/home'])('%s changes nothing', (HOME) =>
    passes(QUICK, { env: { HOME, XDG_CACHE_HOME: undefined } }),
  );
});
