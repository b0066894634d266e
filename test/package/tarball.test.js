import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, inject, test } from 'vitest';
import { copyOf, execute, RELEASE } from './consumer.js';

const tarball = inject('tarball');
const installed = inject('installed');
const bin = (name) => resolve('node_modules/.bin', name);

/** With `node16`, which knows no require() of an ES module. */
function typeCheck(project, file) {
  const types = ['--types', 'node', '--typeRoots', resolve('node_modules/@types')];
  const args = ['--noEmit', '--strict', '--module', 'node16', ...types, file];
  return execute(bin('tsc'), args, { cwd: project });
}

const files = execute('tar', ['-tf', tarball]).match(/(?<=^package\/).*/gm);

test('the tarball is small, and has every prebuild', RELEASE, () => {
  expect(files.filter((file) => file.endsWith('.node')).sort()).toEqual([
    'prebuilds/linux-arm/fsinfo.glibc.node',
    'prebuilds/linux-arm64/fsinfo.glibc.node',
    'prebuilds/linux-arm64/fsinfo.musl.node',
    'prebuilds/linux-x64/fsinfo.glibc.node',
    'prebuilds/linux-x64/fsinfo.musl.node',
  ]);
  expect(statSync(tarball).size).toBeLessThan(3_000_000);
});

test('the tarball has the man page and the completion, and nothing for development', () => {
  expect(files).toEqual(expect.arrayContaining(['dist/fsinfo.1', 'dist/fsinfo.bash']));
  expect(files.filter((file) => /^(src|test|build)\//.test(file))).toEqual([]);
});

test('the links of the README and the manual lead to files of the tarball', () => {
  const root = `${installed}/node_modules/fsinfo`;
  const pages = ['README.md', ...readdirSync(`${root}/docs`).map((name) => `docs/${name}`)];
  const targets = pages.flatMap((page) =>
    [...readFileSync(`${root}/${page}`, 'utf8').matchAll(/\]\(([\w./-]+)[#)]/g)].map(([, file]) =>
      resolve(root, dirname(page), file),
    ),
  );
  expect(targets).toContain(`${root}/docs/install.md`);
  expect(targets.filter((file) => !existsSync(file))).toEqual([]);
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

test('publint has no warning', () => {
  expect(execute(bin('publint'), ['run', tarball, '--strict', '--level', 'warning'])).toContain(
    'All good',
  );
});

test('arethetypeswrong finds nothing', () => {
  expect(execute(bin('attw'), [tarball, '--no-color'])).toContain('No problems found');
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
  expect(typeCheck(installed, file)).toBe('');
});

test('a class is one type, whether it is imported or required', () => {
  const project = copyOf(installed);
  const source = {
    'required.cts': `import { FsContext } from 'fsinfo/context';
      export const context = FsContext.openSync('tmpfs');`,
    'imported.mts': `import type { FsContext } from 'fsinfo/context';
      import { context } from './required.cjs';
      export const same: FsContext = context;`,
  };
  for (const [name, text] of Object.entries(source)) writeFileSync(`${project}/${name}`, text);
  expect(typeCheck(project, 'imported.mts')).toBe('');
});
