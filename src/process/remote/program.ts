import { type Exit, type Launch, type Listener, type Program, type Size, StartError } from '../program.js';
import { Client, type Patience, type Reply, summarise, type Transport } from './client.js';
import { Fences } from './fences.js';
import { KILLED, type Scripts } from './scripts.js';

export interface Link {
  transport: Transport;
  scripts: Scripts;
  patience: Patience;
  /** Runs a script there, even after an interruption. */
  run(script: string): Promise<Reply>;
}

/** A program at another place, seen through a local client. Nothing of its processes can be observed. */
export class RemoteProgram implements Program {
  readonly probe = undefined;
  readonly endOfInput = ['\x04'];
  readonly #link: Link;
  readonly #launch: Launch;
  readonly #fences: Record<'stdout' | 'stderr', Fences>;
  #client!: Program;
  #stopping: Promise<string[]> | undefined;

  private constructor(link: Link, launch: Launch) {
    const fences = (): Fences => new Fences(link.scripts.tag, launch.awaitWriters ?? false);
    this.#link = link;
    this.#launch = launch;
    this.#fences = { stdout: fences(), stderr: fences() };
  }

  static async start(link: Link, launch: Launch, listener: Listener): Promise<RemoteProgram> {
    const { transport, scripts, patience } = link;
    const program = new RemoteProgram(link, launch);
    const { terminal, stdin, keepStdinOpen, background } = launch;
    const execute = transport.command(['/bin/sh', scripts.runPath], terminal !== undefined);
    const client = await Client.start(
      { execute, cwd: patience.cwd, env: transport.env ?? {}, terminal, stdin, keepStdinOpen, background },
      {
        change: listener.change,
        output: (chunk, stream) => {
          const text = program.#fences[stream].push(chunk);
          if (text) listener.output(text, stream);
          if (program.exit) listener.change();
        },
      },
    );
    program.#client = client.program;
    const complaint = await client.until(() => program.#fences.stdout.started, patience);
    if (complaint === undefined) return program;
    await program.stop();
    patience.signal?.throwIfAborted();
    throw new StartError(`${transport.name} cannot be reached: ${program.#noise() || complaint}`);
  }

  get pid(): number {
    return this.#client.pid;
  }

  get exit(): Exit | undefined {
    const { status } = this.#fences.stdout;
    return status === undefined ? undefined : { code: status, signal: null };
  }

  get ended(): boolean {
    const complete =
      this.exit !== undefined && (this.#launch.terminal !== undefined || this.#fences.stderr.status !== undefined);
    return this.#client.ended || (complete && !this.#launch.awaitWriters);
  }

  get lost(): string | undefined {
    const broke = this.#client.ended && !this.exit && !this.#stopping;
    return broke ? `the connection to ${this.#link.transport.name} was lost before the program ended` : undefined;
  }

  get backlog(): boolean {
    return this.#client.backlog;
  }

  write(text: string): void {
    this.#client.write(text);
  }

  closeStdin(): void {
    this.#client.closeStdin();
  }

  resize(size: Size): void {
    this.#client.resize(size);
  }

  async signal(name: string): Promise<void> {
    const { complaint } = await this.#link.run(this.#link.scripts.signal(name, this.#launch.execute));
    if (complaint) throw new Error(complaint);
  }

  drain(enough?: () => boolean): void {
    this.#client.drain(enough);
  }

  lineMode(): undefined {
    return undefined;
  }

  stop(): Promise<string[]> {
    this.#stopping ??= this.#stop();
    return this.#stopping;
  }

  async #stop(): Promise<string[]> {
    const { stdout } = await this.#link.run(this.#link.scripts.stop());
    await this.#client.stop();
    return stdout.split('\n').flatMap((line) => (line.startsWith(KILLED) && line.slice(KILLED.length).trim()) || []);
  }

  #noise(): string {
    return summarise(this.#fences.stdout.noise + this.#fences.stderr.noise);
  }
}
