// The first process of each program's console, built as a script of its own. It starts the program and outlives it,
// because a console can only be searched for processes, and closed with all its output, while one of them lives.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { closeSync, openSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { join } from 'node:path';
import { type Order, onMessages, STANDARD_STREAMS, tell } from './protocol.js';

const [, script = '', mode, listBinding = '', subject = ''] = process.argv;
if (mode === 'list') listConsole(Number(subject));
else serve(subject);

/** Listing a console's processes means detaching from one's own console, so a separate process does it. */
function listConsole(member: number): void {
  const pids: number[] = createRequire(listBinding)(listBinding).getConsoleProcessList(member);
  writeSync(1, JSON.stringify(pids.filter((pid) => pid !== member && pid !== process.pid)));
}

function systemTool(name: string): string {
  return join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', name);
}

/** On pipes, cmd.exe and many others write in their console's code page, which starts as the OEM one. */
function switchConsoleToUtf8(): void {
  spawnSync(systemTool('chcp.com'), ['65001'], { stdio: 'ignore' });
}

function sweep(program: ChildProcess | undefined): number[] {
  const listed = spawnSync(process.execPath, [script, 'list', listBinding, String(process.pid)], { encoding: 'utf8' });
  const running = program?.pid && program.exitCode === null && program.signalCode === null ? [program.pid] : [];
  const pids = [...new Set([...running, ...(listed.status === 0 ? JSON.parse(listed.stdout) : [])])];
  if (pids.length === 0) return pids;
  // taskkill also follows descendants that have left the console; without it, each is ended alone.
  const { status } = spawnSync(
    systemTool('taskkill.exe'),
    ['/f', '/t', ...pids.flatMap((pid) => ['/pid', String(pid)])],
    {
      stdio: 'pipe',
    },
  );
  for (const pid of status === 0 ? [] : pids) {
    try {
      process.kill(pid);
    } catch {
      // It has ended already.
    }
  }
  return pids;
}

function serve(pipeName: string): void {
  const runner = connect(pipeName);
  let program: ChildProcess | undefined;
  let swept = false;
  // These are meant for the program, which shares the console.
  for (const signal of ['SIGINT', 'SIGBREAK']) process.on(signal, () => {});
  runner.on('error', () => {});
  runner.on('close', () => {
    if (!swept) sweep(program);
    process.exit();
  });
  onMessages<Order>(runner, (order) => {
    if ('terminate' in order) program?.kill();
    else if ('sweep' in order) {
      swept = true;
      tell(runner, { swept: sweep(program) });
    } else {
      const { file, args, cwd, env, verbatim } = order.start;
      const argv0 = verbatim && file.includes(' ') ? `"${file}"` : file;
      if (order.onPipes) switchConsoleToUtf8();
      const pipes = order.onPipes ? STANDARD_STREAMS.map((name) => openSync(`${pipeName}-${name}`, 'r+')) : undefined;
      try {
        program = spawn(file, args, {
          cwd,
          env,
          argv0,
          windowsVerbatimArguments: verbatim,
          stdio: pipes ?? 'inherit',
        });
        program.on('error', ({ message }) => tell(runner, { failed: message }));
        program.on('exit', (code) => tell(runner, { code: code ?? 1 }));
        if (program.pid) tell(runner, { pid: program.pid });
      } catch (error) {
        tell(runner, { failed: (error as Error).message });
      }
      for (const fd of pipes ?? []) closeSync(fd);
    }
  });
}
