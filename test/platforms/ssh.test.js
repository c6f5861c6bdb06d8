import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli, expectExit, fails, folder, passes, play, read } from '../support/cli.js';
import { freePort, GUEST, PASSWORD, startSshd } from '../support/sshd.js';
import { asRoot, describeWith, findTool, onLinux } from '../support/tools.js';
import { testAnyPlace } from './any-place.js';

describeWith([onLinux, asRoot, 'sshd', 'ssh', 'openssl', 'unshare'], 'on an ssh host', () => {
  let sshd;
  beforeAll(async () => {
    sshd = await startSshd();
  });
  afterAll(() => sshd.stop());
  const withPassword = (password) => ({
    ssh: `${GUEST}@127.0.0.1:${sshd.port}`,
    password,
    options: sshd.trusting('known_hosts'),
  });

  testAnyPlace(() => sshd.place);

  test.concurrent('logs in with a password that is in no argument list and no report', async () => {
    const bin = folder({ ssh: `#!/bin/sh\necho "$@" >>"$0.log"; exec ${findTool('ssh')} "$@"\n` });
    const env = { PW: PASSWORD, PATH: `${bin}:${process.env.PATH}` };
    const run = await passes(
      { execute: 'id -un', on: withPassword('{{env.PW}}'), have: GUEST },
      { env, args: ['--verbose', '--report', 'json=r.json'] },
    );
    expect(read(bin, 'ssh.log')).toContain('127.0.0.1');
    expect(read(bin, 'ssh.log') + run.text + read(run.cwd, 'r.json')).not.toContain('tulip');
  });

  test.concurrent('reports a wrong password, and masks it', async () => {
    const run = await fails(
      { execute: 'true', on: withPassword('wrong-tulip'), expectedExitCode: 'any' },
      'Permission denied',
    );
    expect(run.text).not.toContain('tulip');
  });

  test.concurrent.each([
    ['an unknown', 'nobody_known', {}],
    ['a changed', 'wrong_hosts', {}],
    ['an unknown (with a password)', 'nobody_known_either', { password: PASSWORD }],
  ])('refuses %s host key', (_, file, login) =>
    fails(
      { execute: 'true', on: { ...sshd.place, ...login, options: sshd.trusting(file) } },
      'Host key verification failed',
    ),
  );

  test.concurrent('reports an unreachable host as that, whatever exit code is expected', async () => {
    await fails({ execute: 'true', on: { ...sshd.place, port: await freePort() }, expectedExitCode: 255 }, [
      'ERROR',
      'cannot be reached',
      'Connection refused',
    ]);
  });

  test.concurrent('reports a lost connection as that', () => {
    const sshdOfThisLogin =
      '$(pid=$$; until grep -q sshd /proc/$pid/comm; do pid=$(cut -d" " -f4 /proc/$pid/stat); done; echo $pid)';
    return fails(
      { execute: `kill -9 ${sshdOfThisLogin}; cat`, on: sshd.place, expectedExitCode: 'any' },
      'was lost before the program ended',
    );
  });

  test.concurrent('removes its folder there', async () => {
    const run = await passes({ execute: 'echo {{tmp}}', on: sshd.place }, { args: ['--verbose'] });
    const [path] = /\/tmp\/shellandtest\S+/.exec(run.text);
    expect([existsSync(path), existsSync(`${path}.run`)]).toEqual([false, false]);
  });

  test.concurrent('gives one result for each place of --on', async () => {
    const run = await play(
      { execute: 'test -z "$SSH_CONNECTION"' },
      { args: ['--on', 'local', '--on', JSON.stringify(sshd.place)] },
    );
    expectExit(run, 1, 'PASS  x.json (', `FAIL  x.json [ssh root@127.0.0.1:${sshd.port}]`);
  });

  test.concurrent("runs a commander suite's ssh node, with the user's own ssh", async () => {
    const bin = folder({ ssh: `#!/bin/sh\nexec ${findTool('ssh')} ${sshd.trusting('known_hosts').join(' ')} "$@"\n` });
    const suite = `nodes:
  box: {type: ssh, addr: "127.0.0.1:${sshd.port}", user: root, identity-file: ${join(sshd.dir, 'user')}}
tests:
  echo $K \${SSH_CONNECTION%% *}: {stdout: {exactly: v 127.0.0.1}, config: {nodes: [box], env: {K: v}}}
`;
    expectExit(
      await cli(['c.yaml'], { files: { 'c.yaml': suite }, env: { PATH: `${bin}:${process.env.PATH}` } }),
      0,
      '[ssh root@127.0.0.1',
    );
  });
});
