import { existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, inject, test } from 'vitest';
import { webpack } from './bundlers.js';
import {
  copyOf,
  execute,
  expectAnswers,
  FROM_SOURCE,
  install,
  prebuild,
  RELEASE,
  tour,
} from './consumer.js';

const work = inject('work');
const tarball = inject('tarball');
const PREBUILD = prebuild(process.arch);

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

test(
  'a git URL of the last commit builds from source, and webpack takes that build along',
  RELEASE,
  () => {
    const commit = execute('git', ['rev-parse', 'HEAD']).trim();
    // npm compiles it twice, and this is no test of the optimizer.
    const project = install(work, [`git+file://${resolve()}#${commit}`], { CXXFLAGS: '-O0' });
    expect(tour(project)).toBe(FROM_SOURCE);
    webpack(project, 'app.mjs');
    rmSync(`${project}/node_modules`, { recursive: true });
    expectAnswers([process.execPath, `${project}/out/main.cjs`]);
  },
);

test('where no prebuild fits, the install script compiles', () => {
  // processors.test.js does that in earnest. Here node-gyp only notes how it was called.
  const { PATH } = withoutTools();
  writeFileSync(`${PATH}/node-gyp`, '#!/bin/sh\necho "node-gyp $@"', { mode: 0o755 });
  const cwd = `${copyOf(inject('installed'))}/node_modules/fsinfo`;
  const runScript = () => execute(process.execPath, ['scripts/install.js'], { cwd, env: { PATH } });
  expect(runScript()).toBe('');
  rmSync(`${cwd}/${PREBUILD}`);
  expect(runScript()).toBe('node-gyp rebuild\n');
});

test.for(['pack', 'publish'])('npm %s fails if a prebuild cannot be built', (command) => {
  // Only a tarball of one's own may do with fewer.
  const FSINFO_PREBUILDS = command === 'publish' ? 'none' : '';
  const env = { ...withoutTools(), npm_command: command, FSINFO_PREBUILDS };
  const attempt = () =>
    command === 'pack'
      ? execute('npm', ['pack', '--dry-run'], { env })
      : execute(process.execPath, ['scripts/prebuild/run.js'], { env });
  expect(attempt).toThrow(/No prebuild for arm64-musl/);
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
