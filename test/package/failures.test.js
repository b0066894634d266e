// Each cause of a failure to load is named, with its own remedy, by the library and the command.
// @module-tag release
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, inject, test } from 'vitest';
import { needs } from '../support/needs.js';
import { copyOf, execute, outcomeOf, prebuild } from './consumer.js';
import { condaForge, runtime } from './runtimes.js';

const disguise = (key, value) => [
  '--import',
  `data:text/javascript,Object.defineProperty(process, '${key}', { value: '${value}' })`,
];

const CAUSES = {
  'another system': {
    flags: () => disguise('platform', 'darwin'),
    message: /needs Linux, not darwin; check process\.platform/,
  },
  'another processor': {
    flags: () => disguise('arch', 'riscv64'),
    message: /no prebuild for Linux on riscv64 with glibc; install a C\+\+20.*npm rebuild fsinfo/,
  },
  'a missing prebuild': {
    spoil: (addon) => rmSync(addon),
    message: /no prebuild for Linux on x64 with glibc; .*npm rebuild fsinfo/,
  },
  'a damaged prebuild': {
    spoil: (addon) => writeFileSync(addon, 'not a library'),
    message: /did not load \(.*fsinfo\.glibc\.node: file too short\); .*npm rebuild fsinfo/,
  },
  'the addon of another version': {
    spoil(addon) {
      const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
      const other = version.replace(/\d/g, '9');
      writeFileSync(
        addon,
        readFileSync(addon, 'latin1').replace(`${version}\0`, `${other}\0`),
        'latin1',
      );
    },
    message: /fsinfo\.glibc\.node' is not the addon of fsinfo \d/,
  },
  'the permission model': {
    flags: (project) => ['--permission', `--allow-fs-read=${project}`],
    message: /permission model .*--allow-addons/,
  },
  'an addon that the permission model hides': {
    flags: (project) => ['--permission', '--allow-addons', `--allow-fs-read=${project}`],
    setting: '/hidden/fsinfo.node',
    message: /permission model .*--allow-fs-read=\/hidden\/fsinfo\.node/,
  },
  '--no-addons': { flags: () => ['--no-addons'], message: /without --no-addons/ },
  'a setting that leads nowhere': {
    setting: 'missing.node',
    message: /FSINFO_ADDON is 'missing\.node', where there is no addon/,
  },
  'a setting that leads through a file': {
    setting: 'app.cjs/fsinfo.node',
    message: /FSINFO_ADDON is 'app\.cjs\/fsinfo\.node', where there is no addon/,
  },
  'a setting for another C library': {
    setting: `node_modules/fsinfo/${prebuild('x64', 'musl')}`,
    message: /did not load .*set FSINFO_ADDON to .* Linux on x64 with glibc/,
  },
};

test.for(Object.entries(CAUSES))('%s', ([, { flags, spoil, setting = '', message }], context) => {
  needs(context, condaForge);
  const cwd = copyOf(inject('installed'));
  spoil?.(`${cwd}/node_modules/fsinfo/${prebuild('x64')}`);
  const [node, ...words] = [runtime('node-24'), '--no-warnings', ...(flags?.(cwd) ?? [])];
  const env = { ...process.env, FSINFO_ADDON: setting };

  const outcome = outcomeOf([node, ...words, 'app.mjs'], { cwd, env });
  expect(outcome).toEqual({ isOurs: true, message: expect.stringMatching(message) });
  expect(outcome.message).toMatch(/^ENOSYS: /);

  for (const args of [[], ['mounts'], ['df'], ['get', ':mnt:fsType', '/']]) {
    const command = [...words, 'node_modules/fsinfo/dist/cli.cjs', ...args];
    const { status, stderr } = spawnSync(node, command, { cwd, env, encoding: 'utf8' });
    expect({ status, stderr }).toEqual({ status: 1, stderr: `fsinfo: ${outcome.message}\n` });
  }
});

test('a shortage of descriptors is told as one, and passes', () => {
  const script = `
    const { FsinfoError, isMountPointSync, whyBusy } = require('fsinfo');
    const held = [];
    try { for (;;) held.push(fs.openSync('/dev/null')); } catch {}
    const describe = (error) => error instanceof FsinfoError && error.code;
    const seen = [];
    try { isMountPointSync('/proc'); } catch (error) { seen.push(describe(error)); }
    whyBusy('/missing').catch(describe).then(async (code) => {
      held.forEach((fd) => fs.closeSync(fd));
      console.log(...seen, code, isMountPointSync('/proc'), await whyBusy('/missing').catch(describe));
    });`;
  const args = ['--nofile=64', process.execPath, '--input-type=commonjs', '--eval', script];
  expect(execute('prlimit', args, { cwd: inject('installed') })).toBe(
    'EMFILE EMFILE true ENOENT\n',
  );
});

test('a package that is lost before its addon loads is not called bundled', () => {
  const script = `
    const { diskUsage } = require('fsinfo');
    fs.rmSync('node_modules', { recursive: true });
    diskUsage('/').catch((error) => console.log(error.message));`;
  const cwd = copyOf(inject('installed'));
  expect(execute(process.execPath, ['--input-type=commonjs', '--eval', script], { cwd })).toMatch(
    /^ENOSYS: fsinfo cannot reach its addon .*call kernelSupport\(\) before a chroot/,
  );
});

test('a Node that lacks --allow-addons is not told to use it', () => {
  const command = [runtime('node-20.0'), '--experimental-permission', '--allow-fs-read=*'];
  const { message } = outcomeOf([...command, 'app.cjs'], { cwd: inject('installed') });
  expect(message).toMatch(/permission model .*; use Node 20\.12 or later, with --allow-addons/);
});

test('a refusal by Deno is named', () => {
  const flags = ['--allow-read', '--allow-env', '--no-prompt', '--cached-only'];
  const env = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: `${inject('work')}/deno` };
  const options = { cwd: inject('installed'), env };
  expect(outcomeOf([runtime('deno'), 'run', ...flags, 'app.mjs'], options).message).toMatch(
    /^ENOSYS: Deno's permission model .*; run deno with --allow-all/,
  );
});

test('what the permission model refuses later on is named too', (context) => {
  needs(context, condaForge);
  const cwd = inject('installed');
  const flags = ['--no-warnings', '--permission', '--allow-addons'];
  const run = (...args) =>
    spawnSync(runtime('node-24'), [...flags, ...args], { cwd, encoding: 'utf8' });
  const check = run(`--allow-fs-read=${cwd}`, 'node_modules/fsinfo/dist/cli.cjs', 'check');
  expect(check.stderr).toMatch(/^fsinfo: EACCES: .*--allow-fs-read.*'\/etc\/fstab'/);
  const probe = `require('fsinfo').probeDevice('package.json').catch((e) => console.log(e.message))`;
  expect(run('--allow-fs-read=*', '-e', probe).stdout).toMatch(/^EACCES: .*--allow-child-process/);
});
