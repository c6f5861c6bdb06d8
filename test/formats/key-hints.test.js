import { expect, test } from 'vitest';
import { read } from './support.js';

const commander = (key) => `tests:\n  a:\n    stdout:\n      ${key}: 1\n`;
const native = (text) => `target: { execute: x }\n${text}\n`;

test.each([
  [commander('line-count-min'), 'a shellandtest scenario can have "line-count": { "min": … }'],
  [commander('line-count-max'), '"line-count": { "max": … }'],
  [commander('not-exactly'), 'the keys here are'],
  [commander('line-cuont'), 'did you mean "line-count"?'],
  [native('should-have: { text: a, count_max: 1 }'), 'write "count": { "max": … }'],
  [native('should-not-have: a'), 'did you mean "should-lack"?'],
  [native('should-echo: { expect: a, input: b }'), 'did you mean "command"?'],
  [native('zebra: a'), 'unknown key "zebra"; docs/format.md lists the keys'],
  [native('should-haves: a'), 'did you mean "should-have"?'],
])('the hint for an unknown key keeps its meaning: %j', async (text, hint) =>
  expect((await read('x.yaml', text)).problems).toEqual([expect.stringContaining(hint)]),
);
