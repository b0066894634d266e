import { defineConfig } from 'vitest/config';
import { BACKENDS } from './test/support/backends.js';
import { namespacePool } from './test/support/namespace-pool.js';

// Every test file runs once, in a mount namespace of its own. Those named *.backends.test.js run
// again for each other way of reaching the kernel.
const projects = Object.entries(BACKENDS).map(([name, backend]) => ({
  test: {
    name,
    include: [name === 'native' ? 'test/**/*.test.js' : 'test/**/*.backends.test.js'],
    pool: namespacePool(name, backend),
    env: { TEST_BACKEND: name },
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // The bundle is tested as users load it.
    server: { deps: { external: [/\/dist\//] } },
  },
}));

export default defineConfig({ test: { projects, maxWorkers: 2 } });
