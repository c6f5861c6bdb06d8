import { expect, test } from 'vitest';
import { cli, expectExit } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';
import { EDITORS, everyInput, MARKER, PLACES, scenarioFor } from './editors.js';
import { dialoguesFor, LIBRARIES, scenarioFor as wizardFor } from './prompts.js';

const MODES = { 'with the probe': {}, 'without the probe': { SHELLANDTEST_PROBE: 'off' } };

async function resultsOf(scenarios, env) {
  const run = await cli(['x.json', '--jobs', '2', '--report', 'json'], { files: { 'x.json': scenarios }, env });
  return { results: JSON.parse(run.stdout).results, text: run.stderr };
}

for (const [name, editor] of Object.entries(EDITORS)) {
  describeWith([onLinux, ...editor.needs], name, () => {
    for (const [mode, env] of Object.entries(MODES)) {
      test.concurrent.each(Object.keys(PLACES))(
        `${mode}, at the %s: no echo is a reply, and each reply is whole`,
        async (place) => {
          const steps = everyInput(editor, place).flatMap(({ steps }) => steps);
          expectExit(await cli(['x.json'], { files: { 'x.json': scenarioFor(editor, steps) }, env }), 0, '1 passed');
        },
      );

      test.concurrent(`${mode}: a step that only its echo could meet fails`, async () => {
        // The editor is told to exit too, so that the wait ends with it.
        const command = `${editor.line(MARKER)}\n${editor.exit}`;
        const steps = [{ 'wait-for': editor.prompt, command, 'should-have': ['42', MARKER] }];
        const { results, text } = await resultsOf(scenarioFor(editor, steps), env);
        expect(results[0].failures, text).toMatchObject([{ step: 1, message: `"${MARKER}" did not appear` }]);
      });
    }
  });
}

describeWith([onLinux], 'prompt libraries', () => {
  for (const [library, traits] of Object.entries(LIBRARIES)) {
    test.concurrent.each(Object.entries(MODES))(`${library} %s`, async (_, env) => {
      const dialogues = dialoguesFor(traits);
      const scenarios = dialogues.map((dialogue) => ({ name: dialogue.name, ...wizardFor(library, dialogue) }));
      const { results, text } = await resultsOf(scenarios, env);
      const verdicts = Object.fromEntries(
        results.map(({ name, failures }) => [name, failures[0]?.message ?? 'passed']),
      );
      expect(verdicts, text).toEqual(
        Object.fromEntries(dialogues.map(({ name, failure }) => [name, failure ?? 'passed'])),
      );
    });
  }
});
