import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { fsinfoSync } from 'fsinfo';
import { expect, onTestFinished, test } from 'vitest';
import { directory, mount, run, scratch, umount } from '../support/mounts.js';
import { filesystem, needs, root, that, tool } from '../support/needs.js';
import { attempt } from './attempt.js';
import { disk, expectNoContradiction } from './fixtures.js';

const NAMES = [
  'LIMITS',
  'FEATURES',
  'SUPPORTS',
  'TIMESTAMP_INFO',
  'VOLUME_ID',
  'VOLUME_UUID',
  'VOLUME_NAME',
];
const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));

/** The opens and ioctls, with their descriptors' paths, of a process that asks about these paths. */
function trace(...paths) {
  const log = `${scratch()}/log`;
  const script = `for (const path of process.argv.slice(1)) require('fsinfo').fsinfoSync(path, ${JSON.stringify(NAMES)})`;
  const strace = ['-f', '-y', '-o', log, '-e', 'trace=/^open,ioctl'];
  execFileSync('strace', [...strace, process.execPath, '-e', script, ...paths], {
    cwd: PACKAGE,
    stdio: 'pipe',
  });
  return fs.readFileSync(log, 'utf8').split('\n');
}

function asNobody(action) {
  process.seteuid(65534);
  try {
    return action();
  } finally {
    process.seteuid(0);
  }
}

test('a file, a FIFO or a device is never really opened', (context) => {
  needs(context, tool('strace'));
  const { path } = disk(context, 'ext4', 'mkfs.ext4 -q', { megabytes: 16 });
  const targets = ['file', 'fifo', 'device'].map((name) => `${path}/${name}`);
  fs.writeFileSync(targets[0], '');
  attempt('fifo', targets[1]);
  attempt('device', targets[2], 1, 3);
  const calls = trace(...targets);
  for (const target of targets) {
    const touching = calls.filter((call) => call.includes(target));
    expect(touching).not.toEqual([]);
    expect(touching.filter((call) => !call.includes('O_PATH'))).toEqual([]);
    expect(fsinfoSync(target, ['LIMITS', 'VOLUME_UUID'])).toEqual(
      fsinfoSync(path, ['LIMITS', 'VOLUME_UUID']),
    );
  }
});

test('a FUSE daemon gets no open and no ioctl', (context) => {
  needs(context, root, filesystem('fuse'), tool('bindfs'), tool('strace'));
  const home = scratch();
  const path = directory(`${home}/mount`);
  run('bindfs', directory(`${home}/source`), path);
  onTestFinished(() => umount(path));
  const touching = trace(path).filter((call) => call.includes(path));
  expect(touching).not.toEqual([]);
  expect(touching.filter((call) => !call.includes('O_PATH'))).toEqual([]);
});

test.for([
  ['ext4', 'mkfs.ext4 -q -E lazy_itable_init=0', 16],
  ['btrfs', 'mkfs.btrfs -q --mixed', 32],
])('%s is not written to, even by an access time', ([type, mkfs, megabytes], context) => {
  const { path, image } = disk(context, type, mkfs, { options: 'strictatime', megabytes });
  const digest = () => {
    run('sync', '--file-system', path);
    return createHash('sha1').update(fs.readFileSync(image)).digest('hex');
  };
  const before = digest();
  fsinfoSync(path, NAMES);
  expect(digest()).toBe(before);
  fs.readdirSync(path);
  expect(digest()).not.toBe(before);
});

test('an automount point stays idle', (context) => {
  needs(context, root, filesystem('debugfs'), filesystem('tracefs'));
  const path = directory(`${scratch()}/debug`);
  mount('-t', 'debugfs', 'debugfs', path);
  const isMounted = () =>
    fs.readFileSync('/proc/self/mountinfo', 'utf8').includes(`${path}/tracing`);
  needs(context, that(fs.readdirSync(path).includes('tracing'), 'the automount point of debugfs'));
  expect(fsinfoSync(`${path}/tracing`, NAMES).VOLUME_ID).toBe('debugfs');
  expect(isMounted()).toBe(false);
  fs.readdirSync(`${path}/tracing`);
  expect(isMounted()).toBe(true);
});

test.for([
  ['ext4', 'mkfs.ext4 -q -L data'],
  ['xfs', 'mkfs.xfs -q -L data'],
  ['btrfs', 'mkfs.btrfs -q -L data'],
])('without root, %s says the same, or null behind a closed directory', ([type, mkfs], context) => {
  const { path } = disk(context, type, mkfs);
  fs.mkdirSync(`${path}/closed`, 0o700);
  const full = fsinfoSync(path, NAMES);
  expect(asNobody(() => fsinfoSync(path, NAMES))).toEqual(full);

  const partial = asNobody(() => fsinfoSync(`${path}/closed`, NAMES));
  expect(partial.VOLUME_NAME).toBeNull();
  expectNoContradiction(full, partial);
});

test('a closed directory of ext4 may be one that ignores case', (context) => {
  const { path } = disk(context, 'ext4', 'mkfs.ext4 -q', { megabytes: 16 });
  fs.mkdirSync(`${path}/closed`, 0o700);
  const ask = () => fsinfoSync(`${path}/closed`, 'FEATURES');
  expect(ask()).toMatchObject({ nameCaseIndep: false, nameNonUtf8: true });
  expect(asNobody(ask)).toMatchObject({ nameCaseIndep: null, nameNonUtf8: null });
});
