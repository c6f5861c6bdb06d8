import { StartError } from '../../process/program.js';
import { printable } from '../../report/printable.js';
import type { Call } from '../arguments.js';
import { Interruption } from '../interruption.js';
import { checkNewFile, scenarioText, writeNewFile } from '../new-file.js';
import { UsageError } from '../usage-error.js';
import { capture } from './capture.js';
import { compose } from './compose.js';

export async function recordCommand(call: Call): Promise<number> {
  const path = call.value('output');
  const [first, second] = call.operands;
  if (path === undefined || !first)
    throw new UsageError('record needs a file and a command: shellandtest record -o x.json -- COMMAND');
  checkNewFile(path, call.has('force'));
  const say = (text: string): boolean => process.stderr.write(`${printable(text)}\n`);
  // One word with spaces is a line for the shell.
  const execute = second === undefined && /\s/.test(first) ? first : call.operands;
  const interruption = new Interruption();
  say(`Recording into ${path} until the program exits.`);
  const captured = await capture(execute, interruption.signal).catch((error) => {
    throw error instanceof StartError ? new UsageError(`the program could not start: ${error.message}`) : error;
  });
  const { scenario, secretNames } = compose(execute, captured);
  const text = await scenarioText(path, scenario);
  if (captured.end.beforeCursor) say('');
  try {
    writeNewFile(path, text, call.has('force'));
  } catch (error) {
    // The user's work must not be lost with the file.
    process.stdout.write(text);
    throw error;
  }
  say(`Wrote ${path}. Replay it with: shellandtest ${path}`);
  if (secretNames.length > 0)
    say(`What you typed in secret is not stored. Set ${secretNames.join(' and ')} before you replay.`);
  return interruption.exitCode ?? 0;
}
