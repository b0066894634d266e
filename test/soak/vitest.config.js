// What `npm run test:soak` runs.
import { defineConfig } from 'vitest/config';
import { MEMORY, project } from '../../vitest.config.js';
import { IS_EXHAUSTIVE } from '../support/backends.js';

// At these sizes a listing reads mountinfo too, even where there is statmount.
const backends = IS_EXHAUSTIVE ? ['native', 'mountinfo'] : ['native'];
// `npm test` polls the hung mounts four times. Here it goes on for as long as the soak.
const longer = IS_EXHAUSTIVE ? ['test/addon/many-hung.backends.test.js'] : [];

const projects = backends.map((name) => ({
  test: {
    ...project(name),
    include: ['test/soak/*.test.js', ...longer, ...(name === 'native' ? [MEMORY] : [])],
    execArgv: ['--expose-gc'],
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
}));

export default defineConfig({ test: { projects, maxWorkers: 2 } });
