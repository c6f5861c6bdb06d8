import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  cli,
  expectExit,
  fails,
  isRunning,
  node,
  passes,
  play,
  read,
  scenario,
  startCli,
  uniqueSleep,
} from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

// With this limit, only an early failure can end the test in time.
const FOREVER = { timeout: '1h' };
const web = (status = 200) => ({
  execute:
    node(`require('http').createServer((_, reply) => { console.log('asked'); reply.statusCode = ${status}; reply.end('pong'); })
    .listen(process.env.PORT, '127.0.0.1', () => console.log('listening on ' + process.env.PORT))`),
  env: { PORT: '{{port.web}}' },
});
const client = node(`fetch('http://127.0.0.1:{{port.web}}').then((reply) => reply.text()).then(console.log)`);
const withService = (service, rest) => ({ ...rest, top: { services: { web: service }, ...rest.top } });

describe('a service', () => {
  test.concurrent.each([
    ['a text', 'listening'],
    ['a port', { port: '{{port.web}}' }],
    ['a URL', { url: 'http://127.0.0.1:{{port.web}}/' }],
  ])('is waited for by %s', (_, ready) => passes(withService({ ...web(), ready }, { execute: client, have: 'pong' })));

  test.concurrent('hands on what its ready match captures', () =>
    passes(
      withService(
        { ...web(), ready: { regex: 'on (?<found>\\d+)\\n' } },
        { execute: node('console.log("port {{found}}")'), have: 'port {{port.web}}' },
      ),
    ));

  test.concurrent.each([
    ['a text', web(), 'started', '"started" did not appear'],
    ['a port', { execute: node('setInterval(() => {}, 1000)') }, { port: '{{port.web}}' }, /port \d+ did not answer/],
    // It must have started by the timeout, to give this reason.
    ['a URL', { ...web(503), timeout: 15 }, { url: 'http://127.0.0.1:{{port.web}}/' }, /did not answer.*503/],
  ])('that is never ready by %s keeps the program from starting', async (_, service, ready, reason) => {
    const run = await play(withService({ timeout: 1, ...service, ready }, { execute: 'echo started > ran' }));
    expectExit(run, 1, 'service web: ', reason);
    expect(existsSync(`${run.cwd}/ran`)).toBe(false);
  });

  test.concurrent('that ends before it is ready is shown at once', async () => {
    const service = {
      execute: node('console.log("bad config"); process.exit(3)'),
      ready: { port: '{{port.web}}' },
      ...FOREVER,
    };
    expectExit(await play(withService(service, { execute: client })), 1, 'code 3 before it was ready', 'bad config');
  });

  test.concurrent('has its output shown with any failure', () =>
    fails(withService({ ...web(), ready: 'listening' }, { execute: client, have: 'ping' }), [
      '"ping" did not appear',
      /output of service web\n.*listening.*\n.*asked/,
    ]));

  test.concurrent('fails by its should-lack', () =>
    fails(
      withService({ ...web(), ready: 'listening', 'should-lack': 'asked' }, { execute: client }),
      'service web: "asked" appeared',
    ));

  test.concurrent('leaves {{port.x}} as it is in a scenario with none', () =>
    passes({ execute: node('console.log("{{port.x}} {{home}}".length)'), have: { equals: '19' } }));
});

describeWith([onLinux], 'services', () => {
  const crasher = { execute: 'echo up; read line; echo "boom: $line"; exit 7', ready: 'up' };
  const crash = { execute: 'sleep 1000', ...FOREVER };

  test.concurrent('one that ends early fails the scenario at once', () =>
    fails(withService(crasher, { ...crash, steps: [{ with: 'web', command: 'now' }, { 'wait-for': 'never' }] }), [
      /service web.*: it exited with code 7, but should have kept running/,
      'boom: now',
    ]));
  test.concurrent('unless that exit is expected', () =>
    passes(
      withService(
        { ...crasher, expectedExitCode: 7 },
        { execute: 'cat', steps: { with: 'web', command: 'now', 'should-have': 'boom' } },
      ),
    ));
  test.concurrent('a step with one is judged on its output alone', () =>
    fails(
      withService(
        { execute: 'cat >/dev/null' },
        { execute: 'echo hello; cat', steps: { with: 'web', 'should-have': 'hello', timeout: 1 } },
      ),
      'service web, step 1: "hello" did not appear',
    ));

  test.concurrent('start in order, between the pre-tasks and the post-tasks', async () => {
    const service = (name) => ({
      execute: `trap 'echo ${name} stopped >> log; exit' TERM HUP; echo ${name} >> log; echo up; while read x; do :; done`,
      ready: 'up',
    });
    const run = await passes({
      execute: 'echo program >> log',
      'pre-tasks': 'echo pre >> log',
      'post-tasks': 'echo post >> log',
      top: { services: { a: service('a'), b: service('b') } },
    });
    expect(read(run.cwd, 'log')).toBe('pre\na\nb\nprogram\nb stopped\na stopped\npost\n');
  });

  test.concurrent.each([
    ['while one starts', { ready: 'never', ...FOREVER }, 'is up'],
    ['while the program runs', { ready: 'is up' }, 'working'],
  ])('and folders are gone after Ctrl-C %s', async (_, readiness, moment) => {
    const sleep = uniqueSleep();
    const service = { execute: `${sleep} & echo "in {{tmp}} {{home}} is up"; wait`, ...readiness };
    const written = scenario(withService(service, { execute: 'echo working; sleep 1000', 'private-home': true }));
    const { child, printed, done } = startCli(['x.json', '--verbose'], { files: { 'x.json': written } });
    const [, ...folders] = /in (\S+) (\S+) is up/.exec(await printed(moment));
    expect(folders.map(existsSync)).toEqual([true, true]);
    child.kill('SIGINT');
    expectExit(await done, 130);
    expect([isRunning(sleep), ...folders.map(existsSync)]).toEqual([false, false, false]);
  });
});

describeWith([onLinux, 'redis-server', 'redis-cli'], 'redis-cli against its own redis-server', () => {
  test('passes 20 times at once, each with its own data', async () => {
    const redis = {
      execute: "redis-server --bind 127.0.0.1 --port {{port.db}} --save ''",
      ready: { port: '{{port.db}}' },
    };
    const written = {
      services: { redis },
      cases: Array.from({ length: 20 }, (_, index) => ({ owner: `owner-${index}` })),
      target: { execute: 'redis-cli -p {{port.db}}', 'private-home': true, files: {}, timeout: 150 },
      steps: [
        { command: 'setnx owner {{owner}}', 'should-have': '(integer) 1' },
        { command: 'get owner', 'should-have': '"{{owner}}"' },
        { command: 'quit' },
      ],
      // biome-ignore lint/suspicious/noThenProperty: a key of the format
      then: { target: 'redis-cli -p {{port.db}} dbsize', 'should-have': '(integer) 1' },
    };
    expectExit(await cli(['x.json', '-j', '20'], { files: { 'x.json': written } }), 0, '20 passed');
  });
});
