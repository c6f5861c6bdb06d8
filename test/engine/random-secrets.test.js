import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { launch } from '../../dist/index.js';
import { cli, expectExit, folder, read, scenario } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

// No escaping changes these letters, and no report has three of them in a row, so they betray a secret however it is spelled.
const TELLTALE = /[QJZ]{3}/i;
const letters = fc.string({ unit: fc.constantFrom(...'QJZ'), minLength: 3, maxLength: 5 });
const awkward = fc.string({ unit: fc.constantFrom(...`"'\`\\%&+$.*-/ <>;#([{|é秘😀`), minLength: 1, maxLength: 3 });
const SECRETS = fc.sample(
  fc
    .tuple(fc.array(fc.tuple(letters, awkward), { minLength: 1, maxLength: 4 }), letters)
    .map((parts) => parts.flat(2).join('')),
  { seed: 12, numRuns: 6 },
);

const PW = '{{env.PW}}';
const FILES = {
  'spell.py': `import html, json, os, re, shlex, sys, urllib.parse as url
pw = os.environ['PW']
for spell in str, repr, ascii, str.lower, json.dumps, html.escape, re.escape, shlex.quote, url.quote, url.quote_plus, str.encode:
    print('.' * 60, spell(pw))`,
  'spell.js': 'const { PW } = process.env; console.log({ PW }, [JSON.stringify({ PW })], new URLSearchParams({ PW }));',
  'expected.txt': 'other\ntext\n',
};
const PRINT = 'printf "%s\\n" "$PW"';
const printing = (expression) => [
  'python3',
  '-c',
  `import html, json, os; pw = os.environ['PW']; print(${expression})`,
];

const MATCHES = [
  { execute: PRINT, have: [`${PW}!`, { text: `${PW}!`, 'ignore-case': true, 'ignore-whitespace': true }] },
  { execute: PRINT, have: [{ regex: `^token: ${PW}$` }, { text: PW, count: 2 }, { text: PW, style: { bold: true } }] },
  { execute: PRINT, lack: [PW, { regex: PW }, { text: PW, in: 'raw' }, { text: PW, in: 'screen' }] },
  { execute: PRINT, have: [{ equals: `${PW}!` }, { equals: `a\n${PW}` }, { 'equals-file': 'expected.txt' }] },
  { execute: PRINT, have: [{ text: 'x', line: 1 }, { 'line-count': 9 }, { json: { a: PW } }, { xml: { '/a': PW } }] },
  { execute: PRINT, have: [{ file: `no ${PW}` }, `${'.'.repeat(194)}${PW}`, { regex: `${'x'.repeat(194)}${PW}` }] },
  { execute: `${PRINT}; seq 40`, lack: PW },
  { execute: printing("'.' * 194 + pw"), have: [{ equals: 'x' }, { text: 'x', in: 'screen', line: 3 }] },
  { execute: printing("json.dumps({'a': json.dumps(pw)})"), have: [{ json: { a: [PW] } }, { equals: 'x' }] },
  { execute: printing("'<a>' + html.escape(pw) + '</a>'"), have: [{ xml: { '/a': `${PW}!` } }, { equals: 'x' }] },
  { execute: 'python3 spell.py; node spell.js; sh -xc \': "$PW"\'', have: { equals: 'x\ny' } },
  { execute: `${PRINT} >&2`, terminal: false, have: { equals: 'x', in: 'stderr' } },
  { execute: PRINT, steps: { 'wait-for': PW, snapshot: 'screen' }, have: 'never' },
];
const INPUTS = [
  ...['command', 'send', 'paste'].map((kind) => ({ execute: 'cat', steps: { [kind]: PW }, expectedExitCode: 9 })),
  { execute: PRINT, steps: { mouse: { click: PW } } },
  { execute: 'cat', terminal: false, stdin: PW, have: 'never' },
  { execute: 'printf "Key? "; head -1', top: { answers: { on: 'Key?', command: PW } }, have: 'never' },
  { execute: [PW] },
  { execute: 'true', cwd: PW },
  { execute: 'true', 'post-tasks': 'python3 spell.py; false' },
  { execute: ['sh', '-c', 'trap "" HUP; sh -c "sleep 300; :" "$0" & exit 1', PW] },
];

/** Scenarios in which the secret stands in the file itself, with no variable to tell it by. */
function literalInputs(secret) {
  const typing = (input) => ({ execute: 'head -1', steps: { ...input, secret: true }, expectedExitCode: 9 });
  return [typing({ command: secret }), typing({ keys: [...secret, 'Enter'] })];
}

describeWith([onUnix, 'python3'], 'a random secret is in no output', () => {
  const reports = ['junit', 'tap', 'json', 'github', 'html'].flatMap((kind) => ['--report', `${kind}=out/r.${kind}`]);

  async function outputOf(scenarios, env) {
    const cwd = folder({ ...FILES, 'x.json': JSON.stringify(scenarios) });
    const run = await cli(['x.json', '--verbose', '-u', '--artifacts', 'out', ...reports], { cwd, env });
    expectExit(run, 1, '0 passed');
    const { results } = JSON.parse(read(cwd, 'out/r.json'));
    const recordings = results.map(({ recording }) => recording?.events.map((event) => event[2]).join(''));
    const written = results.flatMap((result) => result.written).map((path) => read(cwd, path));
    // The player's own code is left out, and so is the folder's random name.
    const files = readdirSync(join(cwd, 'out')).map((name) =>
      read(cwd, 'out', name).replace(/<(script|style)>.*?<\/\1>/gs, ''),
    );
    return [run.text, ...files, ...written, ...recordings].join('\n').replaceAll(cwd, '');
  }
  const leaksIn = (text) => text.match(new RegExp(`.{0,80}${TELLTALE.source}.{0,40}`, 'gi')) ?? [];
  const all = (secrets) =>
    [...MATCHES, ...INPUTS].map(({ top, ...rest }) => scenario({ ...rest, top: { ...top, secrets } }));

  test.concurrent.each(SECRETS)('of the command line: %j', async (secret) => {
    expect(leaksIn(await outputOf(all('PW'), { PW: secret }))).toEqual([]);
    expect(leaksIn((await outputOf(literalInputs(secret).map(scenario))).replace(/\\*",\\*"/g, ''))).toEqual([]);
  });

  test.concurrent('while a value that is not secret is found', async () =>
    expect(leaksIn(await outputOf(all(undefined), { PW: SECRETS[0] })).length).toBeGreaterThan(100));

  test.concurrent.each(SECRETS)('of the library: %j', async (secret) => {
    const lines = [];
    const matches = [
      `${secret}!`,
      new RegExp(`^${secret.replace(/[^\w\u0080-\uffff ]/g, '\\$&')}!`),
      { equals: secret },
      { json: { a: secret } },
      (text) => new Error(inspect({ text })),
    ];
    for (const match of matches) {
      const options = { cwd: folder(FILES), env: { PW: secret }, secrets: '$PW', debug: (line) => lines.push(line) };
      const session = await launch('python3 spell.py', options);
      const error = await session.expect(match).catch((thrown) => thrown);
      await session.stop().catch(() => {});
      expect(error.name).toBe('ShellandtestError');
      lines.push(error.stack, JSON.stringify(error.failures));
    }
    expect(leaksIn(lines.join('\n'))).toEqual([]);
  });
});
