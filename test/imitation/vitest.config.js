import { mergeConfig } from 'vitest/config';
import config from '../../vitest.config.js';

export default mergeConfig(config, {
  test: {
    setupFiles: 'test/imitation/setup.js',
    // These install or emulate other systems' binaries, which the imitation does not reach.
    exclude: ['test/platforms/**', 'test/library/package.test.js', 'test/library/installing.test.js'],
  },
});
