import { expect, test } from 'vitest';
import { launch, run, runScenario } from '../../dist/index.js';
import { scenario } from '../support/cli.js';
import { describeWith, onLinux } from '../support/tools.js';

describeWith([onLinux], 'a misused call never passes in silence', () => {
  test.each([
    ['arguments in the place of options', () => run('echo', ['a']), 'go in one list'],
    ['a check given to launch', () => launch('cat', { shouldHave: 'a' }), 'is an option of run, finish and stop'],
    ['an unknown option', () => runScenario(scenario({ execute: 'true' }), { variables: {} }), 'unknown option'],
    ['a second match', async () => (await run('echo a')).expect('a', 'b'), 'go in one list'],
    ['a missing match', async () => (await run('echo a')).expectNot(['b', undefined]), 'is not a match'],
  ])('%s', (_, call, message) => expect(call()).rejects.toThrow(message));

  test.each([
    ['expect', (session) => session.expect('a', 'b')],
    ['command', (session) => session.command('a', { shouldHave: 'b' })],
    ['finish', (session) => session.finish({ shouldHav: 'b' })],
  ])('unknown options of %s', async (_, call) => {
    const session = await launch('echo a; cat');
    await expect((async () => call(session))()).rejects.toThrow(TypeError);
    await session.stop();
  });

  test('a predicate must return something truthy', async () => {
    const outcome = await run('echo a');
    outcome.expect((text) => text.includes('a'));
    expect(() => outcome.expect((text) => void text.includes('a'))).toThrow('it returned undefined');
    expect(() => outcome.expect(() => new Error('no good'))).toThrow('no good');
  });

  test('a predicate that throws proves no absence', async () => {
    const outcome = await run('echo a');
    expect(() => outcome.expectNot((text) => text.contains('a'))).toThrow('is not a function');
  });

  test('a stop after the timeout is a failure', async () => {
    const session = await launch('while :; do :; done', { timeout: 0.2 });
    await expect(session.expect('never')).rejects.toThrow('timeout');
    await expect(session.stop()).rejects.toThrow('timeout');
  });
});
