// What .ci/run repeats as `nobody`, where a test must pass in a user namespace or else skip.
import { defineConfig } from 'vitest/config';
import config, { suite } from '../../vitest.config.js';

// Text, types and the loading of the package are the same for every user.
const SAME_FOR_ALL = [
  'test/{core,formats,options}/**',
  'test/cli/{findmnt,man-and-completion,names,usage}.test.js',
  'test/manual/types.test.js',
];

export default defineConfig({
  test: { ...config.test, projects: [{ test: suite('native', SAME_FOR_ALL) }] },
});
