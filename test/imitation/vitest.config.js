import { mergeConfig } from 'vitest/config';
import config from '../../vitest.config.js';

// This test depends on the kernel, which is still Linux's.
const NEEDS_LINUX = 'keeps the terminal of a program that closes and reopens it';

export default mergeConfig(config, {
  test: {
    setupFiles: 'test/imitation/setup.js',
    testNamePattern: new RegExp(`^(?!.*${NEEDS_LINUX})`),
    // These install or emulate other systems' binaries, which the imitation does not reach.
    exclude: ['test/platforms/**', 'test/library/package.test.js'],
  },
});
