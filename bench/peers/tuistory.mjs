import { launchTerminal } from 'tuistory';

const steps = Number(process.argv[2]);
const session = await launchTerminal({ command: './prompt.sh', args: [] });
await session.waitForText('ready>');
for (let step = 0; step < steps; step++) {
  await session.type(`m${step}`);
  await session.press('enter');
  await session.waitForText(`got:m${step}.`);
}
session.close();
console.log('done', steps);
process.exit();
