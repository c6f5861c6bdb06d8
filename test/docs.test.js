import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { PAGES, regenerated } from '../scripts/reference.js';
import { CLI, cli, exec, expectExit, folder, ROOT, read, scenario } from './support/cli.js';
import { describeWith, onLinux } from './support/tools.js';

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocks = (language) =>
  pages.flatMap((page) =>
    [...read(ROOT, page).matchAll(new RegExp(`^(\`{3,})${language}\n(.*?)^\\1$`, 'gms'))].map(([, , code], index) => [
      `${page} #${index + 1}`,
      code,
    ]),
  );

const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const LAUNCHER = `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"`;
const shell = (command, cwd) => exec('sh', ['-c', command], { cwd, env: { PATH: `${cwd}/bin:${process.env.PATH}` } });

// The tool that the examples are about.
const SHOP = {
  'bin/shop': `#!/bin/sh
    if [ $1 = status ]; then echo "$(cut -d'"' -f4 shop.json) is ready"; exit; fi
    printf 'Name: '; read name; echo "{\\"name\\": \\"$name\\"}" > shop.json; echo Created`,
  'fixtures/empty-project/README': '',
};

test.each(PAGES)('%s is what npm run docs makes', (page) => expect(read(ROOT, page)).toBe(regenerated(page)));

test.each(pages)('the links of %s lead somewhere', (page) => {
  const broken = [...read(ROOT, page).matchAll(/\]\(([^)#]*)(?:#([\w-]+))?\)/g)].filter(([, file, anchor]) => {
    const path = join(ROOT, file ? join(dirname(page), file) : page);
    return !existsSync(path) || (anchor && !anchorsOf(read(path)).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

describeWith([onLinux, 'python3', 'less', 'whiptail'], 'the examples in the docs', () => {
  test.concurrent.each([
    ...blocks('json').map((block) => [...block, 'x.json']),
    ...blocks('yaml scenario').map((block) => [...block, 'x.yaml']),
  ])('the scenario %s passes', async (_, code, name) => {
    const options = { cwd: folder({ [name]: code, ...SHOP }), env: { PASSWORD: 'tulip77' } };
    if (code.includes('snapshot')) expectExit(await cli([name, '--update-snapshots'], options), 0);
    expectExit(await cli([name], options), 0, `\n${parse(code.replace(/\/\/ .*/g, '')).cases?.length ?? 1} passed (`);
  });

  test.concurrent.each(blocks('yaml failing'))('the scenario %s fails as shown', async (place, code) => {
    const [, shown] = blocks('text failure').find(([other]) => other === place);
    const withoutTimes = (text) => text.replace(/\([\d.]+ m?s\)/, '');
    const run = expectExit(await cli(['wizard.yaml'], { files: { 'wizard.yaml': code } }), 1);
    expect(withoutTimes(run.stdout.slice(run.stdout.indexOf('FAIL')))).toContain(withoutTimes(shown));
  });

  test.concurrent.each(blocks('markdown'))('the file %s passes', async (_, code) =>
    expectExit(await cli(['x.md'], { files: { 'x.md': code, ...SHOP } }), 0, '1 passed'),
  );

  test.concurrent.each(['on', 'off'])('the transcripts pass with the probe %s', async (probe) =>
    expectExit(
      await cli(
        pages.filter((page) => /^```console shellandtest/m.test(read(ROOT, page))),
        { cwd: ROOT, env: { SHELLANDTEST_PROBE: probe } },
      ),
      0,
      '3 passed',
    ),
  );

  // These need hosts or programs that are only examples.
  test.concurrent.each([
    ...blocks('yaml unrun'),
    ...blocks('yaml steps').map(([place, steps]) => [place, `target: x\nsteps:\n${steps}`]),
  ])('the scenario %s is valid', async (_, code) =>
    expectExit(await cli(['check', 'x.yaml'], { files: { 'x.yaml': code } }), 0),
  );

  // What needs a person or another machine has tests of its own.
  const commandBlocks = blocks('sh').flatMap(([place, code]) => {
    const lines = code.match(
      /^(cat \S+ \| )?(npx )?shellandtest (?!record|--watch|--debug|--on).*|^cat .*shellandtest$/gm,
    );
    return lines ? [[place, lines.join('\n').replaceAll('npx ', '')]] : [];
  });

  test.concurrent.each(commandBlocks)('the commands %s succeed', async (_, commands) => {
    const passing = scenario({ execute: ['sh', '-c', 'printf "Name: "; read name'], steps: { command: 'x' } });
    const names = ['test.json', 'test.yaml', 'tests/a.json', 'tests/b.json'];
    const cwd = folder({
      ...Object.fromEntries(names.map((name) => [name, passing])),
      'commander.yaml': 'tests:\n  echo hi:\n    stdout: hi\n',
      'bin/shellandtest': LAUNCHER,
    });
    expectExit(await shell(`set -e\n${commands}`, cwd), 0, /\d+ passed/);
  });

  test.concurrent.each(blocks('yaml'))('the configuration %s works', async (_, code) => {
    expectExit(
      await cli(['x.json', '--config', 'c.yaml'], {
        files: { 'c.yaml': code, 'x.json': scenario({ execute: 'true' }) },
      }),
      0,
    );
  });

  test.concurrent.each(blocks('js'))('the script %s runs', async (_, code) => {
    const cwd = folder({ 'x.mjs': code });
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/shellandtest'));
    expectExit(await exec(process.execPath, ['x.mjs'], { cwd }), 0);
  });

  const matrix = parse(read(ROOT, 'docs/examples/github-matrix.yml')).jobs;
  const commandOf = (job) => job.steps.find(({ run }) => run?.startsWith('npx')).run.slice('npx '.length);
  const [container] = parse(read(ROOT, 'docs/examples/indexed-job.yaml')).spec.template.spec.containers;

  test.concurrent.each([
    ['the CI matrix', (index) => commandOf(matrix.shard).replaceAll('${{ matrix.shard }}', index + 1)],
    ['the Indexed Job', (index) => `JOB_COMPLETION_INDEX=${index} REPORTS=shards; ${container.args[0]}`],
  ])('the commands of %s cover a suite', async (_, shardCommand) => {
    const cwd = folder({
      'tests/x.json': Array(9).fill(scenario({ execute: 'true' })),
      'bin/shellandtest': LAUNCHER,
    });
    for (const index of [0, 1, 2, 3]) expectExit(await shell(shardCommand(index), cwd), 0);
    expectExit(await shell(commandOf(matrix.merge), cwd), 0, '9 passed');
  });
});
