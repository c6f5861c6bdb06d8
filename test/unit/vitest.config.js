import { defineConfig } from 'vitest/config';

// These tests read the source and start no program, so nothing is built first.
export default defineConfig({
  test: { include: ['test/unit/*.test.js'], testTimeout: 180_000, maxWorkers: '100%' },
});
