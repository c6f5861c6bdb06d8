import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, expectExit, fails, passes, play, read } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const printing = (escapes) => `printf '${escapes.replaceAll('^[', '\\033')}'`;

describeWith([onLinux], 'a restored terminal', () => {
  const have = { terminal: 'restored' };
  const LEFT = [
    ['stty -echo', 'stty echo', 'the echo is off'],
    ['stty -icanon', 'stty icanon', 'line mode is off'],
    ['stty -isig', 'stty isig', 'Ctrl+C raises no signal'],
    [printing('^[[?25l'), printing('^[[?25h'), 'cursor'],
    [printing('^[[?1049h'), printing('^[[?1049l'), 'alternate screen'],
    [printing('^[[?1000h'), printing('^[[?1000l'), 'mouse'],
    [printing('^[[?2004h'), printing('^[[?2004l'), 'paste'],
    [printing('^[[>1u'), printing('^[[<u'), 'keyboard'],
    [printing('^[[31m'), printing('^[[m'), 'colour'],
  ];

  test.concurrent.each(LEFT)('is not what %s leaves', (execute, _, reason) =>
    fails({ execute, have }, new RegExp(`restored[\\s\\S]*${reason.replace('+', '\\+')}`)),
  );
  test.concurrent('is what a program leaves that undoes it all', () =>
    passes({ execute: [...LEFT.map(([on]) => on), ...LEFT.map(([, off]) => off)].join('; '), have }));
});

describeWith([onLinux], 'a match on the terminal', () => {
  const execute = `stty -echo; ${printing('^[]2;Mail\\007^[]52;c;aGk=\\007^[[?1049h^[[?25l^[[3;5H\\007\\007')}; read x`;
  const SETTINGS = [
    [{ title: 'Mail' }, { title: 'Mai' }, 'the title is "Mail"'],
    [{ cursor: { row: 3, col: 5 } }, { cursor: { col: 4 } }, 'row 3, column 5'],
    [{ cursor: { visible: false } }, { cursor: { visible: true } }, 'the cursor is hidden'],
    [{ 'alternate-screen': true }, { 'alternate-screen': false }, 'the alternate screen is shown'],
    [{ echo: false }, { echo: true }, 'the echo is off'],
    [{ bells: 2 }, { bells: { min: 3 } }, 'the bell rang 2 times'],
    [{ clipboard: 'hi' }, { clipboard: 'ho' }, 'the clipboard holds "hi"'],
  ];
  const after = (terminal) => ({
    execute,
    steps: [{ 'wait-for': { terminal: { bells: 2 } }, 'should-have': { terminal } }, { command: '' }],
  });

  test.concurrent.each(SETTINGS)('%j holds', (terminal) => passes(after(terminal)));
  test.concurrent.each(SETTINGS)('beside %j, %j fails', (_, terminal, reason) => fails(after(terminal), reason));

  const styled = printing('^[[9mold^[[m ^[]8;;http://a.test/^[\\\\site^[]8;;^[\\\\ plain');
  test.concurrent.each([
    ['old', { strikethrough: true }],
    ['site', { link: 'http://a.test/' }],
  ])('%s has %j, and plain text has not', async (text, style) => {
    await passes({ execute: styled, have: { text, style } });
    await fails({ execute: styled, have: { text: 'plain', style } }, '"plain" did not appear');
  });
});

describeWith([onLinux], 'a snapshot', () => {
  async function storedThenChanged(short, before, after) {
    const { cwd } = expectExit(
      await play({ execute: 'cat shown', ...short }, { files: { shown: before }, args: ['-u'] }),
      0,
    );
    expectExit(await cli(['x.json'], { cwd }), 0);
    writeFileSync(join(cwd, 'shown'), after);
    return { stored: read(cwd, 'x.json.snapshots/s.txt'), run: await cli(['x.json'], { cwd }) };
  }
  const highlights = ['\x1b[7mone\x1b[m two\n', 'one \x1b[7mtwo\x1b[m\n'];

  test.concurrent('with styles fails on a moved highlight', async () => {
    const { stored, run } = await storedThenChanged(
      { steps: { snapshot: { name: 's', styles: true } } },
      ...highlights,
    );
    expect(stored).toBe('one two\n\n── styles ──\nrow 1, at 1: "one" inverse\n');
    expectExit(run, 1, '+row 1, at 5: "two" inverse');
  });
  test.concurrent('without them stays plain text', async () => {
    const { stored, run } = await storedThenChanged({ steps: { snapshot: 's' } }, ...highlights);
    expect([stored, run.code]).toEqual(['one two\n', 0]);
  });
  test.concurrent('on pipes holds the output', async () => {
    const { stored, run } = await storedThenChanged({ terminal: false, steps: { snapshot: 's' } }, 'a\nb\n', 'a\nc\n');
    expect(stored).toBe('a\nb\n');
    expectExit(run, 1, /-b\n.*\+c/);
  });
  test.concurrent('has variables in place of ports and folders', async () => {
    const short = {
      execute: 'echo {{port.a}} {{home}}',
      'private-home': true,
      steps: { snapshot: 's' },
      top: { services: { a: { execute: 'cat' } } },
    };
    expect((await storedThenChanged(short, '', '')).stored).toBe('{{port.a}} {{home}}\n');
  });
});
