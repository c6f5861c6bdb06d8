import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/**
 * The folder of node-pty's binaries, whose interface its pinned version fixes. Its JavaScript layer is left out: that
 * drops the end of the output, retries blocked writes in a busy loop, and on Windows can kill a reused process id.
 */
export function nativeFolder(): { path: string; compiled: boolean } {
  const root = dirname(createRequire(import.meta.url).resolve('node-pty/package.json'));
  const built = join(root, 'build', 'Release');
  const compiled = existsSync(join(built, process.platform === 'win32' ? 'conpty.node' : 'pty.node'));
  return { path: compiled ? built : join(root, 'prebuilds', `${process.platform}-${process.arch}`), compiled };
}
