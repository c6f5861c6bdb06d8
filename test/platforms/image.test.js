import { chmodSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { expectExit, folder, mustExec, ROOT, read, scenario, start } from '../support/cli.js';
import { ENGINE_NEEDS, importImage, privateEngine } from '../support/containers.js';
import { describeWith } from '../support/tools.js';

const DIALOGUE = scenario({ execute: 'bash --norc', steps: [{ command: 'echo $((6 * 7))', 'should-have': '42' }] });

describeWith(ENGINE_NEEDS, 'Dockerfile.linux', () => {
  let engine;
  const build = (args) => engine.must(['build', ...args], { cwd: ROOT });
  const piped = (content, image = 'tester') =>
    engine.run(['run', '--rm', '-i', image], { input: JSON.stringify(content) });

  beforeAll(async () => {
    engine = await privateEngine();
    // The build installs packages, and so needs this machine's registry and whatever certificates that takes.
    const registry = (await mustExec('npm', ['config', 'get', 'registry'])).stdout.trim();
    const certificates = process.env.NODE_EXTRA_CA_CERTS;
    const changes = [
      `ENV npm_config_registry=${registry}`,
      ...(certificates ? ['ENV NODE_EXTRA_CA_CERTS=/etc/extra.crt'] : []),
    ];
    const files = certificates ? { 'etc/extra.crt': read(certificates) } : {};
    await importImage(engine, 'localhost/base', { withNode: true, changes, files });
    await build(['--build-arg', 'BASE_IMAGE=localhost/base', '--file', 'Dockerfile.linux', '--tag', 'tester', '.']);
  });
  afterAll(() => engine.close());

  test('runs a scenario from stdin', async () => expectExit(await piped(DIALOGUE), 0, '1 passed'));

  test.each([
    [['--testfile', 'a.json'], '1 passed'],
    [['--testdir', '.'], '2 passed'],
  ])('runs %j on a mounted folder', async (args, summary) => {
    const dir = folder({ 'a.json': DIALOGUE, 'b.json': DIALOGUE });
    chmodSync(dir, 0o755);
    expectExit(await engine.run(['run', '--rm', '--volume', `${dir}:/work:ro`, 'tester', ...args]), 0, summary);
  });

  test('passes a failure on', async () =>
    expectExit(await piped(scenario({ execute: 'exit 3' })), 1, 'exited with code 3'));

  test('is not root, and reaps orphans', async () => {
    const execute = 'id -u; orphan=$(sleep 0.1 >/dev/null & echo $!); while [ -e /proc/$orphan ]; do sleep 0.05; done';
    expectExit(await piped(scenario({ execute, have: { equals: '1000' } })), 0);
  });

  test('cleans up when the container is stopped', async () => {
    const input = JSON.stringify(scenario({ execute: 'echo going; sleep 100', 'post-tasks': ': tidy' }));
    const run = start(engine.path, ['run', '--rm', '-i', '--name', 'stopped', 'tester', '--verbose'], { input });
    await run.printed('│ going');
    await engine.must(['stop', '--time', '60', 'stopped']);
    expectExit(await run.done, 143, '$ : tidy', 'Interrupted');
  });

  test("can be added to an application's image that has no Node on its PATH", async () => {
    await importImage(engine, 'localhost/app', { withNode: true, changes: ['ENV PATH=/bin'] });
    await build([
      '--build-arg',
      'APP_IMAGE=localhost/app',
      '--build-arg',
      'TESTER_IMAGE=tester',
      '--file',
      'docker/Dockerfile.app',
      '--tag',
      'app-tests',
      'docker',
    ]);
    const run = await piped([DIALOGUE, scenario({ execute: '! command -v node' })], 'app-tests');
    expect(run.text).toContain('2 passed');
  });
});
