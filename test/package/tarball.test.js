import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, inject, test } from 'vitest';
import { execute } from './consumer.js';

const tarball = inject('tarball');
const installed = inject('installed');
const bin = (name) => resolve('node_modules/.bin', name);

test('the tarball is small, and has both prebuilds and nothing for development', () => {
  const files = execute('tar', ['-tf', tarball]).match(/(?<=^package\/).*/gm);
  expect(files.filter((file) => file.endsWith('.node')).sort()).toEqual([
    'prebuilds/linux-arm64/fsinfo.glibc.node',
    'prebuilds/linux-x64/fsinfo.glibc.node',
  ]);
  expect(files.filter((file) => /^(src|test|build)\//.test(file))).toEqual([]);
  expect(statSync(tarball).size).toBeLessThan(2 ** 20);
});

test('no binary is committed', () => {
  expect(execute('git', ['ls-files', '*.node', '*.so', '*.o', '*.tgz'])).toBe('');
});

test('the command is installed', () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const fsinfo = (...args) => execute(`${installed}/node_modules/.bin/fsinfo`, args);
  expect(fsinfo('--version')).toBe(`${version}\n`);
  expect(fsinfo('get', ':mnt:fsType', '/proc')).toBe('proc\n');
});

test('publint finds nothing', () => {
  expect(execute(bin('publint'), ['run', tarball, '--strict'])).toContain('All good');
});

test('arethetypeswrong finds nothing', () => {
  // That rule is for the Nodes that cannot require() an ES module, which are too old for us.
  const args = [tarball, '--ignore-rules', 'cjs-resolves-to-esm', '--no-color'];
  expect(execute(bin('attw'), args)).toContain('No problems found');
});

test.for(['mts', 'cts'])('a .%s file gets the types of every entry', (extension) => {
  const file = `${installed}/typed.${extension}`;
  writeFileSync(
    file,
    `import { fsinfoSync } from 'fsinfo';
    import { unmount } from 'fsinfo/context';
    import { statfsSync } from 'fsinfo/syscalls';
    export const blocks: bigint = fsinfoSync('/', 'STATFS').blocks;
    // @ts-expect-error
    fsinfoSync('/', 'NO_SUCH_ATTRIBUTE');
    // @ts-expect-error
    statfsSync(true);
    // @ts-expect-error
    void unmount();`,
  );
  const types = ['--types', 'node', '--typeRoots', resolve('node_modules/@types')];
  const args = ['--noEmit', '--strict', '--module', 'node20', ...types, file];
  expect(execute(bin('tsc'), args, { cwd: installed })).toBe('');
});
