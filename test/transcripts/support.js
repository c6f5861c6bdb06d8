import { cli } from '../support/cli.js';

export const block = (...lines) => `\`\`\`console shellandtest\n${lines.join('\n')}\n\`\`\`\n`;

/** With this limit, only an early failure can end a test in time. */
export const FOREVER = '---\nshellandtest: { timeout: 1h }\n---\n';

export function runMarkdown(text, { args = [], files, ...options } = {}) {
  return cli(['x.md', ...args], { files: { 'x.md': text, ...files }, ...options });
}
