import { clearTimeout, setTimeout } from 'node:timers';
import { localSite } from '../local-site.js';
import type { Launch, Listener, Program } from '../program.js';

/** How to run a command somewhere else, through the user's own ssh, docker or podman. */
export interface Transport {
  /** For messages, such as `the ssh host example.org`. */
  name: string;
  /** The program runs on a terminal or on pipes; an errand is a script of our own. */
  command(remoteCommand: string[], purpose: 'terminal' | 'pipes' | 'errand'): string[];
  env?: Launch['env'];
  /** Waits until the place can take another connection. The result says that the connection is made, or has failed. */
  takeTurn?(): Promise<() => void>;
  /** Why the client would not pass this on to a program's terminal, if it would not. */
  objectionTo?(input: string): string | undefined;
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
  /** Undefined if it succeeded; otherwise what it said. */
  complaint: string | undefined;
}

export interface ScriptReply extends Reply {
  /** The script began to run there. */
  reached: boolean;
}

const MOST_COMPLAINT = 600;
const SCRIPT_BEGINS = 'shellandtest-begins';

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
    if (!this.program.ended) return `there was no answer within ${timeout / 1000} s`;
    // Docker reports a failure to start on stdout. Once a script has begun, what stands there is the script's.
    const said = this.stdout.includes(SCRIPT_BEGINS) ? this.stderr : `${this.stdout}\n${this.stderr}`;
    return summarise(said) || 'its client ended without saying why';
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
export async function runScript(transport: Transport, script: string, patience: Patience): Promise<ScriptReply> {
  const execute = transport.command(['/bin/sh'], 'errand');
  const stdin = `echo ${SCRIPT_BEGINS}\n${script}\n`;
  const reply = await inTurn(transport, patience, () =>
    runClient({ execute, cwd: patience.cwd, env: transport.env ?? {}, stdin }, patience),
  );
  return { ...reply, reached: reply.stdout.includes(SCRIPT_BEGINS) };
}

export async function inTurn<T>(transport: Transport, { signal }: Patience, connect: () => Promise<T>): Promise<T> {
  const endTurn = await transport.takeTurn?.();
  try {
    signal?.throwIfAborted();
    return await connect();
  } finally {
    endTurn?.();
  }
}
