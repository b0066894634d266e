// What runs inside each virtual machine of `npm run test:kernels`.
import { defineConfig } from 'vitest/config';
import { project } from '../../vitest.config.js';

export default defineConfig({
  test: {
    ...project('native'),
    include: ['test/**/*.backends.test.js', 'test/filesystems/*.test.js', 'test/kernels/*.test.js'],
    maxWorkers: 2,
    // Emulation is slow, and slowest at starting Node.
    isolate: false,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
