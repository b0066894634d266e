// Each problem is made for real, and judged by what a program that uses the mount then gets.
import { fsinfoSync, mountHealth, mountHealthSync } from 'fsinfo';
import { closeSync, openSync, readFileSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failure, file, findmnt, writeError } from '../context/support.js';
import { image, loopDevice } from '../devices/support.js';
import { inChild } from '../support/child.js';
import { SILENT_NEEDS, silentFuse } from '../support/fuse.js';
import { directory, mount, remount, run, scratch, tmpfs, umount } from '../support/mounts.js';
import { filesystem, linux, mounting, needs, root, tool, unmet } from '../support/needs.js';
import { holdTimers, settledSync } from '../support/threads.js';
import { container } from '../watch/watching.js';
import { failingFuse, raiseError, resize, shuttingDown, volume } from './volumes.js';
import { watch } from './watch.js';

function bound(source) {
  const path = file(`${scratch()}/bound`);
  mount('--bind', source, path);
  return path;
}

test.for(['xfs', 'ext4', 'f2fs'])('%s that has shut down', async (type, context) => {
  const { path, fail } = shuttingDown(context, type);
  const checks = [await watch(path), await watch(bound(`${path}/file`))];
  fail();
  expect(writeError(path)).toBe('EIO');
  for (const expectProblem of checks) await expectProblem('shutdown', /shut down/);
});

test('ext4 that went read-only after an error', async (context) => {
  const made = volume(context, 'ext4', 'errors=remount-ro');
  const expectProblem = await watch(made.path);
  raiseError(made);
  const shutsDown = !unmet(linux('6.6')) && unmet(linux('6.15'));
  expect(writeError(made.path)).toBe(shutsDown ? 'EIO' : 'EROFS');
  await expectProblem(shutsDown ? 'shutdown' : 'errors');
});

test('an error that ext4 has survived is no problem, nor is being read-only', async (context) => {
  const made = volume(context, 'ext4', 'errors=continue');
  raiseError(made);
  expect([writeError(made.path), mountHealthSync(made.path).problem]).toEqual([null, null]);
  umount(made.path);
  mount('-r', made.device, made.path);
  await watch(made.path);
});

test('nor is a remount through one bind of an ext4 with old errors', (context) => {
  needs(context, linux('6.6'));
  const made = volume(context, 'ext4', 'errors=continue');
  raiseError(made);
  const other = scratch();
  run('sync', '-f', made.path);
  mount('--bind', made.path, directory(`${other}/bind`));
  remount(made.path, 'ro');
  expect(mountHealthSync(`${other}/bind`).problem).toBeNull();
});

test('an overlay on a filesystem that has shut down is an error, and never health', async (context) => {
  needs(context, filesystem('overlay'));
  const { path, fail } = shuttingDown(context, 'ext4');
  const layers = ['lower', 'upper', 'work'].map(
    (name) => `${name}dir=${directory(`${path}/${name}`)}`,
  );
  const merged = directory(`${scratch()}/merged`);
  mount('-t', 'overlay', '-o', layers.join(), 'overlay', merged);
  expect((await mountHealth(merged)).problem).toBeNull();
  fail();
  expect(writeError(merged)).toBe('EIO');
  await expect(mountHealth(merged)).rejects.toThrow(failure('EIO'));
});

test('an event loop that was busy makes no healthy mount hung', async (context) => {
  needs(context, mounting);
  // Its name takes a second look.
  const target = file(`${scratch()}/x (deleted)`);
  onTestFinished(() => vi.useRealTimers());
  for (let round = 0; round < 20; round++) {
    await new Promise((resolve) => setTimeout(resolve)); // Timers fire in this phase of the loop.
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const asking = mountHealth(target, { timeout: 20 });
    settledSync();
    vi.advanceTimersByTime(20);
    expect((await asking).problem).toBeNull();
    vi.useRealTimers();
  }
});

test('btrfs that went read-only after an error, and not by a remount', async (context) => {
  const made = volume(context, 'btrfs');
  remount(made.path, 'ro');
  const expectProblem = await watch(made.path);
  remount(made.path, 'rw');
  // Its writes fail for as long as the disk is too small for them.
  file(`${made.path}/more`);
  resize(made, 1);
  expect(() => run('sync', '-f', made.path)).toThrow();
  expect(findmnt('FS-OPTIONS', made.path)).toMatch(/^ro,/);
  await expectProblem('errors', /read-only after an error/);
});

test.for(['ext4', 'xfs', 'btrfs'])('%s on a device with a size of 0', async (type, context) => {
  const made = volume(context, type);
  const checks = [await watch(made.path), await watch(bound(made.device))];
  resize(made, 0);
  for (const expectProblem of checks) {
    await expectProblem('device-gone', `${basename(made.device)} has a size of 0`);
  }
});

test('a raw volume whose partition has been removed', async (context) => {
  needs(context, root, tool('addpart'), tool('delpart'));
  const device = loopDevice(image(8), '--partscan');
  run('addpart', device, '1', '2048', '2048');
  const number = readFileSync(`/sys/class/block/${basename(device)}p1/dev`, 'utf8').trim();
  const node = `${scratch()}/node`;
  run('mknod', node, 'b', ...number.split(':'));
  expect(mountHealthSync(node).problem).toBeNull();
  run('delpart', device, '1');
  expect(await mountHealth(node)).toEqual({
    problem: 'device-gone',
    message: `The block device ${number} has been removed.`,
  });
});

test.for([
  ['ENOTCONN', 'disconnected'],
  ['EHOSTDOWN', 'disconnected'],
  ['ESTALE', 'stale'],
])('FUSE that fails with %s is %s', async ([code, problem], context) => {
  const { path, fail } = await failingFuse(context, code);
  const expectProblem = await watch(path);
  await fail();
  await expectProblem(problem);
  expect((await mountHealth(`${path}/a/b`)).problem).toBe(problem);
});

test.for(['EIO', 'EACCES'])('a bare %s is an error, and never health', async (code, context) => {
  const { path, fail } = await failingFuse(context, code);
  await fail();
  await expect(mountHealth(path)).rejects.toThrow(failure(code));
  expect(() => mountHealthSync(path)).toThrow(failure(code));
});

test('a mount that hangs, however often it is asked, and one beside it', async (context) => {
  needs(context, ...SILENT_NEEDS);
  const root = scratch();
  await silentFuse([`${root}/hung`]);
  const { pid } = await container();
  onTestFinished(holdTimers());
  const ways = [[`${root}/hung`], [`${root}/hung/below`, { pid }], ['hung', { root }]];
  const asking = Array.from({ length: 30 }, (_, index) => {
    const [path, options] = ways[index % ways.length];
    return mountHealth(path, { ...options, timeout: 50 });
  });
  const hung = { problem: 'hung', message: expect.stringContaining('50 ms') };
  expect(await Promise.all(asking)).toEqual(asking.map(() => hung));
  expect((await mountHealth(root, { timeout: 50 })).problem).toBeNull();

  const controller = new AbortController();
  const aborted = mountHealth(`${root}/hung`, { signal: controller.signal, timeout: 60_000 });
  controller.abort();
  await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
});

test('a bind whose source has been deleted, or replaced', async (context) => {
  needs(context, mounting);
  const home = scratch();
  mount('--bind', directory(`${home}/source`), directory(`${home}/place`));
  const checks = [await watch(`${home}/place`), await watch(bound(file(`${home}/hosts`)))];
  rmdirSync(`${home}/source`);
  renameSync(file(`${home}/new`), `${home}/hosts`);
  expect(writeError(`${home}/place`)).toBe('ENOENT');
  await checks[0]('source-deleted', '/source on');
  await checks[1]('source-deleted', '/hosts on');
});

test('a file that is deleted, or is named as if it were, is no problem of its mount', (context) => {
  needs(context, mounting);
  const home = scratch();
  const fd = openSync(file(`${home}/gone`));
  onTestFinished(() => closeSync(fd));
  rmSync(`${home}/gone`);
  const targets = [fd, file(`${home}/x (deleted)`), bound(file(`${home}/deleted`))];
  expect(targets.map((target) => mountHealthSync(target).problem)).toEqual([null, null, null]);
});

test('a missing path, a covered mount and a missing sysfs are errors', async (context) => {
  const { path } = volume(context, 'ext4');
  await expect(mountHealth(`${path}/missing`)).rejects.toThrow(failure('ENOENT'));
  const covered = fsinfoSync(tmpfs(`${path}/place`), 'MOUNT_INFO');
  tmpfs(`${path}/place`);
  await expect(mountHealth(covered)).rejects.toThrow(failure('EXDEV'));
  tmpfs('/sys');
  try {
    await expect(mountHealth(path)).rejects.toThrow(/\/sys/);
  } finally {
    umount('/sys');
  }
});

test.for(['ext4', 'xfs', 'btrfs', 'f2fs'])('asking writes nothing to %s', async (type, context) => {
  const { path, device } = volume(context, type, 'strictatime');
  const writes = () => {
    run('sync', '-f', path);
    return run('stat', '-c', '%x %y %z', path, `${path}/file`);
  };
  const before = writes();
  // A write would wait for the thaw.
  run('fsfreeze', '--freeze', path);
  try {
    for (const target of [path, `${path}/file`, device]) {
      expect((await mountHealth(target, { timeout: 60_000 })).problem).toBeNull();
    }
  } finally {
    run('fsfreeze', '--unfreeze', path);
  }
  expect(writes()).toBe(before);
});

test('a shutdown is told without privilege', (context) => {
  const { path, fail } = shuttingDown(context, 'ext4');
  const main = (library, path) => {
    library.kernelSupport(); // The addon may lie where nobody else can read it.
    process.setuid(65534);
    return library.mountHealthSync(path).problem;
  };
  expect(inChild(main, { args: [path] })).toBeNull();
  fail();
  expect(inChild(main, { args: [path] })).toBe('shutdown');
});
