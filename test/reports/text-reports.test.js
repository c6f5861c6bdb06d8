import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Parser } from 'tap-parser';
import { expect, test } from 'vitest';
import { cli, exec, expectExit, folder, play, ROOT, read } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';
import { HOSTILE, runSuite } from './suite.js';

describeWith([onUnix, 'python3'], 'reports', () => {
  test.concurrent("JUnit, read back by Python's XML parser", async () => {
    const script = `import json, sys, xml.etree.ElementTree as E
root = E.fromstring(sys.stdin.buffer.read())
print(json.dumps([root.attrib, [[c.get('name'), [[d.tag, d.text] for d in c if d.tag != 'system-out']] for c in root.iter('testcase')]]))`;
    const { stdout } = await runSuite(['--report', 'junit']);
    const [totals, cases] = JSON.parse(expectExit(await exec('python3', ['-c', script], { input: stdout }), 0).stdout);
    expect(totals).toMatchObject({ tests: '7', failures: '1', errors: '2', skipped: '2' });
    expect(cases.map(([, children]) => children[0]?.[0])).toEqual([
      'error',
      undefined,
      'failure',
      'error',
      'skipped',
      'skipped',
      'flakyFailure',
    ]);
    expect(cases[2][0]).toContain(HOSTILE);
    expect(cases[2][1][0][1]).toContain(HOSTILE);
  });

  test.concurrent('TAP, read back by tap-parser', async () => {
    const events = Parser.parse((await runSuite(['--report', 'tap'])).stdout, { strict: true });
    const points = events.flatMap(([kind, point]) => (kind === 'assert' ? point : []));
    expect(points.map(({ ok, skip, todo }) => (skip ? 'skip' : todo ? 'todo' : ok))).toEqual([
      false,
      true,
      false,
      false,
      'skip',
      'todo',
      true,
    ]);
    expect(points[2].name).toContain(HOSTILE);
    expect(points[2].diag).toMatchObject({ message: 'step 2: "Welcome" did not appear', at: { file: 'x.json' } });
    expect(events.filter(([kind]) => kind === 'extra')).toEqual([]);
  });

  test.concurrent("GitHub annotations are at the scenario's line, and nothing else is a command", async () => {
    const { stdout, cwd } = await runSuite(['--report', 'github']);
    const commands = stdout.split('\n').filter((line) => line.trimStart().startsWith('::'));
    const line =
      read(cwd, 'x.json')
        .split('\n')
        .findIndex((text) => text.includes('Welcome')) + 1;
    expect(commands.map((command) => command.split(/,line/)[0])).toEqual([
      '::error file=bad.json',
      '::error file=x.json',
      '::error file=x.json',
      '::warning file=x.json',
    ]);
    expect(commands[1]).toMatch(
      new RegExp(`^::error file=x.json,line=${line},col=\\d+,title=[^:,]*%250A %3A%3Aerror[^:,]*::x.json:${line}`),
    );
  });

  test.concurrent('JSON has the facts as fields', async () => {
    const { stdout, stderr } = await runSuite(['--report', 'json']);
    const report = JSON.parse(stdout);
    expect(stderr).toContain('PASS');
    expect(report).toMatchObject({
      version: 1,
      interrupted: false,
      summary: { passed: 1, flaky: 1, failed: 1, error: 1 },
      problems: [{ file: 'bad.json' }],
    });
    expect(report.results[1]).toMatchObject({
      exit: { code: 0 },
      failures: [{ kind: 'missing', step: 2, location: { file: 'x.json' } }],
      steps: [
        { status: 'passed', screen: { lines: [{ text: 'red Name:  ', styles: [{ start: 0, end: 3, fg: 1 }] }] } },
        { status: 'failed' },
        { status: 'not-run' },
      ],
    });
  });

  test.concurrent("a step's times hold the output that ended it, and not the next input", async () => {
    const { stdout } = await play(
      { execute: 'printf "Name: "; read a', steps: [{ 'wait-for': 'Name:' }, { command: 'ann' }] },
      { args: ['--report', 'json', '--repeat', '20'] },
    );
    const seenByFirstStep = JSON.parse(stdout).results.map(({ steps: [{ startMs, durationMs }], recording }) =>
      recording.events.filter(([seconds]) => seconds * 1000 <= startMs + durationMs).map(([, , data]) => data),
    );
    expect(seenByFirstStep).toEqual(Array(20).fill(['Name: ']));
  });

  test.concurrent('artifacts are a log and an asciicast each, under safe names', async () => {
    const { cwd } = await runSuite(['--artifacts', 'out', '--repeat', '2']);
    const names = readdirSync(join(cwd, 'out'));
    expect([names.length, names.filter((name) => !/^[\w-]+\.(log|cast)$/.test(name))]).toEqual([18, []]);
    const [header, ...events] = read(cwd, 'out/x-json-passes-run-1.cast').trim().split('\n').map(JSON.parse);
    expect([
      header,
      events
        .filter(([, kind]) => kind === 'o')
        .map(([, , text]) => text)
        .join(''),
    ]).toMatchObject([{ version: 2, width: 80, height: 24 }, 'fine\r\n']);
    expect(read(cwd, 'out/x-json-passes-run-1.log')).toContain('Output:\nfine');
  });

  test.concurrent('a report that cannot be written at the end fails the run, and the others are still written', async () => {
    const files = { 'x.json': { target: { execute: 'mkdir a.xml' } } };
    const run = expectExit(
      await cli(['x.json', '--report', 'junit=a.xml', '--report', 'tap=b.tap'], { files }),
      2,
      'cannot write a.xml',
    );
    expect(read(run.cwd, 'b.tap')).toContain('ok 1');
  });

  test.concurrent('a stored report of version 1 opens whole', async () => {
    const stored = join(ROOT, 'test/reports/version-1.report');
    const { stdout } = await cli(['merge', stored, '--report', 'json', '--report', 'html=r.html'], { cwd: folder() });
    expect(JSON.parse(stdout)).toEqual(JSON.parse(read(stored)));
  });
});
