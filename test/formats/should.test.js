import { describe, expect, test } from 'vitest';
import { translatePythonRegex } from '../../src/formats/should/python-regex.ts';
import { cli, exec, expectExit } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';
import { read, statuses } from './support.js';

const run = (text, options) => statuses('t.should', text, options);
const JSON_COMMAND = `!LAUNCH: echo '{"l":[1,2.50,"é",true,null,{"k":[]}],"s":"abab","t":false,"big":12345678901234567890,"e":1e16,"3":0}'`;

describeWith([onUnix], 'should files', () => {
  test.concurrent.each([
    [
      "printf 'abab\\nab\\nc'",
      ['2:ab', 'w3:ab', 'l1:ab c', '>1:ab', '<3:ab', '3:', 'i2:AB', 'r1:^c$', 'rw2:b\\s', '0:zz'],
      ['1:ab', 'w2:ab', '>2:ab', '<2:ab', ':AB', 'rR:^c', ':zz'],
    ],
    ['echo "a   b"', [':  a   b  ', 'b:a b', 'z: b'], [':a b', 'z: a']],
    [
      JSON_COMMAND,
      [
        'j6:l',
        'j2:s: ab',
        'j:t: False',
        'j:l: 2.5',
        'j:l: "\\u00e9"',
        'j:l[-1]: []',
        'j:l: {"k": []}',
        'j:big: 12345678901234567890',
        'j:e: 1e+16',
        'j:3',
        'jr:s[1]: ^b$',
        'j0:no',
      ],
      ['j:l: 2.50', 'j:t: false', 'j:l.0', 'j:l[5].k', 'j:l[5]: k'],
    ],
  ])('after %s', async (command, holding, failing) => {
    expect((await run([command, ...holding, ...failing].join('\n'))).notPassed).toEqual(failing);
  });

  test.concurrent('the buffer gathers commands, and is emptied by the first after an assertion', async () => {
    expect(
      (await run('printf a\nprintf b\necho c >&2\n2:\n0:ab\n0:c\necho d\n0:a\n!LAUNCH:\n0:d\n')).notPassed,
    ).toEqual([]);
  });

  test.concurrent('exit codes stay in force, and a failure does not end the file', async () => {
    expect((await run('!EXIT_CODE: 3\nexit 3\ntrue\n!EXIT_CODE: +\nexit 9\nkill -9 $$\n')).notPassed).toEqual([
      'true',
      'kill -9 $$',
    ]);
  });

  test.concurrent('f and a have their statuses', async () => {
    expect(await run('echo a\nf:z\na:z\na:a\n')).toMatchObject({
      code: 0,
      all: ['passed', 'expected-failure', 'allowed-failure', 'passed'],
    });
    expect(await run('echo a\nf:a\n')).toMatchObject({ code: 1, all: ['passed', 'failed'] });
  });

  test.concurrent.each([
    ['--fail-a', ['passed', 'passed', 'failed', 'expected-failure']],
    ['--no-a', ['passed', 'passed', 'expected-failure']],
    ['--no-f', ['passed', 'passed', 'allowed-failure']],
    ['--only-a', ['passed', 'allowed-failure']],
    ['--only-f', ['passed', 'expected-failure']],
  ])('%s', async (flag, all) => expect((await run('echo a\n:a\na:z\nf:z\n', { args: [flag] })).all).toEqual(all));

  test.concurrent('an unmet requirement, or a launcher, skips the rest', async () => {
    expect((await run('echo a\n!REQUIRES: true\n:a\n!REQUIRES: false\n:z\nexit 1\n')).all).toEqual([
      'passed',
      'passed',
      'skipped',
      'skipped',
    ]);
    expect((await run('true\n!NO_LAUNCHER:\nfalse\n', { args: ['--launcher', 'env'] })).all).toEqual([
      'passed',
      'skipped',
    ]);
  });

  test.concurrent('an output file replaces the buffer, and must exist', async () => {
    expect(
      (await run('!OUTPUT_FILE: o\necho one >o; echo x\necho two >o\n0:one\n0:x\n:two\nrm o\n')).notPassed,
    ).toEqual(['rm o']);
  });

  test.concurrent('variables, launcher, extra and continuation', async () => {
    const text =
      '!OPTIONS: --var AB=two --var A=one\n$ named\necho $AB $C \\\n  {{tmp}}\n:L echo -x oneB $C {{tmp}}\nr0:$C\n!NO_EXTRA:\necho y\n:L echo y\n';
    const { notPassed, results } = await run(text, {
      args: ['--launcher', 'echo L', '--extra', '-x', '--var', 'C=three'],
    });
    expect([notPassed, results[1].name]).toEqual([[], 'named › :L echo -x oneB $C {{tmp}}']);
  });

  test.concurrent('should.cfg supplies options, and the command line adds to them', async () => {
    const options = { files: { 'should.cfg': '--cd-same\n\n--mod\nrZb\n--var\nV=cfg\n', 'sub/here': '' } };
    expect((await statuses('sub/t.should-get', 'ls; echo $V\n:h.re\n:cfg\n', options)).notPassed).toEqual([]);
    expect(
      (await statuses('sub/t.should-get', 'echo $V\n:FLAG\n', { ...options, args: ['--mod', 'i', '--var', 'V=flag'] }))
        .notPassed,
    ).toEqual([]);
    expect((await run('pwd\nr:^/$\n', { args: ['--cd', '/'] })).notPassed).toEqual([]);
  });

  test.concurrent('a timeout fails, and what was printed is still judged', async () => {
    expect((await run('echo a; sleep 100\n:a\n', { args: ['--timeout', '2'] })).all).toEqual(['failed', 'passed']);
  });

  test.concurrent('a server lives until the end of its file', async () => {
    const { notPassed, results } = await run('sleep 100 >/dev/null 2>&1 & echo $! >pid\nkill -0 $(cat pid)\n');
    expect([notPassed, results[1].killed.length]).toEqual([[], 1]);
  });

  test.concurrent('a filtered assertion brings its command along', async () => {
    expect(
      (await run('echo a\n:a\necho b\n1:b\n', { args: ['--filter', '^1:b'] })).results.map(({ name }) => name),
    ).toEqual(['echo b', '1:b']);
  });

  test.concurrent('is recognised on stdin, and a failure points at its line', async () => {
    expectExit(
      await cli([], { input: 'echo a\n\n  2:a\n' }),
      1,
      'stdin:3:3  expected exactly 2 lines with "a"; found 1 line',
    );
  });
});

describe('what the original crashes on, or cannot be honoured', () => {
  test.each([
    [':x\necho', '1:1 this assertion comes before any command'],
    ['echo\n1r2:a', 'two numbers'],
    ['echo\nfa:a', 'exclude each other'],
    ['!EXIT_CODE: x', 'takes a number'],
    ['!OPTIONS: --var a=b=c', 'no further "="'],
    ['!OPTIONS: --frobnicate', 'is not supported'],
    ['echo a \\', 'no command line follows'],
    ['echo\nr:(a', 'this regex cannot be used'],
    ['echo\nr:(a)?(?(1)b|c)', 'a conditional group'],
    ['echo\nr:(?i:a)b', 'its own case flag'],
    ['echo\nr:\\N{DASH}', 'the escape \\N'],
  ])('%j', async (text, message) =>
    expect((await read('t.should', text)).problems).toEqual([expect.stringContaining(message)]),
  );
});

describeWith(['python3'], "Python's regexes", () => {
  test('match as they do in Python', async () => {
    const patterns =
      String.raw`a$ a\Z \Aa ^$ .$ (?P<x>a)(?P=x) (a)\1 a++b a++a (?>a|aa)b a*+(b)\1? (?i)É (?s)a. (?m)a$ (?x)\ a|b#c \w+ \d \bé \W [\W\d] [^\W\d] []a] [^]a] [a\-z] [\w-] a{,2}b a{ x{a} \} \- \_ \' \101 \x41 \0 (?#c)a (?<=a)b (?a)\w \s \S (?s:.)$ [\b] \/ []-a]`.split(
        /(?<!\\) /,
      );
    const texts = ['a\n', 'a\r\n', 'aab', 'é ٣_', 'A-z]', "a{ x{a} } '/", '\n', ' a\x1c\x08\0'];
    const script =
      'import json, re, sys\np, t = json.load(sys.stdin)\nprint(json.dumps([[[m.group() for m in re.finditer(x, y)] for y in t] for x in p]))';
    const expected = JSON.parse(
      (await exec('python3', ['-c', script], { input: JSON.stringify([patterns, texts]), env: { PYTHONUTF8: '1' } }))
        .stdout,
    );
    for (const [index, pattern] of patterns.entries()) {
      expect(
        texts.map((text) => text.match(translatePythonRegex(pattern, false)) ?? []),
        pattern,
      ).toEqual(expected[index]);
    }
  });
});
