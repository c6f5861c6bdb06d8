#!/usr/bin/env node
// Unlike dist/, this file is in git. An installer that skips the build then leaves a command that says so, not none.
const built = `${__dirname}/../dist/cli.cjs`;
if (require('node:fs').existsSync(built)) require(built);
else {
  console.error(
    'shellandtest: this copy was installed without being built, as happens from git with bun or --ignore-scripts.\n' +
      'Run "npm pack" in a clone, and install the .tgz file that it writes.',
  );
  process.exitCode = 2;
}
