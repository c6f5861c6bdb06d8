import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { atExit } from '../last-resort.js';
import { temporaryPrefix } from '../marker.js';
import { quoteForSh } from '../posix-shell.js';
import type { Environment } from '../program.js';

const PASSWORD = 'SHELLANDTEST_SSH_PASSWORD';

export interface Asker {
  /** With these variables, ssh gets the password. */
  env: Environment;
  remove(): void;
}

/** Writes a program that ssh asks for the password. It gets that from its environment, so no file holds it. */
export function writeAsker(password: string, settings: ReadonlyMap<string, string>): Asker {
  const folder = mkdtempSync(temporaryPrefix());
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
  const withdraw = atExit(removeFolder);
  const write = (name: string, script: string): string => {
    writeFileSync(join(folder, name), script, { mode: 0o700 });
    return join(folder, name);
  };
  const prompts = promptsOfTarget(settings);
  const scripts: Environment =
    process.platform === 'win32'
      ? { SSH_ASKPASS: write('ask.cmd', windowsAsker()), SHELLANDTEST_SSH_PROMPTS: JSON.stringify(prompts) }
      : { SSH_ASKPASS: write('ask', posixAsker(prompts)), SHELL: write('shell', shellWithoutPassword()) };
  return {
    env: { ...scripts, SSH_ASKPASS_REQUIRE: 'force', [PASSWORD]: password },
    remove: () => {
      withdraw();
      removeFolder();
    },
  };
}

/** How the prompts that may be answered begin. The ssh that reaches a jump host inherits the asker, and asks too. */
function promptsOfTarget(settings: ReadonlyMap<string, string>): string[] {
  const direct = settings.has('hostname') && !settings.has('proxyjump') && !settings.has('proxycommand');
  // Before OpenSSH 8.5, a server's own question does not name the server.
  if (direct) return [''];
  const account = `${settings.get('user')}@${settings.get('hostkeyalias') ?? settings.get('hostname')}`;
  return [`${account}'s password:`, `(${account}) `, 'Enter passphrase for key '];
}

function posixAsker(prompts: string[]): string {
  return `#!/bin/sh
[ -n "\${${PASSWORD}+set}" ] || exit 1
case $1 in
  *yes/no*) echo no ;;
  ${prompts.map((start) => `${quoteForSh(start)}*`).join(' | ')}) printf '%s\\n' "$${PASSWORD}" ;;
  *) exit 1 ;;
esac
`;
}

/** ssh starts every proxy through $SHELL. A prompt alone cannot tell a jump host on another port from the target. */
function shellWithoutPassword(): string {
  const shell = quoteForSh(process.env.SHELL || '/bin/sh');
  return `#!/bin/sh\nunset ${PASSWORD}\nexport SHELL=${shell}\nexec "$SHELL" "$@"\n`;
}

function windowsAsker(): string {
  const script = fileURLToPath(new URL('windows-askpass.cjs', import.meta.url));
  return `@"${process.execPath}" "${script}" %*\r\n`;
}
