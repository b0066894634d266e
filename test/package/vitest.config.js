// `npm run test:package`: the package as users get it, outside the checkout.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/package/*.test.js'],
    globalSetup: 'test/package/pack.js',
    maxWorkers: 2,
    // Some compile the addon, or fetch a Node.
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
