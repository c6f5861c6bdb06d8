import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EDITORS, INPUTS, scenarioFor, stepsFor } from '../test/editors/editors.js';
import { findTool } from '../test/support/tools.js';

// Long enough for the shorter waits at a usual prompt to begin.
const LONG_DIALOGUES = [
  { name: "Node's REPL with its history", execute: [process.execPath], prompt: '> ', line: (n) => `${n} + 1000` },
  { name: 'many lines in bash', execute: 'bash --norc', prompt: 'P> ', line: (n) => `echo $((${n} + 1000))` },
].map(({ name, execute, prompt, line }) => ({
  name,
  target: { execute, 'private-home': true, env: { PS1: prompt } },
  steps: Array.from({ length: 12 }, (_, n) => ({ 'wait-for': prompt, command: line(n), 'should-have': `${n + 1000}` })),
}));

/** The paths of what must pass. The scenarios for the installed line editors are written into `dir`. */
export function passingInputs(root, dir) {
  const inputs = Object.keys(INPUTS);
  const editors = Object.entries(EDITORS)
    .filter(([, { needs }]) => needs.every(findTool))
    // One kind of input for each editor keeps a repeat short. The tests have every pair.
    .map(([name, editor], index) => ({
      name,
      ...scenarioFor(editor, stepsFor(editor, inputs[index % inputs.length], 'bottom')),
    }));
  writeFileSync(join(dir, 'editors.json'), JSON.stringify([...editors, ...LONG_DIALOGUES]));
  return [
    ...['scenarios', 'test/programs/real.json', 'README.md', 'docs/transcripts.md'].map((path) => join(root, path)),
    join(dir, 'editors.json'),
  ];
}
