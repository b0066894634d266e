import { expect, inject, test } from 'vitest';
import { tour } from './consumer.js';
import { runtime } from './runtimes.js';

const installed = inject('installed');
const prebuild = (arch) => `prebuilds/linux-${arch}/fsinfo.glibc.node`;

test.for(['node-20', 'node-22', 'node-24'])('the tarball works on %s', (name) => {
  expect(tour(installed, [runtime(name)])).toBe(prebuild('x64'));
});

test('the tarball works on arm64', () => {
  const command = ['qemu-aarch64', '-L', '/usr/aarch64-linux-gnu', runtime('node-arm64')];
  expect(tour(installed, command)).toBe(prebuild('arm64'));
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
