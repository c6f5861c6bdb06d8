import { StartError } from '../program.js';
import { Client, type Patience, runClient, type Transport } from './client.js';

export interface ContainerPlace {
  kind: 'image' | 'container';
  name: string;
  user?: string | undefined;
  engine?: string | undefined;
  options: string[];
}

const READY = 'shellandtest-ready';
const REMOVAL_MS = 30_000;
// Docker insists on having keys for detaching, which podman does not, so it is given some that programs seldom use.
const DOCKER_DETACH_KEYS = 'ctrl-^,ctrl-_,ctrl-^';

let detectedEngine: Promise<string> | undefined;

/** `containerName` is for the container that an image needs. */
export async function containerTransport(
  place: ContainerPlace,
  containerName: string,
  patience: Patience,
): Promise<Transport> {
  if (!place.name || place.name.startsWith('-'))
    throw new StartError(
      `${JSON.stringify(place.name)} does not name a ${place.kind === 'image' ? 'container image' : 'container'}`,
    );
  const engine = place.engine ?? (process.env.SHELLANDTEST_ENGINE || (await defaultEngine(patience.cwd)));
  const user = place.user ? ['--user', place.user] : [];
  const fresh = place.kind === 'image';
  const target = fresh ? [containerName] : [...place.options, place.name];
  const podman = await isPodman(engine, patience);
  // The usual keys for detaching begin with Ctrl+P, which the client would hold back from the program.
  const onTerminal = ['--tty', '--detach-keys', podman ? '' : DOCKER_DETACH_KEYS];
  return {
    name: `the ${place.kind} ${place.name}`,
    objectionTo: podman ? undefined : dockerObjectionTo,
    command: (remoteCommand, purpose) => [
      engine,
      'exec',
      '--interactive',
      ...(purpose === 'terminal' ? onTerminal : []),
      ...user,
      ...target,
      ...remoteCommand,
    ],
    close: fresh ? await startContainer(engine, place, containerName, patience) : async () => {},
  };
}

/** Asks the client whether it is podman, since a command named `docker` often is. */
async function isPodman(engine: string, patience: Patience): Promise<boolean> {
  const { stdout } = await runClient({ execute: [engine, '--version'], cwd: patience.cwd }, patience);
  return /^podman/im.test(stdout);
}

function dockerObjectionTo(input: string): string | undefined {
  return input.endsWith('\x1e')
    ? 'Ctrl+^ cannot be sent through Docker, which holds it back as a key for detaching; podman and ssh pass it on'
    : undefined;
}

function defaultEngine(cwd: string): Promise<string> {
  detectedEngine ??= detectEngine(cwd);
  return detectedEngine;
}

async function detectEngine(cwd: string): Promise<string> {
  const installed: string[] = [];
  for (const engine of ['docker', 'podman']) {
    const reply = await runClient({ execute: [engine, 'version'], cwd }, { cwd, timeout: REMOVAL_MS }).catch(
      () => undefined,
    );
    if (reply && !reply.complaint) return engine;
    if (reply) installed.push(engine);
  }
  // One that does not work will say why when it is used.
  if (!installed[0]) throw new StartError('neither docker nor podman was found on PATH');
  return installed[0];
}

/** The container only waits on our pipe, so it ends and is removed even if this process is killed. */
async function startContainer(
  engine: string,
  { name, options }: ContainerPlace,
  containerName: string,
  patience: Patience,
): Promise<() => Promise<void>> {
  const { cwd } = patience;
  const run = [
    'run',
    '--rm',
    '--interactive',
    '--name',
    containerName,
    '--entrypoint',
    '/bin/sh',
    ...options,
    name,
    '-c',
    // A shell reaps orphans while it waits. Without the `exit`, BusyBox's would replace itself with `cat`.
    `echo ${READY}; cat >/dev/null; exit`,
  ];
  const keeper = await Client.start({ execute: [engine, ...run], cwd, keepStdinOpen: true, survivesExit: true });
  const complaint = await keeper.until(() => keeper.stdout.includes(READY), patience);
  const remove = async (): Promise<void> => {
    keeper.program.closeStdin();
    const stuck = await keeper.until(() => keeper.program.ended, { cwd, timeout: complaint ? 1 : REMOVAL_MS });
    await keeper.program.stop();
    if (stuck || keeper.program.exit?.code !== 0)
      await runClient({ execute: [engine, 'rm', '--force', containerName], cwd }, { cwd, timeout: REMOVAL_MS });
  };
  if (complaint === undefined) return remove;
  await remove();
  patience.signal?.throwIfAborted();
  throw new StartError(`${engine} could not start a container from the image ${name}: ${complaint}`);
}
