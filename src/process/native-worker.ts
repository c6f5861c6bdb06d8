import { setImmediate } from 'node:timers';
import type { Worker } from 'node:worker_threads';

// node-pty keeps its thread's event loop alive until the child exits, and on Windows it blocks until output is read.
// A worker can be told not to count, and can block.
const WORKER = `
const { parentPort, workerData } = process.getBuiltinModule('node:worker_threads');
const native = process.getBuiltinModule('node:module').createRequire(workerData)(workerData);
parentPort.on('message', ({ method, args, withCallback, port }) => {
  const callback = withCallback ? [(...called) => port.postMessage({ called })] : [];
  try {
    port.postMessage({ result: native[method](...args, ...callback) });
  } catch (error) {
    port.postMessage({ error });
  }
});`;

let worker: Worker | undefined;

/** Calls a function of node-pty's binary on another thread. `callback` becomes its last argument, for one call. */
export function callInWorker<T>(
  bindingPath: string,
  method: string,
  args: unknown[],
  callback?: (...args: number[]) => void,
): Promise<T> {
  const threads = process.getBuiltinModule('node:worker_threads');
  if (!worker) {
    worker = new threads.Worker(WORKER, { eval: true, workerData: bindingPath, execArgv: [], env: {} }).setMaxListeners(
      0,
    );
    worker.unref();
  }
  const thread = worker;
  const { port1: replies, port2: port } = new threads.MessageChannel();
  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => {
      replies.close();
      reject(error);
    };
    thread.once('error', fail);
    replies.on('message', ({ result, called, error }: { result: T; called?: number[]; error?: Error }) => {
      thread.off('error', fail);
      replies.unref();
      if (called || !callback) replies.close();
      if (error) fail(error);
      // Messages can come back to back; the caller must have its result before it is called back.
      else if (called) setImmediate(() => callback?.(...called));
      else resolve(result);
    });
    thread.postMessage({ method, args, withCallback: callback !== undefined, port }, [port]);
  });
}
