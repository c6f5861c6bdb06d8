import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, read } from './cli.js';

export const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** The code blocks of this language, each with its place, such as `docs/format.md #2`. */
export const blocks = (language) =>
  pages.flatMap((page) =>
    [...read(ROOT, page).matchAll(new RegExp(`^(\`{3,})${language}\n(.*?)^\\1$`, 'gms'))].map(([, , code], index) => [
      `${page} #${index + 1}`,
      code,
    ]),
  );
