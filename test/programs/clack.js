import { setTimeout as work } from 'node:timers/promises';
import { confirm, intro, isCancel, multiselect, outro, select, spinner, text } from '@clack/prompts';

const options = (...values) => values.map((value) => ({ value }));
intro('create-app');
const name = await text({ message: 'Where to?', placeholder: './app' });
if (isCancel(name)) {
  outro('Cancelled');
  process.exit(1);
}
const kind = await select({ message: 'Pick a kind', options: options('library', 'service', 'tool') });
const busy = spinner();
busy.start('Looking up');
await work(300);
busy.stop('Looked up');
const extras = await multiselect({ message: 'Extras', options: options('lint', 'docs') });
const install = await confirm({ message: 'Install?' });
outro(`Made ${[name, kind, extras, install].join('|')}`);
