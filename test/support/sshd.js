import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { folder, mustExec, read, start } from './cli.js';
import { findTool } from './tools.js';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export const PASSWORD = 'tulip 77$"x';
export const GUEST = 'sat-guest';

/** A real sshd on loopback. It sees its own accounts through a private mount, so the machine's stay as they are. */
export async function startSshd() {
  const hash = (await mustExec('openssl', ['passwd', '-6', '-stdin'], { input: PASSWORD })).stdout.trim();
  const dir = folder({
    passwd: `root:x:0:0::/tmp:/bin/sh\nsshd:x:990:65534::/run/sshd:/bin/false\n${GUEST}:x:4242:4242::/tmp:/bin/sh\n`,
    shadow: `root:*:19000::::::\n${GUEST}:${hash}:19000::::::\n`,
  });
  for (const key of ['host', 'user', 'stranger'])
    await mustExec('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(dir, key)]);
  const port = await freePort();
  writeFileSync(join(dir, 'known_hosts'), `[127.0.0.1]:${port} ${read(dir, 'host.pub')}`);
  writeFileSync(join(dir, 'wrong_hosts'), `[127.0.0.1]:${port} ${read(dir, 'stranger.pub')}`);
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${dir}/host`,
    `AuthorizedKeysFile ${dir}/user.pub`,
    'StrictModes no',
    'UsePAM no',
    'PidFile none',
  ];
  writeFileSync(join(dir, 'config'), `${settings.join('\n')}\n`);
  mkdirSync('/run/sshd', { recursive: true });
  const script = `mount --bind passwd /etc/passwd && mount --bind shadow /etc/shadow && exec ${findTool('sshd')} -D -e -f ${dir}/config`;
  const server = start('unshare', ['--mount', 'sh', '-c', script], { cwd: dir });
  await server.printed('Server listening');
  const trusting = (file) => ['-F', '/dev/null', '-o', `UserKnownHostsFile=${join(dir, file)}`];
  return {
    dir,
    port,
    trusting,
    place: {
      ssh: '127.0.0.1',
      port,
      user: 'root',
      'identity-file': join(dir, 'user'),
      options: trusting('known_hosts'),
    },
    /** Ends the server, and gives all that it logged. */
    stop: async () => {
      server.child.kill();
      return (await server.done).text;
    },
  };
}
