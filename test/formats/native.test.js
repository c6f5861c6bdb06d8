import { describe, expect, test } from 'vitest';
import { read } from './support.js';

const TEXT = '{\n// note\n"target": {"execute": "echo café €",},\n"Should Have": "café €"\n}';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const withTarget = (rest, target = '') => `{"target": {"execute": "x"${target}}, ${rest}}`;

describe('files as people save them', () => {
  test.each([
    ['UTF-8', TEXT],
    ['a BOM and CRLF', `\uFEFF${TEXT.replaceAll('\n', '\r\n')}`],
    ['UTF-16', utf16(`\uFEFF${TEXT}`)],
    ['UTF-16 with no mark', utf16(TEXT)],
    ['UTF-16, big-endian', utf16(`\uFEFF${TEXT}`).swap16()],
    ['Windows-1252', Buffer.from(TEXT.replaceAll('€', '\x80'), 'latin1')],
    ['YAML with CR line ends', 'target:\r  execute: echo café €\rshould-have: café €\r'],
    ['YAML', 'TARGET:\n  execute: echo café €\nshould_have: café €\n'],
  ])('%s', async (_, content) => {
    const { scenarios, problems } = await read('stdin', content);
    expect(problems).toEqual([]);
    expect(scenarios).toMatchObject([
      { target: { execute: 'echo café €' }, shouldHave: [{ test: { text: 'café €' } }] },
    ]);
  });

  test('a guessed encoding is mentioned', async () => {
    expect((await read('x.json', Buffer.from(TEXT, 'latin1'))).warnings).toMatchObject([
      { message: expect.stringContaining('Windows-1252') },
    ]);
  });

  test("the user's own keys are kept exactly, and YAML scalars as written", async () => {
    const [scenario] = (
      await read(
        'x.yml',
        'target:\n  execute: true\n  env: {my_Var: 1.50, OFF: null}\n  timeout: 1m30s\nshould-have: 042\n',
      )
    ).scenarios;
    expect(scenario).toMatchObject({
      target: { execute: 'true', env: { my_Var: '1.50', OFF: null }, timeout: 90_000 },
      shouldHave: [{ test: { text: '042' } }],
    });
  });

  test('several YAML documents, with anchors, are several scenarios', async () => {
    const { scenarios } = await read(
      'x.yaml',
      '- &a {target: {execute: a}}\n- {<<: *a, name: b}\n---\ntarget: {execute: c}\n',
    );
    expect(scenarios.map(({ name, target }) => `${name} ${target.execute}`)).toEqual([
      'x.yaml #1 a',
      'b a',
      'x.yaml #3 c',
    ]);
  });
});

describe('bad input', () => {
  test('gets every error at once, in order', async () => {
    const { problems, scenarios } = await read(
      'x.json',
      '{\n"target": {"execute": 1, "timeot": 2, "finish": "stpo"},\n"should-have": ["a", ""],\n"should_have": "b"\n}',
    );
    expect(scenarios).toEqual([]);
    expect(problems).toEqual([
      '2:23 "execute" must be a text or a list; put it in quotes',
      '2:26 unknown key "timeot"; did you mean "timeout"?',
      '2:49 "finish" must be "eof", "exit" or "stop"; did you mean "stop"?',
      '3:22 item 2 of "should-have" is empty, so this check could never fail',
      '4:1 the key "should-have" is repeated; keep one, or join their values',
    ]);
  });

  test.each([
    ['', 'there is no scenario in it'],
    ['[]', 'the list holds no scenario'],
    ['3', 'a scenario must be an object'],
    ['{"name": "x"}', 'needs a "target"'],
    ['{"target": {}}', '"target" needs "execute"'],
    ['{"target": {"execute": "x"}', 'expected "}"'],
    ['{"target": {"execute": "C:\\dir"}}', 'write a backslash as \\\\'],
    ['```json\n{}\n```', '1:1 this is a Markdown fence'],
    ['{"target":\u00a0{}}', '1:11 this is a no-break space'],
    ['{“target”: {}}', '1:2 this is a typographic quote'],
    ["{'target': 1}", 'straight double quotes'],
    [withTarget('"timeout": 1'), 'it belongs under "target"'],
    [withTarget('"__proto__": 1'), 'unknown key "__proto__"'],
    [withTarget('"name": "x"', ', "timeout": "soon"'), 'a time such as "500ms"'],
    [withTarget('"name": "x"', ', "timeout": 0'), 'must be more than 0'],
    [withTarget('"name": "x"', ', "expectedExitCode": "zero"'), '"nonzero", "any" or a signal'],
    [withTarget('"name": "x"', ', "files": {"../a": ""}'), 'not a relative path inside'],
    [withTarget('"name": "x"', ', "env": {"A": "1", "A": "2"}'), 'the key "A" is repeated'],
    [withTarget('"name": "x"', ', "stdin": "a"'), '"stdin" needs "terminal": false'],
    [withTarget('"name": "x"', ', "on": {"ssh": "-oProxyCommand=x"}'), 'cannot begin with "-"'],
    [withTarget('"name": "x"', ', "on": {"image": "a", "port": 1}'), 'does not apply to a container'],
    [withTarget('"should-have": {"text": "a", "in": "screen"}', ', "terminal": false'), 'the screen needs a terminal'],
    [withTarget('"should-have": {"text": "a", "in": "stderr"}'), 'a terminal mixes stdout and stderr'],
    [withTarget('"should-have": {"regex": "("}'), 'is not a valid regex'],
    [withTarget('"should-have": {"regex": ".*"}'), 'could never fail'],
    [withTarget('"should-have": {"regex": "a|"}'), 'could never fail'],
    [withTarget('"should-have": {"text": "a", "count": {"min": 0}}'), 'could never fail'],
    [withTarget('"should-have": {"text": "a", "regex": "b"}'), 'has both "text" and "regex"'],
    [withTarget('"should-have": {"in": "screen"}'), 'needs one of text'],
    [withTarget('"should-have": {"json": {}}'), 'names no path'],
    [withTarget('"should-have": {"xml": {"//[": "a"}}'), 'is not an XPath'],
    [withTarget('"should-have": {"text": "a", "style": {"fg": "gren"}}'), 'did you mean "green"?'],
    [withTarget('"should-echo": {}'), 'neither sends nor checks'],
    [withTarget('"should-echo": {"command": "a", "send": "b"}'), 'has two inputs'],
    [withTarget('"should-echo": {"keys": ["Ctrl+Dwon"]}'), 'did you mean "Ctrl+Down"?'],
    [withTarget('"should-echo": {"snapshot": "../a"}'), 'usable as a file name'],
    [withTarget('"answers": {"on": "a"}'), 'needs an input'],
  ])('%s: %s', async (text, message) => expect((await read('x.json', text)).problems.join('\n')).toContain(message));

  test.each(
    [
      ['x.json', '['.repeat(1e6), 'limit of 64 levels'],
      ['x.yaml', `target: ${'['.repeat(1e6)}`, 'limit of 64 levels'],
      ['x.yaml', 'target: &a [*a]', 'limit of 64 levels'],
      [
        'x.yaml',
        `target: 1\na0: &a0 [x, x]\n${Array.from({ length: 25 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n')}`,
        'limit of 1000000 values',
      ],
      ['x.json', ' '.repeat(2 ** 24 + 1), 'limit of 16 MB'],
    ].map((row) => [row[2], ...row]),
  )('is refused past the %s', async (_, name, text, message) =>
    expect((await read(name, text)).problems).toEqual([expect.stringContaining(message)]),
  );

  test('broken YAML on stdin is never run as a should file', async () => {
    const { scenarios, problems } = await read('stdin', 'target:\n  execute: [touch x\nrm y\nr: z\n');
    expect([scenarios, problems.length > 0]).toEqual([[], true]);
  });
});
