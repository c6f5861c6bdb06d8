// One wizard in three prompt libraries. ORDER=reversed turns its menus round, and ACT_ON makes it build the wrong thing.
import { writeFileSync } from 'node:fs';

const LIBRARIES = {
  async inquirer() {
    const { checkbox, input, select } = await import('@inquirer/prompts');
    return {
      text: (message) => input({ message }),
      one: (message, choices) => select({ message, choices }),
      many: (message, choices) => checkbox({ message, choices }),
    };
  },
  async clack() {
    const { multiselect, select, text } = await import('@clack/prompts');
    const optionsOf = (choices) => choices.map((value) => ({ value }));
    return {
      text: (message) => text({ message }),
      one: (message, choices) => select({ message, options: optionsOf(choices) }),
      many: (message, choices) => multiselect({ message, options: optionsOf(choices) }),
    };
  },
  async enquirer() {
    const { prompt } = (await import('enquirer')).default;
    const ask = (type) => async (message, choices) => (await prompt({ type, name: 'it', message, choices })).it;
    return { text: ask('input'), one: ask('select'), many: ask('multiselect') };
  },
};

const ask = await LIBRARIES[process.argv[2]]();
const ordered = (...choices) => (process.env.ORDER === 'reversed' ? choices.reverse() : choices);
const name = await ask.text('Project name');
const framework = await ask.one('Framework', ordered('Vue', 'React', 'React Native', 'Svelte'));
const language = await ask.one('Language', ordered('Java', 'JavaScript'));
const extras = await ask.many('Extras', ordered('eslint', 'lint', 'docs'));
const built = { framework, language, extras, ...JSON.parse(process.env.ACT_ON ?? '{}') };
console.log(`Scaffolding ${name} with ${built.framework}`);
console.log(`Adding ${built.extras}`);
if (process.argv[3]) writeFileSync(process.argv[3], `language = ${built.language}\n`);
else console.log(`${built.language} it is`);
console.log('Done');
