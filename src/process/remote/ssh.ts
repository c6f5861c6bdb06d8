import { StartError } from '../program.js';
import { type Patience, runClient, type Transport } from './client.js';
import { takeLoginTurn } from './ssh-logins.js';
import { writeAsker } from './ssh-password.js';

export interface SshPlace {
  kind: 'ssh';
  host: string;
  user?: string | undefined;
  port?: number | undefined;
  identityFile?: string | undefined;
  password?: string | undefined;
  options: string[];
}

/** Any other value for these, from the user's configuration, would keep our command from running or from reading. */
const NEEDED_SETTINGS = {
  remotecommand: 'none',
  sessiontype: 'default',
  stdinnull: 'no',
  forkafterauthentication: 'no',
};
/** Forwarded ports and the local command belong to the program's connection. A second one would find the ports taken. */
const FOR_ERRANDS = ['ClearAllForwardings=yes', 'PermitLocalCommand=no'];

export async function sshTransport(place: SshPlace, patience: Patience): Promise<Transport> {
  const { host, options } = destinationOf(place);
  const settings = await settingsOf([...options, '--', host], patience);
  // ssh refuses an option that is newer than itself, so only those that it has listed are given.
  const needed = Object.entries(NEEDED_SETTINGS).flatMap(([name, value]) =>
    settings.has(name) ? `${name}=${value}` : [],
  );
  const asker = place.password === undefined ? undefined : writeAsker(place.password, settings);
  const firstHop = settings.get('proxyjump')?.split(',')[0] ?? settings.get('proxycommand') ?? settings.get('hostname');
  return {
    name: `the ssh host ${host}`,
    command: (remoteCommand, purpose) => [
      'ssh',
      purpose === 'terminal' ? '-tt' : '-T',
      ...[...needed, ...(purpose === 'errand' ? FOR_ERRANDS : [])].flatMap((setting) => ['-o', setting]),
      ...options,
      '--',
      host,
      // A login shell that stayed, as dash does, would die of a Ctrl+\ that is meant for the program.
      ...(purpose === 'terminal' ? ['exec'] : []),
      ...remoteCommand,
    ],
    env: asker?.env,
    takeTurn: () => takeLoginTurn(firstHop ?? host),
    close: async () => asker?.remove(),
  };
}

function destinationOf(place: SshPlace): { host: string; options: string[] } {
  const [, writtenUser, bracketed, plain, writtenPort] =
    /^(?:(.+)@)?(?:\[(.+)\]|([^:]+|.*:.*:.*))(?::(\d+))?$/.exec(place.host) ?? [];
  const host = bracketed ?? plain;
  if (!host) throw new StartError(`${JSON.stringify(place.host)} is not an ssh host`);
  const user = place.user ?? writtenUser;
  const port = place.port ?? writtenPort;
  const batchMode = place.password === undefined ? 'yes' : 'no';
  // ssh takes the first value that it gets for an option, so the scenario's own come first.
  const options = [
    ...place.options,
    ...(user ? ['-l', user] : []),
    ...(port ? ['-p', String(port)] : []),
    ...(place.identityFile ? ['-i', place.identityFile] : []),
    // Nobody is there to answer a question, so an unknown host key is refused, not asked about.
    ...['-o', `BatchMode=${batchMode}`, '-o', 'NumberOfPasswordPrompts=1', '-o', 'ConnectTimeout=15'],
    // A master connection would be shared with other scenarios and end with this one; `~.` would hang up.
    ...['-o', 'ControlMaster=no', '-e', 'none'],
  ];
  return { host, options };
}

/** What ssh makes of its configuration for this host. If that is broken, the first connection will say how. */
async function settingsOf(destination: string[], patience: Patience): Promise<Map<string, string>> {
  // -N, since one configuration insists on a command and another forbids it.
  const { stdout } = await runClient({ execute: ['ssh', '-G', '-N', ...destination], cwd: patience.cwd }, patience);
  return new Map([...stdout.matchAll(/^(\w+) (.*)$/gm)].map(([, name = '', value = '']) => [name, value]));
}
