import { StartError } from '../../process/program.js';
import { printable } from '../../report/printable.js';
import { startComplaint } from '../../session/check/exit-rule.js';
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
  const complaint =
    captured.exit &&
    captured.deeds.every(({ deed }) => deed.kind === 'key') &&
    startComplaint(captured.exit, captured.output, typeof execute === 'string');
  if (complaint) throw new UsageError(`the program could not start: ${complaint}`);
  const { scenario, secretNames, checksOutput } = compose(execute, captured);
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
  if (!checksOutput) say('No reply looked lasting enough to check, so add a "should-have" of your own.');
  return interruption.exitCode ?? 0;
}
