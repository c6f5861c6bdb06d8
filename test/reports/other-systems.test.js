import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DOMParser } from '@xmldom/xmldom';
import { expect, test } from 'vitest';
import { cli, expectExit, play, read, scenario } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

const named = (...names) => ({ 'x.json': names.map((name) => scenario({ execute: 'true', top: { name } })) });
const elementsIn = (xml, name) => [...new DOMParser().parseFromString(xml, 'text/xml').getElementsByTagName(name)];

describeWith([onUnix], 'reports, as other systems take them', () => {
  test.concurrent('artifacts of a long name in any script fit a file system, and stay apart', async () => {
    const files = named(...['設定', '設定', '𠮷a'].map((word) => `${word.repeat(80)}終`));
    const { cwd } = expectExit(await cli(['x.json', '--artifacts', 'out'], { files }), 0);
    const logs = readdirSync(join(cwd, 'out')).filter((name) => /^[^\ufffd]{50,}終(-2)?\.log$/.test(name));
    expect(logs.map((name) => read(cwd, 'out', name).slice(0, 4))).toEqual(['PASS', 'PASS', 'PASS']);
  });

  test.concurrent.each([[[]], [['--seed', '3']]])('JUnit gives each case its own name, with %j', async (args) => {
    const files = named('same', 'same', 'same (2)', 'other', 'same');
    const { stdout } = await cli(['x.json', '--report', 'junit', ...args], { files });
    const cases = elementsIn(stdout, 'testcase').toSorted((a, b) => a.getAttribute('line') - b.getAttribute('line'));
    expect(cases.map((item) => item.getAttribute('name'))).toEqual([
      'same',
      'same (3)',
      'same (2)',
      'other',
      'same (4)',
    ]);
  });

  const PRINTED = 'a ##[add-mask]b\n  ::add-mask::c\n###[50%]\n';
  const logged = (kind) => {
    const short = { execute: ['printf', '%s', PRINTED], have: '##[error x=1]d', top: { name: '##[group]e' } };
    return play(short, { args: ['--verbose', '--artifacts', 'out', '--report', `${kind}=-`] });
  };

  test.concurrent.each(['junit', 'tap', 'json', 'github', 'html'])(
    "%s holds no command for GitHub's runner",
    async (kind) => {
      const { text } = expectExit(await logged(kind), 1, 'a ##\\u005badd-mask]b', '###[50%]');
      expect(text).not.toMatch(/##\[[a-z]|^\s*::add-mask/m);
    },
  );

  test.concurrent('and the output still reads back from JUnit and JSON', async () => {
    expect(elementsIn((await logged('junit')).stdout, 'system-out')[0].textContent).toBe(PRINTED);
    expect(JSON.parse((await logged('json')).stdout).results[0].output).toBe(PRINTED);
  });
});
