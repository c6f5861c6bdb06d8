import { dirname } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cli, expectExit, fails, folder, passes, play } from '../support/cli.js';
import { DOCKER, ENGINE_NEEDS, importBusyBox, importImage, privateEngine } from '../support/containers.js';
import { describeWith, onUnix } from '../support/tools.js';
import { testAnyPlace } from './any-place.js';

const IMAGE = 'localhost/small';
const BUSYBOX = 'localhost/busybox';

describeWith([...ENGINE_NEEDS, 'busybox'], 'in a container', () => {
  let engine;
  beforeAll(async () => {
    engine = await privateEngine();
    process.env.SHELLANDTEST_ENGINE = engine.path;
    await importImage(engine, IMAGE);
    await importBusyBox(engine, BUSYBOX);
  });
  afterAll(() => engine.close());

  describe('that is fresh', () => {
    testAnyPlace(() => ({ image: IMAGE }), { passesCtrlCaret: !DOCKER });

    test.concurrent('reports a missing image as that, whatever exit code is expected', () =>
      fails({ execute: 'true', on: { image: 'localhost/absent' }, expectedExitCode: 125 }, [
        'ERROR',
        'could not start a container from the image localhost/absent',
      ]));

    test.concurrent('finds the engine on PATH by itself', () =>
      passes(
        { execute: 'test -e /run/.containerenv || test -e /.dockerenv' },
        {
          args: ['--on', `image:${IMAGE}`],
          env: {
            SHELLANDTEST_ENGINE: undefined,
            PATH: dirname(engine.path),
            CONTAINERS_HELPER_BINARY_DIR: '/usr/bin',
          },
        },
      ));

    test.concurrent("runs a commander suite's docker node", async () => {
      const suite = `nodes:\n  box: {type: docker, image: ${IMAGE}, docker-exec-user: guest}\nconfig: {nodes: [box]}\ntests:\n  id -un: {stdout: guest}\n`;
      expectExit(await cli(['c.yaml'], { files: { 'c.yaml': suite } }), 0, '1 passed');
    });

    test('leaves no container behind', async () => expect(await engine.containers()).toEqual([]));
  });

  describe('that has only BusyBox', () => {
    testAnyPlace(() => ({ image: BUSYBOX }), { shell: 'sh', prompt: '#', passesCtrlCaret: !DOCKER });
  });

  test.concurrent.each([IMAGE, BUSYBOX])('reaps orphans in %s', (image) =>
    passes({
      execute:
        'orphan=$(sleep 100 >/dev/null & echo $!); kill $orphan; while [ -e /proc/$orphan ]; do sleep 0.05; done',
      on: { image },
    }),
  );

  describe('that is running', () => {
    beforeAll(() => engine.must(['run', '--detach', '--name', 'app', IMAGE, 'sh', '-c', 'sleep 600 & wait']));

    testAnyPlace(() => ({ container: 'app' }), { passesCtrlCaret: !DOCKER });

    test.concurrent('runs as the given user', () =>
      passes({ execute: 'id -un', on: { container: 'app', user: 'guest' }, have: { equals: 'guest' } }));

    test.concurrent('reports an unknown user in the words of the engine', () =>
      fails({ execute: 'id', on: { container: 'app', user: 'nosuch' } }, 'unable to find user nosuch'));

    test.concurrent('reports a missing container as that', async () => {
      expectExit(
        await play({ execute: 'true' }, { args: ['--on', 'container:absent'] }),
        1,
        'the container absent cannot be reached',
      );
    });

    test('leaves its own processes alone, and nothing else', async () => {
      const { stdout } = await engine.must([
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

describeWith([onUnix], 'with an engine that behaves as Docker does', () => {
  const engineWith = (exec) =>
    `${folder({ engine: `#!/bin/sh\n[ "$1" = --version ] && exec echo Docker version 20.10\n${exec}\n` })}/engine`;

  test.concurrent('an error on stdout is shown, also beside a warning on stderr', () => {
    const engine = engineWith('echo "WARNING: old" >&2; echo "unable to find user"; exit 126');
    return fails({ execute: 'id', on: { container: 'app', engine } }, ['cannot be reached', 'unable to find user']);
  });

  test.concurrent('the key that it would hold back is refused, so that no step passes without it', () => {
    const engine = engineWith('until [ "$1" = /bin/sh ]; do shift; done; exec "$@"');
    const steps = [{ 'wait-for': 'up', keys: 'Ctrl+^', 'should-lack': 'error' }];
    return fails({ execute: 'echo up; cat', steps, on: { container: 'app', engine } }, 'Ctrl+^ cannot be sent');
  });
});
