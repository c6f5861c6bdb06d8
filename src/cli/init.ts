import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { printable } from '../report/printable.js';
import type { Call } from './arguments.js';
import { checkNewFile, scenarioText, writeNewFile } from './new-file.js';
import { UsageError } from './usage-error.js';

const INSTALLED_SCHEMA = 'node_modules/shellandtest/dist/schema.json';

const STARTER = {
  name: 'the Node REPL multiplies',
  target: { execute: 'node', timeout: 30, expectedExitCode: 0 },
  'should-echo': [{ 'wait-for': '> ', command: '6 * 7', 'should-have': '42' }, { command: '.exit' }],
  'should-lack': ['Uncaught'],
};

export async function initCommand(call: Call): Promise<number> {
  const [path = 'example.json', excess] = call.operands;
  if (excess !== undefined) throw new UsageError('init takes one file name');
  checkNewFile(path, call.has('force'));
  const $schema = existsSync(INSTALLED_SCHEMA)
    ? relative(dirname(path), INSTALLED_SCHEMA).replaceAll('\\', '/')
    : undefined;
  writeNewFile(path, await scenarioText(path, { $schema, ...STARTER }), call.has('force'));
  process.stdout.write(`${printable(`Wrote ${path}. Run it with: shellandtest ${path}`)}\n`);
  return 0;
}
