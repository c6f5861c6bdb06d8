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
  [native('should-not-have: a'), 'the keys here are'],
  [native('should-haves: a'), 'did you mean "should-have"?'],
])('the hint for an unknown key keeps its meaning: %j', async (text, hint) =>
  expect((await read('x.yaml', text)).problems).toEqual([expect.stringContaining(hint)]),
);
