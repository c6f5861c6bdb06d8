// The least that any tester on node-pty must do: node bare.cjs STEPS RUNS JOBS [apart]
// With "apart", it waits for the echo of each line before it sends Enter.
const { spawn } = require('node-pty');

const [steps, runs, jobs] = process.argv.slice(2).map(Number);
const enter = process.argv[5] === 'apart' ? '' : '\r';
let started = 0;
let done = 0;

function start() {
  if (started++ >= runs) return;
  const program = spawn('./prompt.sh', [], {});
  let output = '';
  let step = 0;
  program.onData((chunk) => {
    output += chunk;
    if (enter === '' && output === `m${step - 1}`) program.write('\r');
    if (!output.endsWith('ready> ')) return;
    output = '';
    program.write(step < steps ? `m${step++}${enter}` : 'quit\r');
  });
  program.onExit(() => {
    if (step === steps && ++done === runs) console.log(`done ${done}`);
    start();
  });
}

for (let job = 0; job < jobs; job++) start();
