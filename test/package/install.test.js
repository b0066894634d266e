import { existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, inject, test } from 'vitest';
import { execute, install, tour } from './consumer.js';

const work = inject('work');
const tarball = inject('tarball');
const PREBUILD = `prebuilds/linux-${process.arch}/fsinfo.glibc.node`;
const FROM_SOURCE = 'build/Release/fsinfo.node';

/** An environment with no compiler, make or Python. */
function withoutTools() {
  const PATH = mkdtempSync(`${work}/bin-`);
  for (const name of ['node', 'npm', 'sh']) {
    symlinkSync(execute('sh', ['-c', 'command -v "$0"', name]).trim(), `${PATH}/${name}`);
  }
  return { PATH };
}

/** What a program that parses an fstab and then asks the kernel sees, in both forms. */
function tryParserAndQueries(project, env) {
  const source = `
    import 'fsinfo/context';
    import 'fsinfo/syscalls';
    import { FsinfoError, listMounts, listMountsSync, parseFstab } from 'fsinfo';
    const describe = (error) => error instanceof FsinfoError && error.message;
    const seen = [parseFstab('a /b c').entries[0].mountPoint, await listMounts().catch(describe)];
    try { listMountsSync(); } catch (error) { seen.push(describe(error)); }
    console.log(JSON.stringify(seen));`;
  const args = ['--input-type=module', '--eval', source];
  return JSON.parse(execute(process.execPath, args, { cwd: project, env }));
}

test.for(['--ignore-scripts', '--no-ignore-scripts'])('no compiler is needed, with %s', (flag) => {
  const env = withoutTools();
  expect(tour(install(work, [tarball, flag], env), undefined, env)).toBe(PREBUILD);
});

test('where the C library is musl, the tarball builds from source', () => {
  // node-gyp-build takes this variable's word for it.
  const env = { LIBC: 'musl' };
  expect(tour(install(work, [tarball], env), undefined, env)).toBe(FROM_SOURCE);
});

test('a git URL of the last commit builds from source', () => {
  const commit = execute('git', ['rev-parse', 'HEAD']).trim();
  expect(tour(install(work, [`git+file://${resolve()}#${commit}`]))).toBe(FROM_SOURCE);
});

test.for(['darwin', 'freebsd'])('on %s it installs, imports and parses', (platform) => {
  const disguise = `${work}/${platform}.cjs`;
  writeFileSync(disguise, `Object.defineProperty(process, 'platform', { value: '${platform}' });`);
  const env = { ...withoutTools(), NODE_OPTIONS: `--require ${disguise}` };
  const project = install(work, [tarball], env);
  expect(existsSync(`${project}/node_modules/fsinfo/build`)).toBe(false);
  const refusal = expect.stringContaining(`needs Linux, not ${platform}`);
  expect(tryParserAndQueries(project, env)).toEqual(['/b', refusal, refusal]);
});

test.for([
  ['missing', (file) => rmSync(file)],
  ['damaged', (file) => writeFileSync(file, 'not a library')],
])('with a %s addon the error says what to do', ([, spoil]) => {
  const project = install(work, [tarball, '--ignore-scripts']);
  spoil(`${project}/node_modules/fsinfo/${PREBUILD}`);
  const advice = expect.stringContaining('npm rebuild fsinfo');
  expect(tryParserAndQueries(project)).toEqual(['/b', advice, advice]);
});
