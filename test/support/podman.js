import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { exec, folder, mustExec } from './cli.js';
import { findTool } from './tools.js';

export const LIMITS = ['--ulimit', 'nofile=1024:1024', '--ulimit', 'nproc=1024:1024'];
const TOOLS = 'sh bash env cat chmod chown cut grep head id ln ls mkdir mkfifo pwd rm sleep sort stty touch tr'.split(
  ' ',
);

/** A folder with a `podman` that needs no daemon, network or registry, and keeps its own store. */
export function privatePodman() {
  const store = folder();
  const podman = `${findTool('podman')} --runtime runc --root ${store}/root --runroot ${store}/run --storage-driver vfs --cgroup-manager cgroupfs --events-backend none`;
  const script = `#!/bin/sh
if [ "$1" = run ]; then shift; exec ${podman} run --network none --pull never ${LIMITS.join(' ')} "$@"; fi
exec ${podman} "$@"
`;
  const path = join(folder({ podman: script }), 'podman');
  return {
    path,
    run: (args, options) => exec(path, args, options),
    must: (args, options) => mustExec(path, args, options),
    containers: async () =>
      (await mustExec(path, ['ps', '--all', '--format', '{{.Names}}'])).stdout.split('\n').filter(Boolean),
  };
}

/** Makes an image from this machine's own programs, since none can be pulled. */
export async function importImage(podman, name, { withNode = false, changes = [], files } = {}) {
  const root = folder({
    ...files,
    'etc/passwd': 'root:x:0:0::/root:/bin/sh\nguest:x:1000:1000::/tmp:/bin/sh\n',
    'etc/group': 'root:x:0:\nguest:x:1000:\n',
  });
  const copy = (from, to = from) => cpSync(realpathSync(from), join(root, to), { recursive: true });
  const programs = TOOLS.map((tool) => [findTool(tool), `/bin/${tool}`]);
  if (withNode) programs.push([process.execPath, '/usr/local/bin/node']);
  for (const [from, to] of programs) {
    copy(from, to);
    for (const library of execFileSync('ldd', [from], { encoding: 'utf8' }).match(/\/\S+/g)) copy(library);
  }
  for (const path of ['tmp', 'root', 'usr/bin']) mkdirSync(join(root, path), { recursive: true });
  symlinkSync('/bin/env', join(root, 'usr/bin/env'));
  if (withNode) {
    copy(dirname(dirname(realpathSync(findTool('npm')))), '/usr/local/lib/node_modules/npm');
    symlinkSync('../lib/node_modules/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));
    // node-pty's binary needs it, though Node does not.
    const libc = execFileSync('ldd', [process.execPath], { encoding: 'utf8' }).match(/\/\S+\/libc\.so\S*/)[0];
    copy(join(dirname(libc), 'libutil.so.1'));
  }
  const settings = ['ENV PATH=/usr/local/bin:/usr/bin:/bin', ...changes].flatMap((change) => ['--change', change]);
  await mustExec(
    'sh',
    ['-c', 'chmod 755 . && chmod 1777 tmp && tar c . | "$@"', 'sh', podman.path, 'import', ...settings, '-', name],
    { cwd: root },
  );
}
