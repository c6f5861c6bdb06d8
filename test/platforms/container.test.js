import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cli, expectExit, fails, passes, play } from '../support/cli.js';
import { importImage, privatePodman } from '../support/podman.js';
import { asRoot, describeWith, onLinux } from '../support/tools.js';
import { testAnyPlace } from './any-place.js';

const IMAGE = 'localhost/small';

describeWith([onLinux, asRoot, 'podman', 'runc'], 'in a container', () => {
  let podman;
  beforeAll(async () => {
    podman = privatePodman();
    process.env.SHELLANDTEST_ENGINE = podman.path;
    await importImage(podman, IMAGE);
  });
  afterAll(() => podman.run(['rm', '--all', '--force', '--time', '0']));

  describe('that is fresh', () => {
    testAnyPlace(() => ({ image: IMAGE }));

    test.concurrent('reports a missing image as that, whatever exit code is expected', () =>
      fails({ execute: 'true', on: { image: 'localhost/absent' }, expectedExitCode: 125 }, [
        'ERROR',
        'could not start a container from the image localhost/absent',
      ]));

    test.concurrent('finds podman on PATH by itself', () =>
      passes(
        { execute: 'test -e /run/.containerenv' },
        {
          args: ['--on', `image:${IMAGE}`],
          env: {
            SHELLANDTEST_ENGINE: undefined,
            PATH: podman.path.replace(/\/podman$/, ''),
            CONTAINERS_HELPER_BINARY_DIR: '/usr/bin',
          },
        },
      ));

    test.concurrent("runs a commander suite's docker node", async () => {
      const suite = `nodes:\n  box: {type: docker, image: ${IMAGE}, docker-exec-user: guest}\nconfig: {nodes: [box]}\ntests:\n  id -un: {stdout: guest}\n`;
      expectExit(await cli(['c.yaml'], { files: { 'c.yaml': suite } }), 0, '1 passed');
    });

    test('leaves no container behind', async () => expect(await podman.containers()).toEqual([]));
  });

  describe('that is running', () => {
    beforeAll(() => podman.must(['run', '--detach', '--name', 'app', IMAGE, 'sh', '-c', 'sleep 600 & wait']));

    testAnyPlace(() => ({ container: 'app' }));

    test.concurrent('runs as the given user', () =>
      passes({ execute: 'id -un', on: { container: 'app', user: 'guest' }, have: { equals: 'guest' } }));

    test.concurrent('reports a missing container as that', async () => {
      expectExit(
        await play({ execute: 'true' }, { args: ['--on', 'container:absent'] }),
        1,
        'the container absent cannot be reached',
      );
    });

    test('leaves its own processes alone, and nothing else', async () => {
      const { stdout } = await podman.must([
        'exec',
        'app',
        'sh',
        '-c',
        'ls /tmp; cat /proc/[0-9]*/cmdline | tr "\\0" " "',
      ]);
      expect(stdout).toContain('sleep 600');
      expect(stdout).not.toMatch(/shellandtest|sleep 300/);
    });
  });
});
