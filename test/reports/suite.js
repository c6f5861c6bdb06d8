import { cli, scenario } from '../support/cli.js';

export const HOSTILE = `</script><img src=x onerror="window.pwned=1"> ]]> & # SKIP %0A ::error::x \\`;

const SCENARIOS = [
  scenario({ execute: 'echo fine', top: { name: 'passes' } }),
  scenario({
    execute: [
      'sh',
      '-c',
      'printf "\\033[31mred\\033[0m Name: "; read a; sleep 0.3; printf "\\033[2J\\033[H%s\\n\\001not ok 9\\nlater\\n" "$0"',
      HOSTILE,
    ],
    steps: [{ 'wait-for': 'Name:' }, { command: 'ann', 'should-have': 'Welcome' }, { command: 'unreached' }],
    top: { name: `fails ${HOSTILE}\nok 9\x01`, description: HOSTILE },
  }),
  scenario({ execute: ['no-such-program'], top: { name: 'errs' } }),
  scenario({ execute: 'true', top: { name: 'skips', skip: HOSTILE } }),
  scenario({ execute: 'false', top: { name: 'known', 'expect-failure': true } }),
  scenario({ execute: 'test -e tried || ! touch tried', top: { name: 'flakes', retries: 1 } }),
];

/** A run with every kind of result, and a broken file. */
export function runSuite(args) {
  return cli(['x.json', 'bad.json', ...args], { files: { 'x.json': SCENARIOS, 'bad.json': '{"target":' } });
}
