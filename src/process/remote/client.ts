import { clearTimeout, setTimeout } from 'node:timers';
import { localSite } from '../local-site.js';
import type { Launch, Listener, Program } from '../program.js';

/** How to run a command somewhere else, through the user's own ssh, docker or podman. */
export interface Transport {
  /** For messages, such as `the ssh host example.org`. */
  name: string;
  command(remoteCommand: string[], terminal: boolean): string[];
  env?: Launch['env'];
  close(): Promise<void>;
}

export interface Patience {
  /** The folder that relative paths in the client's options refer to. */
  cwd: string;
  timeout: number;
  signal?: AbortSignal | undefined;
}

export interface Reply {
  stdout: string;
  /** Undefined if it succeeded; otherwise what it said on stderr. */
  complaint: string | undefined;
}

const MOST_COMPLAINT = 600;

/** A local client process whose output is collected. */
export class Client {
  stdout = '';
  stderr = '';
  program!: Program;
  #wake: (() => void) | undefined;

  static async start(launch: Partial<Launch> & Pick<Launch, 'execute' | 'cwd'>, forward?: Listener): Promise<Client> {
    const client = new Client();
    client.program = await localSite.launch(
      { env: {}, inheritEnv: true, terminal: undefined, unmarked: true, ...launch },
      {
        output: (text, stream) => {
          if (forward) forward.output(text, stream);
          else client[stream] += text;
          client.#wake?.();
        },
        change: () => {
          forward?.change();
          client.#wake?.();
        },
      },
    );
    return client;
  }

  /** Waits until `done` or the client's end. Returns why it gave up, if it did. */
  async until(done: () => boolean, { timeout, signal }: Patience): Promise<string | undefined> {
    let timedOut = false;
    const wake = (): void => this.#wake?.();
    const timer = setTimeout(
      () => {
        timedOut = true;
        wake();
      },
      Math.min(timeout, 2 ** 31 - 1),
    );
    signal?.addEventListener('abort', wake);
    while (!done() && !this.program.ended && !timedOut && !signal?.aborted) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    clearTimeout(timer);
    signal?.removeEventListener('abort', wake);
    if (done()) return undefined;
    return this.program.ended
      ? summarise(this.stderr) || 'its client ended without saying why'
      : `there was no answer within ${timeout / 1000} s`;
  }
}

export function summarise(messages: string): string {
  const lines = messages
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => /\p{L}/u.test(line));
  const text = lines.join(' ');
  return text.length > MOST_COMPLAINT ? `…${text.slice(-MOST_COMPLAINT)}` : text;
}

export async function runClient(launch: Parameters<typeof Client.start>[0], patience: Patience): Promise<Reply> {
  const client = await Client.start(launch);
  const complaint = await client.until(() => client.program.ended && client.program.exit?.code === 0, patience);
  await client.program.stop();
  return { stdout: client.stdout, complaint };
}

/** The script travels on stdin, so no login shell parses it and no process list shows it. */
export function runScript(transport: Transport, script: string, patience: Patience): Promise<Reply> {
  return runClient(
    {
      execute: transport.command(['/bin/sh'], false),
      cwd: patience.cwd,
      env: transport.env ?? {},
      stdin: `${script}\n`,
    },
    patience,
  );
}
