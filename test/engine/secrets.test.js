import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, expectExit, fails, node, play, ROOT, read } from '../support/cli.js';
import { describeWith, onUnix } from '../support/tools.js';

const REPORTS = ['junit', 'tap', 'json', 'github', 'html'].flatMap((kind) => ['--report', `${kind}=out/r.${kind}`]);
const args = ['--verbose', '--artifacts', 'out', ...REPORTS];

/** Fails the scenario, and gives all that it printed and wrote, with a recording's chunks joined and escapes removed. */
async function everything(short, env) {
  const run = await fails({ have: 'never', ...short }, [], { args, env });
  const files = readdirSync(join(run.cwd, 'out')).map((name) => read(run.cwd, 'out', name));
  const { events } = JSON.parse(read(run.cwd, 'out/r.json')).results[0].recording;
  const streams = ['o', 'i'].map((kind) => events.flatMap((event) => (event[1] === kind ? event[2] : [])).join(''));
  return [run.text, ...files, ...streams.map((text) => text.replace(/\x1b\[[\d;?]*\w|\s/g, ''))].join('\n');
}

describeWith([onUnix], 'a secret is masked everywhere', () => {
  const fromEnv = (execute, more) =>
    everything({ execute, top: { secrets: 'TOKEN' }, ...more }, { TOKEN: 'tulip77zq' });

  test.concurrent.each([
    ['printed', 'echo "bad token $TOKEN"'],
    ['split by an escape', "printf 'bad token tul\\033[31mip7\\033[0m7zq'"],
    ['split between chunks', "printf 'bad token tul'; sleep 0.1; printf ip77zq"],
    ['wrapped', 'printf "%67s bad token $TOKEN"'],
    ['wrapped in a box', "printf '│ bad token tul │\\n│ ip77zq │\\n'"],
    ['half scrolled away', 'printf "%77s$TOKEN\\n"; seq 21; echo bad token'],
    ['in a title', 'printf "\\033]0;$TOKEN\\007bad token"'],
  ])('when it is %s', async (_, execute) => {
    const text = await fromEnv(['sh', '-c', 'eval "$SCRIPT"'], { env: { SCRIPT: execute } });
    expect(text).toContain('bad token');
    expect(text).not.toMatch(/tulip|ip77zq/);
  });

  test.concurrent('in tasks, command lines and the closest text', async () => {
    const text = await fromEnv(['sh', '-c', 'echo "token $0"; sleep 100', '{{env.TOKEN}}'], {
      timeout: 2,
      have: 'token tulip77zq!',
      'post-tasks': 'echo {{env.TOKEN}}; false',
    });
    expect(text).toContain('token *********');
    expect(text).not.toContain('tulip');
  });

  test.concurrent('in the excerpt of the file that holds it', async () => {
    const input = JSON.stringify({
      target: { execute: 'read p; echo "bad $p"' },
      'should-echo': { command: 'tu"lipé77', secret: true, 'should-have': 'x' },
    });
    const run = expectExit(await cli([], { input }), 1, 'bad ****', '"secret":true');
    expect(run.text).not.toContain('lip');
  });

  test.concurrent('in the excerpt of an invalid file', async () => {
    const input =
      '{"target":{"execute":"cat","env":{"T":"rose99"}},"secrets":"T","should-echo":{"command":"tulip77","secret":true,"oops":1}}';
    expect(expectExit(await cli([], { input }), 2, 'oops').text).not.toMatch(/tulip|rose99/);
  });

  test.concurrent('when an editor paints it piece by piece', async () => {
    const source = `import('${join(ROOT, 'node_modules/@inquirer/prompts/dist/esm/index.js')}').then(({ input }) => input({ message: 'Key' }))`;
    expect(await everything({ execute: node(source), steps: { command: 'tulip77zq', secret: true } })).not.toContain(
      'tuli',
    );
  });

  test.concurrent('when it is typed as keys or as an answer', async () => {
    const short = {
      execute: 'read a; printf "Pin? "; read b; echo $a $b',
      steps: { keys: [...'tulip', 'Enter'], secret: true },
      top: { answers: { on: 'Pin?', command: 'rose99', secret: true } },
    };
    expect(await everything(short)).not.toMatch(/tulip|rose99/);
  });
});

describeWith([onUnix], 'the names under "secrets"', () => {
  test.concurrent.each(['{{env.PW}}', '{{ env.PW }}', '$PW', '${PW}', '%PW%', '$env:PW'])(
    '%s names PW',
    async (name) => {
      const run = await fails({ execute: 'echo "got $PW"; false', top: { secrets: name } }, 'got *****', {
        env: { PW: 'tulip' },
      });
      expect(run.text).not.toContain('WARN');
    },
  );

  test.concurrent('may be those of variables', async () => {
    const short = { execute: 'echo got {{a}} {{b}}; false', top: { secrets: ['a', '{{b}}'], vars: { a: 'rose' } } };
    const run = await fails(short, 'got **** *****', { args: ['--var', 'b=tulip'] });
    expect(run.text).not.toMatch(/WARN|rose|tulip/);
  });

  test.concurrent('one that is not set gets a warning, once', async () => {
    const files = { 'c.json': { secrets: '$NO_SUCH' }, 'y.json': { target: { execute: 'true' } } };
    const run = await play({ execute: 'true' }, { args: ['y.json', '--config', 'c.json'], files });
    expectExit(run, 0, '2 passed', 'c.json:2:14  the secret NO_SUCH is not set');
    expect(run.text.match(/is not set/g)).toHaveLength(1);
  });

  test.concurrent('a value in place of a name is not printed by the warning', async () => {
    const run = expectExit(await play({ execute: 'true', top: { secrets: 'tulip77' } }), 0, 'takes names, not values');
    expect(run.text).not.toContain('tulip');
  });
});

describeWith([onUnix], 'a secret of one character', () => {
  test.concurrent.each(['e', 'a', 'x', '1'])('%s leaves the words of the report alone', async (PW) => {
    const short = { execute: 'echo "hello $PW"; false', have: 'never {{env.PW}}', top: { secrets: 'PW' } };
    const texts = [
      'FAIL  x.json',
      'the program exited with code 1; expected 0',
      '"never *" did not appear',
      'hello * ',
    ];
    await fails(short, texts, { env: { PW } });
  });
});

describeWith([onUnix], 'a secret in a suite of another format', () => {
  test.concurrent('is masked in what the suite has left running', async () => {
    const files = {
      'c.json': { secrets: 'PW' },
      'commander.yaml': `tests:\n  a:\n    command: sh -c 'sleep 300; true' "$PW" >/dev/null 2>&1 & until ps -o args= $! | grep -q "$PW"; do true; done\n    exit-code: 0\n    config: { inherit-env: true }`,
    };
    const run = await cli(['commander.yaml', '--config', 'c.json'], { files, env: { PW: 'tulip77' } });
    expectExit(run, 0, /Killed:.*true \*{7}/s);
  });
});
