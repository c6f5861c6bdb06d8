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
    [...read(ROOT, page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code], index) => [
      `${page} #${index + 1}`,
      code,
    ]),
  );

test.each(PAGES)('%s is what npm run docs makes', (page) => expect(read(ROOT, page)).toBe(regenerated(page)));

test.each(pages)('the links of %s lead somewhere', (page) => {
  const broken = [...read(ROOT, page).matchAll(/\]\(([^)#]+)(?:#([\w-]+))?\)/g)].filter(([, file, anchor]) => {
    const path = join(ROOT, dirname(page), file);
    return (
      !existsSync(path) || (anchor && !new RegExp(`^#+ \`?${anchor.replaceAll('-', ' ')}\`?$`, 'im').test(read(path)))
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

describeWith([onLinux, 'python3', 'less'], 'the examples in the docs', () => {
  test.concurrent.each(blocks('json'))('the scenario %s passes', async (_, code) => {
    const options = { cwd: folder({ 'x.json': code }), env: { PASSWORD: 'tulip77' } };
    expectExit(await cli(['x.json', '--update-snapshots'], options), 0, '1 passed');
    expectExit(await cli(['x.json'], options), 0, '1 passed');
  });

  test.concurrent.each(blocks('yaml scenario'))('the scenario %s passes', async (_, code) => {
    const shop = `#!/bin/sh
      if [ $1 = status ]; then echo "$(cut -d'"' -f4 shop.json) is ready"; exit; fi
      printf 'Name: '; read name; echo "{\\"name\\": \\"$name\\"}" > shop.json; echo Created`;
    const files = { 'x.yaml': code, 'bin/shop': shop, 'fixtures/empty-project/README': '' };
    expectExit(await cli(['x.yaml'], { files }), 0);
  });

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

  test.concurrent.each(blocks('jsonc'))('the scenario %s is valid', async (_, input) =>
    expectExit(await cli(['check'], { input }), 0),
  );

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
      'bin/shellandtest': `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"`,
    });
    const shell = (command) => exec('sh', ['-c', command], { cwd, env: { PATH: `${cwd}/bin:${process.env.PATH}` } });
    for (const index of [0, 1, 2, 3]) expectExit(await shell(shardCommand(index)), 0);
    expectExit(await shell(commandOf(matrix.merge)), 0, '9 passed');
  });
});
