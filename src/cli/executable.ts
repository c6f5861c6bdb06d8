// The executable. Compiling the bundle takes longer than a short scenario does, so V8's compiled code is kept in the
// user's cache. Node 22 can do this by itself; Node 20 cannot.
import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { cacheFolder } from './cache-folder.js';

/** The build puts a hash of the bundle here, since V8 itself only compares its length. */
declare const BUNDLE_HASH: string;

const MOST_KEPT = 8;

const bundle = join(__dirname, 'main.cjs');
const folder = cacheFolder();
const cachePath = folder && join(folder, 'code', `${BUNDLE_HASH}-${process.version}-${process.arch}`);
const cachedData = cachePath ? readOwnFile(cachePath) : undefined;
const source = `(function (require, __filename) {${readFileSync(bundle, 'latin1')}\n})`;
const script = new Script(source, { filename: bundle, cachedData });
// Saved at the exit, when the functions that a run needs have been compiled too.
if (cachePath && (!cachedData || script.cachedDataRejected) && runsScenarios())
  process.once('exit', (code) => code < 2 && save(cachePath));
// Not in a run that saves, since compiled code is only valid under the flags that V8 starts with.
else if (process.version.startsWith('v20.')) setTimeout(calmOptimiser, 40).unref();
script.runInThisContext()(require, bundle);

/** Node 20 optimises lukewarm code on other threads, which takes the processor from the program under test. */
function calmOptimiser(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--interrupt-budget=1500000');
}

function runsScenarios(): boolean {
  return !/^(check|init|merge|record|schema|-h|--help|-v|--version)$/.test(process.argv[2] ?? '');
}

/** It is code, so another user's file is not trusted. */
function readOwnFile(path: string): Buffer | undefined {
  try {
    const fd = openSync(path, 'r');
    const content = fstatSync(fd).uid === (process.getuid?.() ?? 0) ? readFileSync(fd) : undefined;
    closeSync(fd);
    return content;
  } catch {
    return undefined;
  }
}

function save(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    const older = readdirSync(dirname(path));
    if (older.length >= MOST_KEPT) for (const name of older) rmSync(join(dirname(path), name));
    writeFileSync(`${path}.${process.pid}`, script.createCachedData(), { mode: 0o600 });
    renameSync(`${path}.${process.pid}`, path);
  } catch {
    // Without a cache it only starts more slowly.
  }
}
