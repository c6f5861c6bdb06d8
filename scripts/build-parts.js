// What the package's build and the executables' build share.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

export const forNode = { bundle: true, platform: 'node', target: 'node20.19', logLevel: 'warning', metafile: true };

/** Builds a script that runs dist/main.cjs behind the code cache. */
export function buildLauncher(source, outfile) {
  const hash = createHash('sha256').update(readFileSync('dist/main.cjs')).digest('hex').slice(0, 16);
  return build({
    ...forNode,
    entryPoints: [source],
    outfile,
    format: 'cjs',
    banner: { js: '#!/usr/bin/env node' },
    define: { BUNDLE_HASH: JSON.stringify(hash) },
  });
}

/** The folders of the packages that a bundle contains. */
export function packagesIn({ metafile }) {
  return Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
}

export const BETWEEN_LICENCES = `\n${'-'.repeat(80)}\n\n`;

export function licencesOf(folders) {
  const texts = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const { name, license, repository } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const text = file ? readFileSync(join(folder, file), 'utf8') : `${license}: see ${repository.url ?? repository}\n`;
    return `${name}\n\n${text}`;
  });
  return texts.join(BETWEEN_LICENCES);
}
