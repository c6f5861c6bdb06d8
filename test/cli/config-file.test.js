import { expect, test } from 'vitest';
import { cli, expectExit, read, scenario } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

const JSON_NAME = 'shellandtest.config.json';
const YAML_NAME = 'shellandtest.config.yaml';
const configFor = (word) => `{ "target": { "env": { "WORD": "${word}" } } }`;
const needing = (word) => scenario({ execute: 'echo "is $WORD"', have: `is ${word}` });

describeWith([onUnix], 'the configuration in the current folder', () => {
  test.concurrent.each([
    [JSON_NAME, ['.']],
    [YAML_NAME, ['.']],
    [JSON_NAME, [JSON_NAME, 'x.json']],
  ])('%s applies to %j, and is no test', async (name, args) => {
    const files = { [name]: configFor('here'), [`sub/${name}`]: configFor('below'), 'x.json': needing('here') };
    expectExit(await cli(args, { files }), 0, `Taking defaults from ${name}`, /^1 passed \(/m);
  });

  test.concurrent('gives way to --config', async () => {
    const files = { [JSON_NAME]: configFor('here'), 'c.json': configFor('given'), 'x.json': needing('given') };
    expectExit(await cli(['.', '--config', 'c.json'], { files }), 0, /^1 passed \(/m);
  });

  test.concurrent('causes no warning for a file of another format', async () => {
    const files = { [JSON_NAME]: configFor('here'), 't.yaml': 'tests:\n  "true":\n    exit-code: 0\n' };
    expect(expectExit(await cli(['t.yaml'], { files }), 0).text).not.toContain('WARN');
  });

  test.concurrent.each([
    [{ [YAML_NAME]: configFor('twin') }, [], 'keep one'],
    [{ [JSON_NAME]: '{ "taget": {} }' }, [], `${JSON_NAME}:1:3`],
    [{}, ['--report', `json=${JSON_NAME}`], 'would overwrite'],
  ])('with %j and %j, nothing runs', async (more, args, message) => {
    const files = { [JSON_NAME]: configFor('here'), 'x.json': needing('here'), ...more };
    const run = expectExit(await cli(['x.json', ...args], { files }), 2, message);
    expect([run.text.includes('PASS'), read(run.cwd, JSON_NAME)]).toEqual([false, files[JSON_NAME]]);
  });
});
