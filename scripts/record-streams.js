// Records what real line editors and prompt libraries send, as fixtures for the unit tests: npm run record-streams
import { mkdirSync, writeFileSync } from 'node:fs';
import { formatResult, runScenario } from '../dist/index.js';
import { EDITORS, everyInput, PLACES, scenarioFor } from '../test/editors/editors.js';
import { dialoguesFor, LIBRARIES, scenarioFor as wizardFor } from '../test/editors/prompts.js';

const folder = new URL('../test/unit/streams/', import.meta.url);
mkdirSync(folder, { recursive: true });

for (const [name, editor] of Object.entries(EDITORS)) {
  const sessions = [];
  for (const place of Object.keys(PLACES)) {
    const steps = everyInput(editor, place).flatMap(({ steps }) => steps);
    sessions.push(await record(`at the ${place}`, scenarioFor(editor, steps)));
  }
  save(name, sessions);
}
for (const [library, traits] of Object.entries(LIBRARIES)) {
  const sessions = [];
  for (const dialogue of dialoguesFor(traits).filter(({ steps, failure }) => steps && !failure?.includes('not appear')))
    sessions.push(await record(dialogue.name, wizardFor(library, dialogue), dialogue.failure));
  save(library, sessions);
}

/** Gives, for each step, the step and what was typed (`i`) and printed (`o`) from its first key on. */
async function record(name, scenario, failure) {
  const result = await runScenario(scenario);
  if (result.failures[0]?.message !== failure) throw new Error(`${name}:\n${formatResult(result)}`);
  const steps = [{ events: [] }, ...scenario['should-echo'].map((step) => ({ step, events: [] }))];
  let current = 0;
  for (const [seconds, kind, data] of result.recording.events) {
    const time = seconds * 1000;
    const last = result.steps.at(-1);
    if (kind === 'i' && time > last.startMs + last.durationMs) break;
    if (kind === 'i') current = result.steps.findLastIndex(({ startMs }) => startMs <= time) + 1;
    const { events } = steps[current];
    if (kind === 'o' && events.at(-1)?.[0] === 'o') events.at(-1)[1] += data;
    else events.push([kind, data]);
  }
  return { name, failure, lack: scenario['should-lack'], steps };
}

/** One line for each step, so that a new recording gives a readable diff. */
function save(name, sessions) {
  const lines = sessions.flatMap(({ steps, ...session }) => [session, ...steps]).map((line) => JSON.stringify(line));
  writeFileSync(new URL(`${name.replaceAll(' ', '-')}.jsonl`, folder), `${lines.join('\n')}\n`);
}
