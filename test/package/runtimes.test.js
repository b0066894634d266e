// @module-tag release
import { writeFileSync } from 'node:fs';
import { expect, inject, test } from 'vitest';
import { needs } from '../support/needs.js';
import { copyOf, execute, expectAnswers, prebuild, tour } from './consumer.js';
import { condaForge, runtime, tools } from './runtimes.js';

const installed = inject('installed');

test.for(['node-20.0', 'node-22', 'node-24'])('the tarball works on %s', (name, context) => {
  if (name !== 'node-20.0') needs(context, condaForge);
  const run = (...args) => execute(runtime(name), args, { cwd: installed });
  expect(tour(installed, [runtime(name)])).toBe(prebuild('x64'));
  expectAnswers([runtime(name), 'app.cjs'], { cwd: installed });
  expect(run('node_modules/.bin/fsinfo', 'mounts', '/proc')).toMatch(/^\/proc +\S+ +proc/m);
  // What a build from source runs.
  expect(run('node_modules/fsinfo/scripts/native-sources.js')).toContain('native/binding/addon.cc');
});

test('the condition that ncc sets changes nothing for Node', () => {
  expect(tour(installed, [process.execPath, '--conditions=production'])).toBe(prebuild('x64'));
});

test('the tarball works on Bun', () => {
  const command = [runtime('bun'), '--no-install'];
  expect(tour(installed, command, { DO_NOT_TRACK: '1' })).toBe(prebuild('x64'));
});

test('the tarball works on Deno', () => {
  const command = [runtime('deno'), 'run', '--allow-all', '--cached-only'];
  const env = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: `${inject('work')}/deno` };
  expect(tour(installed, command, env)).toBe(prebuild('x64'));
});

test.for(['node-22', 'node-24'])(
  'on %s it needs leave to read only the project',
  (name, context) => {
    needs(context, condaForge);
    const flags = ['--permission', '--allow-addons', `--allow-fs-read=${installed}`];
    for (const app of ['app.cjs', 'app.mjs']) {
      expectAnswers([runtime(name), ...flags, app], { cwd: installed });
    }
  },
);

test('it works under Jest with no configuration, in several files of one process', () => {
  const project = copyOf(installed);
  writeFileSync(`${project}/package.json`, '{}');
  const source = `
    const { pathToFileURL } = require('node:url');
    const fsinfo = require('fsinfo');
    const { statfs } = require('fsinfo/syscalls');

    test('answers', async () => {
      for (const path of ['/proc', Buffer.from('/proc'), pathToFileURL('/proc')]) {
        expect(fsinfo.fsinfoSync(path, 'MOUNT_INFO').fsType).toBe('proc');
      }
      const { signal } = new AbortController();
      expect(await fsinfo.listMounts({ signal })).toStrictEqual(fsinfo.listMountsSync());
      await expect(statfs('/missing')).rejects.toBeInstanceOf(fsinfo.FsinfoError);
      await expect(fsinfo.whyBusy('/missing')).rejects.toBeInstanceOf(fsinfo.FsinfoError);
    });

    test('can be spied on', () => {
      jest.spyOn(fsinfo, 'diskUsageSync').mockReturnValue('spied');
      expect(require('fsinfo').diskUsageSync('/')).toBe('spied');
    });`;
  for (const name of ['one', 'two']) writeFileSync(`${project}/${name}.test.js`, source);
  const args = ['--runInBand', '--json', `--cacheDirectory=${project}/.jest`];
  const report = JSON.parse(execute(`${tools()}/.bin/jest`, args, { cwd: project }));
  expect(report).toMatchObject({ success: true, numPassedTests: 4 });
});
