import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { cli, expectExit, folder } from '../support/cli.js';
import { ENGINE_NEEDS, importImage, privateEngine } from '../support/containers.js';
import { blocks } from '../support/docs.js';
import { GUEST, PASSWORD, startSshd } from '../support/sshd.js';
import { describeWith, findTool } from '../support/tools.js';

const IMAGE = 'localhost/small';

describeWith([...ENGINE_NEEDS, 'sshd', 'ssh', 'openssl', 'unshare'], 'the examples of places in the docs', () => {
  let sshd;
  let engine;
  beforeAll(async () => {
    [sshd, engine] = await Promise.all([startSshd(), privateEngine()]);
    await importImage(engine, IMAGE);
    await engine.must(['run', '--detach', '--name', 'my-app-1', IMAGE, 'sh', '-c', 'sleep 600 & wait']);
  });
  afterAll(() => Promise.all([sshd.stop(), engine.close()]));

  /** Puts this test's own hosts, accounts and image in place of the invented ones. */
  function withRealNames(example) {
    const text = example
      .replace('deploy@old.example.org', `${GUEST}@127.0.0.1:${sshd.port}`)
      .replace(/deploy@[\w.]+(:\d+)?/g, `root@127.0.0.1:${sshd.port}`)
      .replace('my-app:latest', IMAGE)
      .replace('user: app', 'user: guest')
      .replace('my-wizard', 'id');
    expect(text).not.toMatch(/@(?!127\.0\.0\.1:)/);
    return text;
  }

  function run(args, scenario, sshOptions = []) {
    const options = [...sshd.trusting('known_hosts'), ...sshOptions].join(' ');
    const cwd = folder({ 'test.yaml': scenario, 'bin/ssh': `#!/bin/sh\nexec ${findTool('ssh')} ${options} "$@"` });
    mkdirSync(join(cwd, 'keys'));
    copyFileSync(sshd.place['identity-file'], join(cwd, 'keys/ci'));
    const env = { PATH: `${cwd}/bin:${process.env.PATH}`, SHELLANDTEST_ENGINE: engine.path, SSH_PASSWORD: PASSWORD };
    return cli(args, { cwd, env });
  }

  test.each(blocks('yaml places'))('the scenario %s passes at each place', async (_, code) =>
    expectExit(await run(['test.yaml'], withRealNames(code)), 0, `\n${parse(code).target.on.length} passed (`),
  );

  test.each(blocks('sh').filter(([, code]) => code.includes('--on ')))('the command %s succeeds', async (_, code) => {
    const args = withRealNames(code).trim().split(' ').slice(1);
    expectExit(await run(args, 'target: id', ['-i', sshd.place['identity-file']]), 0, '\n2 passed (');
  });
});
