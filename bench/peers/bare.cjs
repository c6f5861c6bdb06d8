// The least that any tester on node-pty must do: node bare.cjs STEPS RUNS JOBS
const { spawn } = require('node-pty');

const [steps, runs, jobs] = process.argv.slice(2).map(Number);
let started = 0;
let done = 0;

function start() {
  if (started++ >= runs) return;
  const program = spawn('./prompt.sh', [], {});
  let output = '';
  let step = 0;
  program.onData((chunk) => {
    output += chunk;
    if (!output.endsWith('ready> ')) return;
    output = '';
    program.write(step < steps ? `m${step++}\r` : 'quit\r');
  });
  program.onExit(() => {
    if (step === steps && ++done === runs) console.log(`done ${done}`);
    start();
  });
}

for (let job = 0; job < jobs; job++) start();
