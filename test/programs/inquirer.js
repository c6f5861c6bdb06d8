import { checkbox, confirm, input, password, search, select } from '@inquirer/prompts';

const FRUIT = ['apple', 'apricot', 'banana', 'cherry'];
const answers = {
  name: await input({ message: 'Project name', validate: (name) => /^[a-z]+$/.test(name) || 'Only small letters' }),
  language: await select({ message: 'Language', choices: ['JavaScript', 'TypeScript', 'Elm'] }),
  extras: await checkbox({ message: 'Extras', choices: ['lint', 'docs', 'tests'] }),
  fruit: await search({ message: 'Fruit', source: (term = '') => FRUIT.filter((fruit) => fruit.includes(term)) }),
  token: (await password({ message: 'Token', mask: true })).length,
  first: await confirm({ message: 'Overwrite a?' }),
  second: await confirm({ message: 'Overwrite b?' }),
  git: await confirm({ message: 'Use git?' }),
};
console.log(Object.values(answers).join('|'));
