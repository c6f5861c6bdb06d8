import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, exec, expectExit, folder, ROOT, scenario } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

const IMITATION = join(ROOT, 'test/imitation/macos.cjs');
const imitated = (source, cwd) =>
  exec(process.execPath, ['-e', `require(${JSON.stringify(IMITATION)}).imitateMacOS(); ${source}`], { cwd });
const play = (short) =>
  exec(process.execPath, ['--require', IMITATION, CLI], { input: JSON.stringify(scenario(short)) });

// The suite that runs under the imitation would pass just as well if the imitation did nothing.
describeWith([onLinux, 'ps'], 'the imitation of macOS', () => {
  test.concurrent('reaches the command line', async () =>
    expectExit(await play({ execute: 'true', top: { platforms: ['darwin'] } }), 0, '1 passed'));

  test.concurrent('lets the library hold a dialogue', async () => {
    const source = `
      require('./dist/index.cjs').launch('printf "> "; read a; echo "<$a>"').then(async (session) => {
        await session.command('x');
        await session.expect('<x>');
        console.log(process.platform + ' ' + (await session.finish()).exitCode);
      });`;
    expect((await imitated(source, ROOT)).text).toBe('darwin 0\n');
  });

  test.concurrent('echoes the end of input', async () => {
    const source = `
      const { master } = require('node-pty').native.open(80, 24);
      fs.writeSync(master, Buffer.from('\\x04'));
      fs.writeSync(master, 'next');
      new tty.ReadStream(master).once('data', (data) => process.stdout.write(data, () => process.exit()));`;
    expect((await imitated(source, ROOT)).text).toMatch(/^\^D\x08\x08/);
  });

  test.concurrent('gives no event at the end of a named pipe', async () => {
    const source = `
      child_process.execSync('mkfifo pipe');
      const fd = fs.openSync('pipe', fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
      fs.writeFileSync('pipe', 'data');
      new net.Socket({ fd, writable: false }).on('data', (data) => console.log(String(data))).on('end', () => console.log('end'));`;
    expect((await imitated(source, folder())).text).toBe('data\n');
  });

  test.concurrent.each([
    ['after a prompt', 'printf "> "; cat; echo bye', '> bye'],
    ['on a line of its own', 'echo up; cat; echo bye', 'up\nbye'],
    ['as the last thing', 'echo up; cat', 'up'],
  ])('the echo of the end of input is no output, %s', async (_, execute, output) =>
    expectExit(await play({ execute, have: { equals: output }, lack: '^D' }), 0, '1 passed'),
  );
});
