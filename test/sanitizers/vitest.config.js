// What `npm run test:sanitizers` runs. scripts/sanitizers.js sets the environment.
import { defineConfig } from 'vitest/config';
import { MEMORY, project, WORKERS } from '../../vitest.config.js';
import { IS_EXHAUSTIVE, testFile } from '../support/backends.js';
import './use-launcher.cjs';

const isThread = process.env.TEST_SANITIZER === 'thread';

const THREADED = ['addon', 'watch', 'mounts', 'context'];
const OTHER_NATIVE = [
  'attributes',
  'busy',
  'devices',
  'filesystems',
  'formats',
  'health',
  'namespaces',
  'query',
  'syscalls',
  'usage',
];
const inFolders = (pattern) =>
  (isThread ? THREADED : [...THREADED, ...OTHER_NATIVE]).map(
    (folder) => `test/${folder}/${pattern}.test.js`,
  );

// They take long over the kernel, the manual or TypeScript, and reach no native code that others miss.
const SLOW = [
  'test/context/{judge,storage-driver}.test.js',
  'test/filesystems/parameters.test.js',
  'test/namespaces/recipes.test.js',
  'test/watch/examples.test.js',
];

// Between them they take each fallback: for a look-up, a listing, the watcher and the pool's gates.
const FALLBACKS = [
  ...['mounts/whole-table', 'watch/events', 'addon/hung'],
  ...(isThread ? [] : ['attributes/mount-info', 'query/targets', 'namespaces/namespace']),
];

const includes = {
  native: inFolders('*'),
  'only-proc': IS_EXHAUSTIVE ? inFolders('*.backends') : FALLBACKS.map(testFile),
};

const projects = Object.entries(includes).map(([name, include]) => ({
  test: {
    ...project(name),
    include: [...include, 'test/sanitizers/*.test.js'],
    // The first tries only the parsers that are written in TypeScript.
    exclude: [MEMORY, ...(IS_EXHAUSTIVE ? [] : SLOW)],
  },
}));

export default defineConfig({ test: { projects, maxWorkers: WORKERS } });
