import { expect, test, vi } from 'vitest';
import { windowsInvocation } from '../../src/process/windows/command.ts';

// What Node is reported to answer on Windows. Wine has no such aliases.
vi.mock('node:fs', () => {
  const refuse = (code) => {
    throw Object.assign(new Error(code), { code });
  };
  const isAlias = (path) => /^C:\\WindowsApps\\python\.exe$/i.test(path);
  const fail = (path) => refuse(isAlias(path) || path.startsWith('C:\\Locked') ? 'EACCES' : 'ENOENT');
  return { statSync: fail, accessSync: (path) => isAlias(path) || fail(path) };
});

const find = (name) => windowsInvocation({ execute: [name], cwd: 'C:\\work' }, { PATH: 'C:\\Locked;C:\\WindowsApps' });

test('the alias of a Store program is found, past a folder that may not be read', () => {
  expect(find('python').file).toBe('C:\\WindowsApps\\python.EXE');
  expect(() => find('ruby')).toThrow('"ruby" was not found on PATH');
});
