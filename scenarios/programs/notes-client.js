import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';

const url = process.env.NOTES_URL;

if (process.argv[2] === 'export') {
  const notes = await (await fetch(url)).json();
  writeFileSync('notes.txt', notes.map((note) => `${note}\n`).join(''));
  console.log(`Exported ${notes.length} note(s)`);
} else {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  await fetch(url, { method: 'POST', body: await terminal.question('Note: ') });
  console.log('Saved');
  terminal.close();
}
