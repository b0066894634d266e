// Test runners have module caches and realms of their own, and the library must stay one copy in them.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, inject, test } from 'vitest';
import { copyOf, execute } from './consumer.js';
import { tools } from './runtimes.js';

function projectWith(files) {
  const project = copyOf(inject('installed'));
  for (const [name, text] of Object.entries(files)) writeFileSync(`${project}/${name}`, text);
  return project;
}

/** Checks the `library` and `context` that are in scope, by calls of several of their files. */
const EXPECT_ONE_LIBRARY = `
  await expect(library.diskUsage('/missing')).rejects.toBeInstanceOf(library.FsinfoError);
  await expect(context.unmount('/missing')).rejects.toBeInstanceOf(library.FsinfoError);
  expect(library.parseOptions('ro')).toBeInstanceOf(Array);
  expect(await library.listMounts()).toBeInstanceOf(Array);`;

test('Jest may reset, isolate and mock modules, and count coverage', () => {
  const requireBoth = "library = require('fsinfo'); context = require('fsinfo/context');";
  const after = (setUp) => `let library, context;
    ${setUp}
    test('is one library', async () => { ${EXPECT_ONE_LIBRARY} });`;
  const files = {
    'reset.test.cjs': after(`${requireBoth} beforeEach(() => jest.resetModules());`),
    'isolated.test.cjs': after(`jest.isolateModules(() => { ${requireBoth} });`),
    'unmocked.test.cjs': after(`
      jest.enableAutomock().unmock('fsinfo').unmock('fsinfo/context'); ${requireBoth}`),
    'mocked-fs.test.cjs': after(`jest.mock('fs'); ${requireBoth}`),
    'mocked.test.cjs': `jest.mock('fsinfo');
      test('is mocked', () => expect(require('fsinfo').diskUsageSync('/')).toBeUndefined());`,
    'imported.test.mjs': after(`
      library = await import('fsinfo'); context = await import('fsinfo/context');`),
  };
  const cwd = projectWith(files);
  const args = ['--runInBand', '--json', '--coverage', `--cacheDirectory=${cwd}/.jest`];
  const env = { NODE_OPTIONS: '--experimental-vm-modules' };
  const report = JSON.parse(execute(`${tools()}/.bin/jest`, args, { cwd, env }));
  expect(report).toMatchObject({ success: true, numPassedTests: Object.keys(files).length });
});

test.for(['forks', 'threads', 'vmThreads'])('it works in the %s of Vitest', (pool) => {
  const cwd = projectWith({
    'imported.test.js': `
      import { createRequire } from 'node:module';
      import * as library from 'fsinfo';
      import * as context from 'fsinfo/context';
      test('is one library', async () => {
        vi.resetModules();
        ${EXPECT_ONE_LIBRARY}
        expect(createRequire(import.meta.url)('fsinfo').FsinfoError).toBe(library.FsinfoError);
      });`,
  });
  const args = ['run', '--globals', `--pool=${pool}`, '--reporter=json'];
  const report = JSON.parse(execute(resolve('node_modules/.bin/vitest'), args, { cwd }));
  expect(report).toMatchObject({ success: true, numPassedTests: 1 });
});
