import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BACKENDS, filesFor } from './test/support/backends.js';
import { namespacePool } from './test/support/namespace-pool.js';
import { SkipReporter } from './test/support/skip-reporter.js';

const PATIENCE = 60_000;

// Tests spend part of their time waiting, for a timeout, a loop device or an idle thread's end.
export const WORKERS = Math.min(availableParallelism(), 8) + 1;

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

/** Some thirty processes, each of which fills its heap. They run with the soak. */
export const MEMORY = 'test/formats/memory.test.js';

// These have npm scripts of their own.
const SLOW = ['test/package/**', 'test/kernels/**', 'test/sanitizers/**', 'test/soak/**', MEMORY];

/** A project with the files that test/support/backends.js gives a back end, less those `leftOut`. */
export function suite(name, leftOut = []) {
  const { include, exclude } = filesFor(name);
  return { ...project(name), include, exclude: [...exclude, ...SLOW, ...leftOut] };
}

const projects = Object.keys(BACKENDS).map((name) => ({ test: suite(name) }));

export default defineConfig({
  test: { projects, maxWorkers: WORKERS, reporters: ['default', new SkipReporter()] },
});
