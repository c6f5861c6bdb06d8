import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Invocation, inBackground } from '../channel.js';
import { nextMarkerValue, RUNNER_ID } from '../marker.js';
import { nativeFolder } from '../native-folder.js';
import { StartError } from '../program.js';
import { type News, type Order, onMessages, tell } from './protocol.js';

/** The runner's end of the talk with one console host. */
export class HostLink {
  /** Unique on this machine; also good for naming other pipes. */
  readonly id = `shellandtest-${RUNNER_ID}-${nextMarkerValue()}pipe`;
  readonly pipeName = `\\\\.\\pipe\\${this.id}`;
  readonly #server = createServer();
  /** The program's exit code. */
  readonly exit: Promise<number>;
  #onExit: (code: number) => void = () => {};
  #socket: Socket | undefined;
  #onNews: ((news: News) => void) | undefined;
  #swept: Promise<number[]> | undefined;
  #gone = false;

  constructor() {
    this.exit = new Promise((resolve) => {
      this.#onExit = resolve;
    });
  }

  /** Starts listening, and gives the arguments and environment with which Node becomes the host. */
  async listen(): Promise<{ args: string[]; env: NodeJS.ProcessEnv }> {
    const { pipeName } = this;
    await once(this.#server.listen(pipeName), 'listening');
    const script = fileURLToPath(new URL('windows-host.cjs', import.meta.url));
    // Preloads and coverage are meant for the program, not for its host.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^NODE_(OPTIONS|V8_COVERAGE)$/i.test(name)),
    );
    return { args: [script, 'serve', join(nativeFolder().path, 'conpty_console_list.node'), pipeName], env };
  }

  /** Call before the host is started. Gives the program's process id. */
  async start(invocation: Invocation, onPipes: boolean): Promise<number> {
    const news = await new Promise<News>((resolve) => {
      this.#onNews = resolve;
      this.#server.once('connection', (socket) => {
        this.#socket = inBackground(socket)
          .ref()
          .on('close', () => this.hostEnded());
        this.#server.close();
        onMessages<News>(socket, (message) =>
          'code' in message ? this.#onExit(message.code) : this.#onNews?.(message),
        );
        tell(socket, { start: invocation, onPipes });
      });
    });
    this.#socket?.unref();
    if ('pid' in news) return news.pid;
    throw new StartError('failed' in news ? news.failed : 'its console host ended');
  }

  hostEnded(): void {
    if (this.#gone) return;
    this.#gone = true;
    this.#onNews?.({ swept: [] });
    // The program is in the host's job, and so has ended with it.
    if (this.#socket) this.#onExit(1);
  }

  order(order: Order): void {
    if (this.#socket && !this.#gone) tell(this.#socket, order);
  }

  /** Ends every process on the console but the host, and gives their ids. */
  sweep(): Promise<number[]> {
    this.#swept ??= new Promise<number[]>((resolve) => {
      this.#onNews = (news) => resolve('swept' in news ? news.swept : []);
      this.#socket?.ref();
      if (this.#gone) resolve([]);
      else this.order({ sweep: true });
    });
    return this.#swept;
  }

  /** When the link closes, the host ends the console's processes and exits. It does the same if the runner dies. */
  close(): void {
    this.#server.close(() => {});
    this.#socket?.destroy();
  }
}
