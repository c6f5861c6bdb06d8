import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  cli,
  expectExit,
  fails,
  folder,
  isRunning,
  passes,
  play,
  read,
  scenario,
  uniqueSleep,
} from '../support/cli.js';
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

  test.concurrent.each(['eof', 'stop'])('reports a lost connection as that, with finish %s', (finish) => {
    const sshdOfThisLogin =
      '$(pid=$$; until grep -q sshd /proc/$pid/comm; do pid=$(cut -d" " -f4 /proc/$pid/stat); done; echo $pid)';
    return fails(
      { execute: `kill -9 ${sshdOfThisLogin}; cat`, on: sshd.place, expectedExitCode: 'any', finish, have: 'never' },
      'was lost before the program ended',
    );
  });

  test("runs more jobs at once than sshd's default limit lets log in", async () => {
    const files = { 'x.json': scenario({ execute: 'true', on: sshd.place }) };
    expectExit(await cli(['x.json', '--repeat', '24', '--jobs', '24'], { files }), 0, '24 passed');
  });

  const configured = (...lines) => ({
    ...sshd.place,
    options: [...sshd.place.options, '-F', join(folder({ config: lines.join('\n') }), 'config')],
  });

  test.concurrent.each([
    'RemoteCommand tmux new -A',
    'SessionType none',
    'StdinNull yes',
    'ForkAfterAuthentication yes',
  ])('runs the program although the configuration says %s', (line) =>
    passes({
      execute: 'printf "> "; read line; echo "<$line>"',
      steps: { command: 'x', 'should-have': '<x>' },
      on: configured(line),
    }),
  );

  test.concurrent("forwards the user's port for the program, and can still stop it", async () => {
    const [sleep, port] = [uniqueSleep(), await freePort()];
    await passes({
      execute: `(setsid ${sleep} >/dev/null 2>&1 &); bash -c 'head -n 1 </dev/tcp/127.0.0.1/${port}'; sleep 100`,
      finish: 'stop',
      have: 'SSH-2.0',
      on: configured(`LocalForward 127.0.0.1:${port} 127.0.0.1:${sshd.port}`, 'ExitOnForwardFailure yes'),
    });
    expect(isRunning(sleep)).toBe(false);
  });

  test.concurrent('says so if the program cannot be stopped', async () => {
    const key = join(folder(), 'key');
    await fails(
      {
        'pre-tasks': `cp ${sshd.place['identity-file']} ${key}`,
        execute: `rm ${key}; rm -r {{tmp}} {{tmp}}.run; echo up; cat`,
        finish: 'stop',
        have: 'up',
        on: { ...sshd.place, 'identity-file': key },
      },
      ['could not be stopped on the ssh host', 'Permission denied'],
    );
  });

  /** Logs in to the host with a password, through a second sshd. The same password would do for its guest. */
  async function throughJumpHost(jumpSettings, env) {
    const jump = await startSshd();
    const config = `UserKnownHostsFile ${sshd.dir}/known_hosts ${jump.dir}/known_hosts
Host jump
  HostName 127.0.0.1
  Port ${jump.port}
  ${jumpSettings(jump).join('\n')}
Host 127.0.0.1
  ProxyJump jump
`;
    const on = { ...withPassword(PASSWORD), options: ['-F', join(folder({ config }), 'config')] };
    const run = await play({ execute: 'id -un', on, have: GUEST }, { env });
    return { run, jumpLog: await jump.stop() };
  }

  test.concurrent('gives the password to a host behind a jump host', async () => {
    const { run, jumpLog } = await throughJumpHost((jump) => ['User root', `IdentityFile ${jump.dir}/user`]);
    expectExit(run, 0);
    expect(jumpLog).toContain('Accepted publickey for root');
  });

  test.concurrent.each([
    ['has the same account and address', () => [`User ${GUEST}`], ''],
    [
      'is reached with the password in its environment, as on Windows',
      (jump) => [`User ${GUEST}`, `HostKeyAlias [127.0.0.1]:${jump.port}`],
      'SHELL=/bin/sh',
    ],
  ])('never gives it to a jump host that %s', async (_, settings, variables) => {
    const bin = folder({ ssh: `#!/bin/sh\n${variables} exec ${findTool('ssh')} "$@"\n` });
    const { run, jumpLog } = await throughJumpHost(settings, { PATH: `${bin}:${process.env.PATH}` });
    expect(jumpLog).toContain(`authenticating user ${GUEST}`);
    expect(jumpLog).not.toContain('Accepted');
    expectExit(run, 1, 'cannot be reached', 'Permission denied');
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
