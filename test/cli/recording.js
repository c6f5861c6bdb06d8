import { launch } from '../../dist/index.js';
import { CLI, cli, expectExit, folder, read } from '../support/cli.js';

/** Plays the user: waits to see each prompt, then types one key at a time. A key that begins with ":" is a text. */
export async function record(command, dialogue, { files, flags = [] } = {}) {
  const cwd = folder(files);
  // The recorder always reads, so only the screen can tell when the program behind it is ready.
  const user = await launch([process.execPath, CLI, 'record', ...flags, '-o', 'x.json', '--', ...command], {
    cwd,
    finish: 'exit',
    timeout: 150,
  });
  for (const [seen, ...keys] of dialogue) {
    await user.expect({ text: seen, in: 'screen' });
    await user.keys(keys.flatMap((key) => (key.startsWith(':') ? [...key.slice(1)] : key)));
  }
  const { stdout } = await user.finish({ shouldHave: 'Wrote x.json' });
  return { cwd, said: stdout, text: read(cwd, 'x.json'), written: JSON.parse(read(cwd, 'x.json')) };
}

export const replays = async (cwd, env) =>
  expectExit(await cli(['x.json', '--repeat', '20', '-j', '2'], { cwd, env }), 0, '20 passed');
