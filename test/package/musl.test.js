// @module-tag release
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync } from 'node:fs';
import { expect, inject, test } from 'vitest';
import { execute, expectAnswers, prebuild, tour } from './consumer.js';
import { makeMuslRoot, nodeOutside } from './musl-root.js';

const installed = inject('installed');

function newRoot(arch) {
  const root = mkdtempSync(`${inject('work')}/musl-${arch}-`);
  return { root, musl: makeMuslRoot(arch, root) };
}

/** The command for the root's Node, with the root as its own, and the installed project as /app. */
function nodeInside(root, ...emulator) {
  const enter = `mount --rbind /proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    mount --bind . "$0/app" && exec unshare --root "$0" --wd /app "$@"`;
  return ['unshare', '-Urm', 'sh', '-c', enter, root, ...emulator, '/bin/node'];
}

test('the tarball works on x64, in a root that has musl 1.2.5 or later and no glibc', () => {
  const { root, musl } = newRoot('x64');
  const [, version] = /Version (\S+)/.exec(spawnSync(root + musl, { encoding: 'utf8' }).stderr);
  expect(version.localeCompare('1.2.5', 'en', { numeric: true })).toBeGreaterThanOrEqual(0);
  expect(tour(installed, nodeInside(root))).toBe(prebuild('x64', 'musl'));
});

test('the tarball works on arm64, in such a root', () => {
  const { root } = newRoot('arm64');
  cpSync('/usr/bin/qemu-aarch64-static', `${root}/bin/qemu`);
  expect(tour(installed, nodeInside(root, '/bin/qemu'))).toBe(prebuild('arm64', 'musl'));
});

test('musl is found without leave to read /proc, and the install script compiles nothing', () => {
  const { root, musl } = newRoot('x64');
  const node = nodeOutside(root, musl);
  const flags = ['--permission', '--allow-addons', `--allow-fs-read=${installed}`];
  expectAnswers([node, ...flags, 'app.mjs'], { cwd: installed });

  const cwd = `${installed}/node_modules/fsinfo`;
  expect(execute(node, ['scripts/install.js'], { cwd, env: { PATH: '/nowhere' } })).toBe('');
});

test('the tests of the back ends pass on x64', () => {
  const { root, musl } = newRoot('x64');
  const results = `${root}/results.json`;
  // Beside Node, where the tests that make a chroot still see it.
  const addon = `${root}/fsinfo.node`;
  cpSync(`${installed}/node_modules/fsinfo/${prebuild('x64', 'musl')}`, addon);
  const env = {
    TEST_NODE: nodeOutside(root, musl),
    // glibc cannot load it, so no test passes on another Node.
    FSINFO_ADDON: addon,
  };
  const reporters = ['--reporter=dot', '--reporter=json', `--outputFile=${results}`];
  const config = ['--config', 'test/package/backends.config.js'];
  execute('node_modules/.bin/vitest', ['run', ...config, ...reporters], { env });
  expect(JSON.parse(readFileSync(results, 'utf8')).numPassedTests).toBeGreaterThan(100);
});
