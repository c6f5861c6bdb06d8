import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    globalSetup: 'test/support/global-setup.js',
    // Generous, since no test passes or fails by its speed.
    testTimeout: 180_000,
    hookTimeout: 600_000,
    // Most tests wait on other processes, so each worker runs several at once.
    maxWorkers: 2,
    maxConcurrency: 4,
  },
});
