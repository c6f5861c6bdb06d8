import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { atExit } from '../last-resort.js';
import { temporaryPrefix } from '../marker.js';
import { StartError } from '../program.js';
import type { Transport } from './client.js';

export interface SshPlace {
  kind: 'ssh';
  host: string;
  user?: string | undefined;
  port?: number | undefined;
  identityFile?: string | undefined;
  password?: string | undefined;
  options: string[];
}

const PASSWORD_VARIABLE = 'SHELLANDTEST_SSH_PASSWORD';

export function sshTransport(place: SshPlace): Transport {
  const [, writtenUser, bracketed, plain, writtenPort] =
    /^(?:(.+)@)?(?:\[(.+)\]|([^:]+|.*:.*:.*))(?::(\d+))?$/.exec(place.host) ?? [];
  const host = bracketed ?? plain;
  if (!host) throw new StartError(`${JSON.stringify(place.host)} is not an ssh host`);
  const user = place.user ?? writtenUser;
  const port = place.port ?? writtenPort;
  const asker = place.password === undefined ? undefined : writeAsker();
  // ssh takes the first value that it gets for an option, so the scenario's own come first.
  const options = [
    ...place.options,
    ...(user ? ['-l', user] : []),
    ...(port ? ['-p', String(port)] : []),
    ...(place.identityFile ? ['-i', place.identityFile] : []),
    // Nobody is there to answer a question, so an unknown host key is refused, not asked about.
    ...['-o', `BatchMode=${asker ? 'no' : 'yes'}`, '-o', 'NumberOfPasswordPrompts=1', '-o', 'ConnectTimeout=15'],
    // A master connection would be shared with other scenarios and end with this one; `~.` would hang up.
    ...['-o', 'ControlMaster=no', '-e', 'none'],
  ];
  return {
    name: `the ssh host ${host}`,
    command: (remoteCommand, terminal) => ['ssh', terminal ? '-tt' : '-T', ...options, '--', host, ...remoteCommand],
    env: asker && { SSH_ASKPASS: asker.path, SSH_ASKPASS_REQUIRE: 'force', [PASSWORD_VARIABLE]: place.password ?? '' },
    close: async () => asker?.remove(),
  };
}

/** A program that ssh asks for the password. It gets that from its environment, and says no to an unknown host key. */
function writeAsker(): { path: string; remove(): void } {
  const folder = mkdtempSync(temporaryPrefix());
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const withdraw = atExit(remove);
  const windows = process.platform === 'win32';
  const path = join(folder, windows ? 'ask.cmd' : 'ask');
  const script = windows
    ? `@"${process.execPath}" -p "/authenticity|yes.no/.test(process.argv.slice(1)) ? 'no' : process.env.${PASSWORD_VARIABLE}" %*\r\n`
    : `#!/bin/sh\ncase $1 in *yes/no*) echo no ;; *) printf '%s\\n' "$${PASSWORD_VARIABLE}" ;; esac\n`;
  writeFileSync(path, script, { mode: 0o700 });
  return {
    path,
    remove: () => {
      withdraw();
      remove();
    },
  };
}
