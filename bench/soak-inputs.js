import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EDITORS, INPUTS, scenarioFor, stepsFor } from '../test/editors/editors.js';
import { findTool } from '../test/support/tools.js';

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
  writeFileSync(join(dir, 'editors.json'), JSON.stringify(editors));
  return [
    ...['scenarios', 'test/programs/real.json', 'README.md', 'docs/transcripts.md'].map((path) => join(root, path)),
    join(dir, 'editors.json'),
  ];
}
