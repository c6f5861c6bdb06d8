import { mergeConfig } from 'vitest/config';
import config from '../../vitest.config.js';

const NEED_LINUX = [
  // This depends on the kernel, which is still Linux's.
  'keeps the terminal of a program that closes and reopens it',
  // Where reading cannot be seen, the input is ended only once.
  'eof ends each of two readers',
];

export default mergeConfig(config, {
  test: {
    setupFiles: 'test/imitation/setup.js',
    testNamePattern: new RegExp(`^(?!.*(${NEED_LINUX.join('|')}))`),
    // These install or emulate other systems' binaries, which the imitation does not reach.
    exclude: ['test/platforms/**', 'test/library/package.test.js'],
  },
});
