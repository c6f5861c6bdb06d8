import type { Recording, Result, Run } from '../runner/result.js';
import { printable, printableLines } from './printable.js';
import { resultLines, titleOf } from './result-text.js';

const LONGEST_NAME = 100;
// File systems allow 255 bytes, and a copy's number and the extension are still to come.
const MOST_NAME_BYTES = 240;

/** File name to content: a log and an asciicast for each scenario that ran. */
export function artifactsOf({ results }: Run): Map<string, string> {
  const files = new Map<string, string>();
  const taken = new Set<string>();
  for (const result of results.filter(({ status }) => status !== 'skipped')) {
    const stem = stemOf(result);
    let name = stem;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
    taken.add(name.toLowerCase());
    files.set(`${name}.log`, logOf(result));
    if (result.recording) files.set(`${name}.cast`, asciicastOf(result, result.recording));
  }
  return files;
}

/** The end of the title, where the scenario's own name is. */
function stemOf(result: Result): string {
  const characters = [...titleOf(result).replace(/[^\p{L}\p{N}_]+/gu, '-')].slice(-LONGEST_NAME);
  while (Buffer.byteLength(characters.join('')) > MOST_NAME_BYTES) characters.shift();
  return characters.join('').replace(/^-|-$/g, '') || 'scenario';
}

function logOf(result: Result): string {
  const steps = result.steps.map(
    ({ status, startMs, description }, index) =>
      `step ${index + 1}, ${status}, at ${Math.round(startMs)} ms: ${printable(description)}`,
  );
  const output = result.output ? ['Output:', ...printableLines(result.output)] : [];
  return `${[resultLines(result), steps, output]
    .filter((part) => part.length > 0)
    .map((part) => part.join('\n'))
    .join('\n\n')}\n`;
}

/** Asciicast version 2, with a marker where each step begins. */
export function asciicastOf(result: Result, { cols, rows, events }: Recording): string {
  const header = { version: 2, width: cols, height: rows, title: titleOf(result), env: { TERM: 'xterm-256color' } };
  const markers = result.steps.flatMap(({ status, startMs }, index) =>
    status === 'not-run' ? [] : [[Math.round(startMs * 1000) / 1e6, 'm', `step ${index + 1}`] as const],
  );
  const lines = [header, ...[...events, ...markers].sort((a, b) => a[0] - b[0])];
  return `${lines.map((line) => JSON.stringify(line)).join('\n')}\n`;
}
