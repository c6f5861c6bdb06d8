import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, vi } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist', 'cli.cjs');

/** A fresh folder with these files. An object is written as JSON. */
export function folder(files = {}) {
  const dir = mkdtempSync(join(process.env.TEST_SCRATCH, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    const text = typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2);
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text, { mode: String(text).startsWith('#!') ? 0o755 : 0o644 });
  }
  return dir;
}

export function read(...path) {
  return readFileSync(join(...path), 'utf8');
}

/** Starts a process. `printed(text)` waits for its output, and `done` for its end. */
export function start(command, args, { input = '', env, ...options } = {}) {
  const plain = { FORCE_COLOR: undefined, GITHUB_ACTIONS: undefined, GITHUB_WORKSPACE: undefined };
  const child = spawn(command, args, { env: { ...process.env, ...plain, ...env }, ...options });
  const seen = { stdout: '', stderr: '', text: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (chunk) => {
      seen[name] += chunk;
      seen.text += chunk;
      child.emit('printed');
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const done = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, cwd: options.cwd, ...seen }));
  });
  const printed = (text, times = 1) =>
    new Promise((resolve, reject) => {
      const look = () => seen.text.split(text).length > times && resolve(seen.text);
      child.on('printed', look);
      look();
      done.then(() => reject(new Error(`it ended without printing ${text}:\n${seen.text}`)));
    });
  return { child, done, printed };
}

export function exec(command, args, options) {
  return start(command, args, options).done;
}

/** Like `exec`, for set-up that must work. */
export async function mustExec(command, args, options) {
  const run = await exec(command, args, options);
  if (run.code !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${run.text}`);
  return run;
}

export function startCli(args, { files, cwd = folder(files), ...options } = {}) {
  return { ...start(process.execPath, [CLI, ...args], { cwd, ...options }), cwd };
}

export function cli(args, options) {
  return startCli(args, options).done;
}

/** `{ execute, steps, have, lack, ...rest of the target }` in the file's own words. */
export function scenario({ steps, have, lack, top, ...target }) {
  return { target: { timeout: 60, ...target }, 'should-echo': steps, 'should-have': have, 'should-lack': lack, ...top };
}

/** Runs one scenario through the built command line. */
export function play(short, { args = [], files, ...options } = {}) {
  return cli(['x.json', ...args], { files: { 'x.json': scenario(short), ...files }, ...options });
}

export function expectExit(run, code, ...texts) {
  expect(run.code, run.text).toBe(code);
  for (const text of texts) expect(run.text).toMatch(text);
  return run;
}

export async function passes(short, options) {
  return expectExit(await play(short, options), 0, '1 passed');
}

export async function fails(short, texts, options) {
  return expectExit(await play(short, options), 1, ...[texts].flat());
}

export function node(source) {
  return [process.execPath, '-e', source];
}

export function python(source) {
  return ['python3', '-c', source];
}

let sleeps = 0;

/** A sleep that no other test has, so that its survival can be seen. */
export function uniqueSleep() {
  return `sleep 300.${process.pid}0${++sleeps}1`;
}

export function isRunning(commandLine) {
  return commandLines().includes(commandLine);
}

export function commandLines() {
  if (process.platform !== 'linux') {
    const [tool, ...args] =
      process.platform === 'win32'
        ? ['powershell', '-Command', '(Get-CimInstance Win32_Process).CommandLine']
        : ['ps', '-A', '-ww', '-o', 'args='];
    return spawnSync(tool, args, { encoding: 'utf8' })
      .stdout.split('\n')
      .map((row) => row.trim());
  }
  return readdirSync('/proc').flatMap((pid) => {
    try {
      return read('/proc', pid, 'cmdline').replaceAll('\0', ' ').trim();
    } catch {
      return [];
    }
  });
}

/** For what another process does in its own time, with no event to wait on. */
export function eventually(assertion) {
  return vi.waitFor(assertion, { timeout: 60_000 });
}
