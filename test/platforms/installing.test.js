import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { exec, expectExit, folder, mustExec, scenario } from '../support/cli.js';
import { emptyProject, freshClone, packed } from '../support/install.js';
import { describeWith, onUnix } from '../support/tools.js';

const FILES = {
  // YAML and the screen need packages that are not bundled.
  'x.yaml': scenario({ execute: 'node', steps: { command: '6 * 7', 'should-have': { text: '42', in: 'screen' } } }),
};
const INSTALL_MS = 600_000;

async function install(tool, words) {
  const project = emptyProject(FILES);
  const run = await exec(tool, words, project);
  return { ...run, tryCommand: () => exec('shellandtest', ['x.yaml'], project) };
}

async function expectWorking(tool, words) {
  expectExit(await expectExit(await install(tool, words), 0).tryCommand(), 0, '1 passed');
}

describeWith([onUnix, 'git', 'npm'], 'from a fresh clone, with no compiler', () => {
  test.each([
    ['--save-dev', ''],
    ['--global', ''],
    ['--save-dev', 'git+file://'],
    ['--global --install-links', 'git+file://'],
  ])(
    'npm install %s %sPATH gives a command that works',
    async (flags, scheme) => expectWorking('npm', ['install', ...flags.split(' '), scheme + (await freshClone())]),
    INSTALL_MS,
  );

  test(
    'a global install from git works, or names the flag that it needs and leaves nothing',
    async () => {
      const run = await install('npm', ['install', '--global', `git+file://${await freshClone()}`]);
      // Which of the two depends on the version of npm.
      if (run.code === 0) return expectExit(await run.tryCommand(), 0, '1 passed');
      expect(run.text).toContain('npm needs the flag --install-links');
      expect(existsSync(join(run.cwd, 'global/bin/shellandtest'))).toBe(false);
    },
    INSTALL_MS,
  );

  test('an install that skips the build leaves a command that says so', async () => {
    const run = await install('npm', ['install', '--ignore-scripts', `git+file://${await freshClone()}`]);
    expectExit(await run.tryCommand(), 2, 'installed without being built', 'npm pack');
  });

  describe('the tarball', () => {
    const tools = folder({ 'package.json': { private: true } });
    let tarball;
    beforeAll(async () => {
      tarball = await packed();
      await mustExec('npm', ['install', '--prefer-offline', 'pnpm@12.29.0', 'bun@1.5.0'], { cwd: tools });
    });

    test.each(['pnpm add --save-dev --allow-build=node-pty', 'bun add --dev'])('installs with %s', (command) => {
      const [tool, ...words] = command.split(' ');
      return expectWorking(join(tools, 'node_modules/.bin', tool), [...words, tarball]);
    });
  });
});
