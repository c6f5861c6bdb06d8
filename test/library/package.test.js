import { cpSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { exec, expectExit, folder, mustExec, ROOT, read, scenario } from '../support/cli.js';
import { describeWith, findTool, onUnix } from '../support/tools.js';

const DIALOGUE = scenario({
  execute: 'node',
  steps: { command: '6 * 7', 'should-have': '42' },
  have: { text: '42', in: 'screen' },
});
const BODY = `test('multiplies', async () => {
  const repl = await launch('node');
  await repl.command('6 * 7');
  await repl.expect('42');
  if ((await repl.finish()).exitCode !== 0) throw new Error('exit');
  (await run('echo hi')).expect({ equals: 'hi' });
  if ((await runScenario({ target: { execute: 'exit 0' } })).status !== 'passed') throw new Error('status');
  await launch('sleep 100');
});`;
const TYPED = `import { launch, run, runScenario, type Result, type Scenario } from 'shellandtest';
export async function use(): Promise<Result> {
  await using repl = await launch(['node'], { timeout: '5s', env: { A: '1' } });
  const { n }: Record<string, string> = await repl.expect(/(?<n>\\d+)/, { timeout: 1 });
  // @ts-expect-error: no such view
  await repl.expect({ text: n, in: 'window' });
  // @ts-expect-error: no such option
  await run('true', { timeot: 1 });
  // @ts-expect-error: a target needs "execute"
  await runScenario({ target: {} });
  const scenario: Scenario = { target: { execute: 'node' }, 'should-echo': [{ command: '1', 'should-have': { regex: '1' } }] };
  return runScenario(scenario);
}`;

/** Only what a machine with no compiler has. */
function barePath() {
  const bin = folder();
  for (const tool of ['sh', 'env', 'git', 'npm', 'stty', 'sleep', 'sed', 'grep', 'rm', 'mkfifo', 'basename', 'uname'])
    symlinkSync(findTool(tool), join(bin, tool));
  symlinkSync(process.execPath, join(bin, 'node'));
  return bin;
}

async function installed(source) {
  const cwd = folder({ 'package.json': { private: true }, 't/x.json': DIALOGUE });
  const env = { PATH: `${join(cwd, 'node_modules/.bin')}:${barePath()}` };
  await mustExec('npm', ['install', '--prefer-offline', source], { cwd, env });
  return { cwd, env };
}

async function runsInThreeWays(place) {
  for (const args of [[], ['--testfile', 't/x.json'], ['--testdir', 't']]) {
    expectExit(await exec('shellandtest', args, { ...place, input: JSON.stringify(DIALOGUE) }), 0, '1 passed');
  }
}

describeWith([onUnix, 'git', 'npm'], 'installed elsewhere, with no compiler', () => {
  let place;
  const inPlace = (files, command, args) => {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(place.cwd, name), content);
    return exec(command, args, place);
  };

  beforeAll(async () => {
    // Packed from a copy, since packing builds again, under the other tests' feet.
    const copy = folder();
    for (const name of ['package.json', 'tsconfig.json', 'README.md', 'docs', 'scripts', 'src'])
      cpSync(join(ROOT, name), join(copy, name), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
    await mustExec('npm', ['pack'], { cwd: copy });
    place = await installed(
      join(
        copy,
        readdirSync(copy).find((name) => name.endsWith('.tgz')),
      ),
    );
  });

  test('from npm pack, it runs in the three ways', () => runsInThreeWays(place));

  test('from a git URL too', async () => {
    const cwd = folder();
    for (const name of ['package.json', 'package-lock.json', 'tsconfig.json', '.gitignore', 'scripts', 'src'])
      cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
    await mustExec(
      'sh',
      ['-c', 'git init -q && git add . && git -c user.name=test -c user.email=test@example.invalid commit -qm test'],
      { cwd },
    );
    await runsInThreeWays(await installed(`git+file://${cwd}`));
  }, 600_000);

  test('it has the schema, and what the HTML report needs', async () => {
    expectExit(await exec('shellandtest', ['t', '--report', 'html'], place), 0);
    expectExit(await exec('shellandtest', ['init'], place), 0);
    expect(read(place.cwd, JSON.parse(read(place.cwd, 'example.json')).$schema)).toContain('should-echo');
  });

  test('it works under node:test, from ESM and CommonJS', async () => {
    const files = {
      'a.mjs': `import { test } from 'node:test';\nimport { launch, run, runScenario } from 'shellandtest';\n${BODY}`,
      'b.cjs': `const { test } = require('node:test');\nconst { launch, run, runScenario } = require('shellandtest');\n${BODY}`,
    };
    expectExit(await inPlace(files, 'node', ['--test', '--test-reporter=tap', 'a.mjs', 'b.cjs']), 0, '# pass 2');
  });

  test.each(['forks', 'threads'])('it works under Vitest with %s, from ESM and CommonJS', async (pool) => {
    const files = {
      'a.test.mjs': `import { launch, run, runScenario } from 'shellandtest';\n${BODY}`,
      'b.test.cjs': `const { launch, run, runScenario } = require('shellandtest');\n${BODY}`,
    };
    const args = [
      join(ROOT, 'node_modules/vitest/vitest.mjs'),
      'run',
      '--globals',
      '--no-color',
      '--pool',
      pool,
      '--testTimeout',
      '60000',
    ];
    expect(expectExit(await inPlace(files, 'node', args), 0, /Tests +2 passed/).text).not.toMatch(/timed? ?out/i);
  });

  test.each(['node16', 'nodenext'])('its types check under module %s, from ESM and CommonJS', async (module) => {
    const compilerOptions = { module, target: 'es2022', strict: true, noEmit: true, types: [] };
    const files = {
      'a.mts': TYPED,
      'b.cts': TYPED,
      'tsconfig.json': JSON.stringify({ compilerOptions, files: ['a.mts', 'b.cts'] }),
    };
    expectExit(await inPlace(files, 'node', [join(ROOT, 'node_modules/typescript/bin/tsc')]), 0);
  });
});
