import { defineConfig } from 'vitest/config';
import { BACKENDS, filesFor } from './test/support/backends.js';
import { namespacePool } from './test/support/namespace-pool.js';
import { SkipReporter } from './test/support/skip-reporter.js';

const PATIENCE = 60_000;

/** Runs each test file in a mount namespace of its own, under a back end's conditions. */
export const project = (name) => ({
  name,
  pool: namespacePool(name, BACKENDS[name]),
  env: { TEST_BACKEND: name },
  // Only a failing test waits this long, however busy the machine is.
  testTimeout: 5 * PATIENCE,
  hookTimeout: 5 * PATIENCE,
  expect: { poll: { timeout: PATIENCE, interval: 10 } },
  // The bundle is tested as users load it.
  server: { deps: { external: [/\/dist\//] } },
});

// These have npm scripts of their own.
const SLOW = ['test/package/**', 'test/kernels/**', 'test/sanitizers/**', 'test/soak/**'];

// Every test file runs once, and test/support/backends.js says which run again.
const projects = Object.keys(BACKENDS).map((name) => {
  const { include, exclude } =
    name === 'native' ? { include: ['test/**/*.test.js'], exclude: [] } : filesFor(name);
  return { test: { ...project(name), include, exclude: [...exclude, ...SLOW] } };
});

export default defineConfig({
  test: { projects, maxWorkers: 2, reporters: ['default', new SkipReporter()] },
});
