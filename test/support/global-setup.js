import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup() {
  // The tests run what users run, so it must be current.
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'sat-tests-')));
  process.env.TEST_SCRATCH = scratch;
  process.env.XDG_CACHE_HOME = join(scratch, 'cache');
  process.env.NODE_REPL_HISTORY = '';
  return () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
}
