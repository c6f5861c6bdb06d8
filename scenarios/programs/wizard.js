import { existsSync, writeFileSync } from 'node:fs';
import { stdin, stdout } from 'node:process';
import { emitKeypressEvents } from 'node:readline';
import { createInterface } from 'node:readline/promises';

async function ask(question) {
  const lines = createInterface({ input: stdin, output: stdout });
  const answer = await lines.question(question);
  lines.close();
  return answer;
}

function choose(question, choices) {
  let chosen = 0;
  const menu = () => choices.map((choice, index) => `${index === chosen ? '>' : ' '} ${choice}\n`).join('');
  stdout.write(`${question}\n${menu()}`);
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).resume();
  return new Promise((resolve) => {
    stdin.on('keypress', function onKey(_, { name, ctrl }) {
      if (ctrl) process.exit(130);
      if (name === 'return') {
        stdin.off('keypress', onKey).setRawMode(false).pause();
        return resolve(choices[chosen]);
      }
      chosen = (chosen + choices.length + (name === 'down') - (name === 'up')) % choices.length;
      stdout.write(`\x1b[${choices.length}A${menu()}`);
    });
  });
}

const name = await ask('Project name: ');
if (existsSync(`${name}.json`)) {
  console.error(`${name}.json exists`);
  process.exit(1);
}
const language = await choose('Language (use the arrow keys)', ['JavaScript', 'TypeScript']);
const code = String(1000 + Math.floor(Math.random() * 9000));
if ((await ask(`Type ${code} to confirm: `)) !== code) process.exit(1);
writeFileSync(`${name}.json`, JSON.stringify({ name, language }));
console.log(`\x1b[32mCreated ${name}\x1b[0m`);
