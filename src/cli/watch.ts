import { type FSWatcher, readdirSync, watch as watchFolder } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { isFolder } from '../process/make-folder.js';
import { printable } from '../report/printable.js';
import type { Call } from './arguments.js';
import { isSearched, isUrl } from './inputs.js';
import { Interruption } from './interruption.js';
import type { Reports } from './reports.js';
import { runSuite } from './run.js';
import { filesOf, loadSuite, pathsOf } from './suite.js';
import { NothingToRun, UsageError } from './usage-error.js';

// One save is several events, and one build many files.
const GATHER_MS = 100;
const MOST_FOLDERS = 2000;

/** Runs again whenever something changes under the tests' folders or the current one, until it is interrupted. */
export async function watch(call: Call, reports: Reports): Promise<number> {
  const paths = pathsOf(call);
  if (paths.length === 0 || paths.some((path) => path === '-' || isUrl(path)))
    throw new UsageError('--watch needs files or folders to watch');
  const watched = [...paths, ...call.values('config')];
  const roots = [...watched.map((path) => (isFolder(path) ? path : dirname(path))), call.value('cwd') ?? '.'];
  const changes = new Changes(
    roots.map((root) => resolve(root)),
    reports.paths,
  );
  const interruption = new Interruption();
  const { signal } = interruption;
  while (!signal.aborted) {
    changes.watchNewFolders();
    const testFiles = new Set(watched.map((path) => resolve(path)));
    try {
      const suite = await loadSuite(call);
      for (const name of filesOf(suite)) testFiles.add(resolve(name));
      await runSuite(call, suite, reports, signal);
    } catch (error) {
      // An empty folder may get a scenario later.
      if (!(error instanceof NothingToRun)) throw error;
      process.stderr.write(`shellandtest: ${printable(error.message)}\n`);
    }
    // What the scenarios themselves wrote must not start them again.
    await changes.forgetAllBut(testFiles);
    if (!signal.aborted) reports.consoleStream.write('Waiting for changes. Ctrl-C ends it.\n\n');
    await changes.next(signal);
  }
  return interruption.exitCode ?? 0;
}

class Changes {
  readonly #roots: string[];
  readonly #ignored: string[];
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #changed = new Set<string>();
  #outputs = new Set<string>();
  #onChange: (() => void) | undefined;

  constructor(roots: string[], ignored: string[]) {
    this.#roots = roots;
    this.#ignored = ignored;
  }

  watchNewFolders(): void {
    const stale = [...this.#watchers.values()];
    this.#watchers.clear();
    const queue = [...this.#roots];
    for (const folder of queue) {
      if (this.#watchers.has(folder) || this.#watchers.size >= MOST_FOLDERS) continue;
      try {
        this.#watchers.set(
          folder,
          watchFolder(folder, (_, name) => this.#note(folder, name ?? '')).on('error', () => {}),
        );
        for (const entry of readdirSync(folder, { withFileTypes: true }))
          if (entry.isDirectory() && isSearched(entry.name)) queue.push(join(folder, entry.name));
      } catch {
        // It has gone, or may not be read.
      }
    }
    for (const watcher of stale) watcher.close();
  }

  async forgetAllBut(kept: ReadonlySet<string>): Promise<void> {
    await gather();
    this.#outputs = new Set([...this.#changed].filter((path) => !kept.has(path)));
    for (const path of this.#outputs) this.#changed.delete(path);
    // A log of this process's own output is written once more, with the line that says it is waiting.
    setTimeout(() => this.#outputs.clear(), 3 * GATHER_MS);
  }

  async next(signal: AbortSignal): Promise<void> {
    if (this.#changed.size === 0 && !signal.aborted) {
      await new Promise<void>((resolve) => {
        this.#onChange = signal.onabort = () => resolve();
      });
    }
    await gather();
    this.#changed.clear();
  }

  #note(folder: string, name: string): void {
    const path = join(folder, name);
    if (
      !isSearched(name) ||
      this.#outputs.has(path) ||
      this.#ignored.some((ignored) => path === ignored || path.startsWith(ignored + sep))
    )
      return;
    this.#changed.add(path);
    this.#onChange?.();
  }
}

function gather(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, GATHER_MS));
}
