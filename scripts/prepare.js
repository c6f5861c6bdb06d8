// npm runs this to build the package wherever it is installed from source. For `npm install PATH` and `npm pack` it does
// not install the package's own dependencies first, so in a fresh clone that is done here.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// For a global install from git, npm links its temporary clone into place and then deletes it (npm/cli#8440).
const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global, npm_config_install_links } = process.env;
if (fromGit && npm_config_global === 'true' && npm_config_install_links !== 'true') {
  console.error('shellandtest: to install globally from git, npm needs the flag --install-links.');
  process.exit(1);
}

if (!existsSync('node_modules/esbuild')) {
  // The outer command's settings are inherited, and must not send this one elsewhere or leave the build's tools out.
  const here = '--prefix=. --global=false --location=project --include=dev --include=optional --dry-run=false';
  // `npm pack` prints the name of its file on stdout, so nothing else may.
  execSync(`npm ci ${here} --ignore-scripts --no-audit --no-fund`, { stdio: ['ignore', 2, 2] });
}
await import('./build.js');
