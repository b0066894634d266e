// The package as users get it, outside the checkout. `npm run test:package` leaves out the tests
// that are tagged `release`, and `npm run test:release` runs all.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/package/*.test.js'],
    globalSetup: 'test/package/pack.js',
    tags: [{ name: 'release', description: 'Takes other prebuilds, other runtimes, or minutes' }],
    maxWorkers: 2,
    // Some compile the addon, or fetch a Node.
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
