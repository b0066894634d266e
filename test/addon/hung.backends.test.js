// A real FUSE daemon, stopped or killed. Nothing here may touch it with a Sync form.
import {
  diskUsage,
  fsinfo,
  getValue,
  isMountPoint,
  kernelSupport,
  listDiskUsage,
  listMounts,
} from 'fsinfo';
import { statfs, statx } from 'fsinfo/syscalls';
import { once } from 'node:events';
import { closeSync, openSync, readdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { inChild, LIBRARY_URL } from '../support/child.js';
import { bindfs, FUSE_NEEDS, hang } from '../support/fuse.js';
import { directory, mount, scratch, tmpfs } from '../support/mounts.js';
import { needs, that } from '../support/needs.js';
import { holdTimers } from '../support/threads.js';
import { container } from '../watch/watching.js';

const SHORT = { timeout: 50 };
// Only a failing test waits this long.
const AMPLE = { timeout: 30_000 };
const TIMED_OUT = { code: 'ETIMEDOUT', errno: -110 };

beforeEach((context) => {
  needs(context, ...FUSE_NEEDS);
  return holdTimers();
});

const count = (folder) => readdirSync(`/proc/self/${folder}`).length;

// The kernel then asks the daemon for permission at every step of a path.
const UNCACHED = ['-o', 'attr_timeout=0'];

async function fuseMount(...options) {
  const home = scratch();
  const path = `${home}/fuse`;
  directory(`${home}/source/inner`);
  const daemon = await bindfs(`${home}/source`, path, ...options);
  return { home, path, daemon };
}

async function expectTableToAnswer(path) {
  expect(await listMounts(AMPLE)).toContainEqual(await fsinfo(path, 'MOUNT_INFO', AMPLE));
  expect(await getValue(path, ':mnt:mountPoint', AMPLE)).toBe(path);
  expect(await isMountPoint(path, AMPLE)).toBe(true);
  // A final slash asks whether it is a directory, which only statx tells from the cache.
  if (kernelSupport().statx) expect(await isMountPoint(`${path}/`, AMPLE)).toBe(true);
}

async function expectPollsToTimeOut(target) {
  const polls = Array.from({ length: 100 }, (_, n) =>
    diskUsage(target(n), SHORT).catch(({ code }) => code),
  );
  expect(new Set(await Promise.all(polls))).toEqual(new Set(['ETIMEDOUT']));
}

test('calls that need the daemon time out or abort, the table answers, and all resumes', async () => {
  const { home, path, daemon } = await fuseMount();
  const fd = openSync(path);
  onTestFinished(() => closeSync(fd));
  await hang(daemon);

  await expect(fsinfo(path, 'STATFS', SHORT)).rejects.toMatchObject({ ...TIMED_OUT, path });
  const calls = [
    diskUsage(fd, SHORT),
    fsinfo(path, 'LIMITS', SHORT),
    isMountPoint(`${path}/inner`, SHORT),
    statfs(path, SHORT),
    statx(`${path}/inner`, SHORT),
  ];
  await Promise.all(calls.map((call) => expect(call).rejects.toMatchObject(TIMED_OUT)));

  const controller = new AbortController();
  const aborted = diskUsage(path, { signal: controller.signal });
  controller.abort('enough');
  await expect(aborted).rejects.toMatchObject({
    name: 'AbortError',
    code: 'ABORT_ERR',
    cause: 'enough',
  });
  await expectTableToAnswer(path);

  const entries = await listDiskUsage({ ...SHORT, under: home });
  expect(entries.map(({ usage, error }) => error?.code ?? usage.total > 0)).toEqual([
    true,
    'ETIMEDOUT',
  ]);

  const patient = Array.from({ length: 50 }, (_, n) => diskUsage(n % 2 ? path : `${path}/inner`));
  daemon.kill('SIGCONT');
  const { total } = await diskUsage(home, AMPLE);
  for (const usage of await Promise.all(patient)) expect(usage.total).toBe(total);
});

test('a thousand polls leave few threads and descriptors, and hold up nothing else', async () => {
  const { home, path, daemon } = await fuseMount();
  const binds = Array.from({ length: 10 }, (_, n) => directory(`${home}/bind-${n}`));
  for (const bind of binds) mount('--bind', path, bind);
  symlinkSync(path, `${home}/link`);
  await Promise.all([readFile('/proc/version'), diskUsage(home)]);
  const before = { threads: count('task'), descriptors: count('fd') };
  await hang(daemon);

  // The mount itself, other mounts of it, and ever new names in it, some through a symlink.
  const target = (n) =>
    [path, binds[(n >> 2) % 10], `${path}/name-${n}`, `${home}/link/name-${n}`][n % 4];
  const polls = Array.from({ length: 1000 }, (_, n) =>
    diskUsage(target(n), SHORT).catch(({ code }) => code),
  );
  const unbounded = Promise.allSettled(Array.from({ length: 200 }, (_, n) => diskUsage(target(n))));
  expect(new Set(await Promise.all(polls))).toEqual(new Set(['ETIMEDOUT']));

  expect((await diskUsage(`${home}/source/../source/inner`, AMPLE)).total).toBeGreaterThan(0);
  await expect(diskUsage(`${home}/missing`, AMPLE)).rejects.toMatchObject({ code: 'ENOENT' });
  expect(await readFile('/proc/version', 'utf8')).toMatch(/^Linux/);
  await expectTableToAnswer(path);
  // Without statx, mounts of one filesystem cannot be told to be one, and each has its own share.
  const bound = process.env.TEST_BACKEND.match(/no-statx|only-proc/) ? 70 : 30;
  expect(count('task') - before.threads).toBeLessThan(bound);
  expect(count('fd') - before.descriptors).toBeLessThan(bound);

  daemon.kill('SIGCONT');
  await unbounded;
  await vi.waitUntil(
    () => count('task') <= before.threads && count('fd') <= before.descriptors,
    AMPLE,
  );
});

test('polls through /proc/PID/root hold up no healthy path', async () => {
  const { home, path, daemon } = await fuseMount();
  // Only in the other namespace does this path lead to the FUSE mount.
  const there = directory(`${home}/there`);
  const { pid, run } = await container();
  await run(`mount --no-mtab --bind ${path} ${there}`);
  await hang(daemon);

  await expectPollsToTimeOut((n) => `/proc/${pid}/root${there}/name-${n}`);
  expect((await diskUsage(`${home}/source`, AMPLE)).total).toBeGreaterThan(0);
});

test.for(['.', '..', '../source'])('polls of %j in it hold up no healthy path', async (dots) => {
  const { home, path, daemon } = await fuseMount(...UNCACHED);
  const cwd = process.cwd();
  process.chdir(path);
  onTestFinished(() => process.chdir(cwd));
  await hang(daemon);

  await expectPollsToTimeOut((n) => (n % 2 ? dots : `${path}/${dots}`));
  for (const healthy of ['/', home, `${home}/source`]) {
    expect(await fsinfo(healthy, 'MOUNT_INFO', AMPLE)).toHaveProperty('mountPoint');
  }
});

test('a queue drains, though the calls at its head go on to hang elsewhere', async (context) => {
  needs(context, that(kernelSupport().statx, 'statx'));
  const [slow, dead] = [await fuseMount(), await fuseMount()];
  const link = `${slow.home}/link`;
  symlinkSync(slow.path, link);
  for (const { daemon } of [slow, dead]) await hang(daemon);

  // Four are let in, and the rest queue in this order.
  for (const path of [slow.path, link]) {
    for (let n = 0; n < 4; n++) diskUsage(path).catch(() => {});
    await expect(diskUsage(path, SHORT)).rejects.toMatchObject(TIMED_OUT);
  }
  const last = diskUsage(slow.path, AMPLE);
  await expect(diskUsage(slow.path, SHORT)).rejects.toMatchObject(TIMED_OUT);

  unlinkSync(link);
  symlinkSync(dead.path, link);
  slow.daemon.kill('SIGCONT');
  expect((await last).total).toBeGreaterThan(0);
});

test('a healthy mount below it answers by descriptor, and from the table by ID', async () => {
  const { path, daemon } = await fuseMount(...UNCACHED);
  const fd = openSync(tmpfs(`${path}/inner`));
  onTestFinished(() => closeSync(fd));
  const { LIMITS, MOUNT_INFO } = await fsinfo(fd, ['LIMITS', 'MOUNT_INFO']);
  await hang(daemon);
  expect(await fsinfo(fd, 'LIMITS', AMPLE)).toEqual(LIMITS);
  expect(await getValue(MOUNT_INFO, ':', AMPLE)).toEqual(['mnt:', 'mntns:']);
});

test('a killed daemon is ENOTCONN on its own entry alone', async () => {
  const { home, path, daemon } = await fuseMount();
  await hang(daemon);
  const waiting = diskUsage(path).catch(({ code }) => code);
  daemon.kill('SIGKILL');
  await once(daemon, 'exit');
  expect(await waiting).toMatch(/ENOTCONN|ECONNABORTED/);

  const polls = Array.from({ length: 1000 }, () =>
    diskUsage(path, AMPLE).catch(({ code }) => code),
  );
  expect(new Set(await Promise.all(polls))).toEqual(new Set(['ENOTCONN']));
  const entries = await listDiskUsage({ under: home });
  expect(entries.map(({ usage, error }) => error?.code ?? usage.total > 0)).toEqual([
    true,
    'ENOTCONN',
  ]);
  await expectTableToAnswer(path);
});

test('a process, and its workers, end while calls are stuck', async () => {
  const { path, daemon } = await fuseMount();
  await hang(daemon);
  async function main(library, path, url) {
    const { Worker } = process.getBuiltinModule('worker_threads');
    const { once } = process.getBuiltinModule('events');
    const start = (options) => {
      const code = `import(${JSON.stringify(url)}).then(({ diskUsage }) => {
        diskUsage(${JSON.stringify(path)}, ${options}).catch(() => {});
        require('worker_threads').parentPort.postMessage(0);
      })`;
      return new Worker(code, { eval: true, execArgv: [] });
    };
    const [ownExit] = await once(start('{ timeout: 50 }'), 'exit');
    const stuck = start('{}');
    await once(stuck, 'message');
    const terminated = await stuck.terminate();
    return [
      ownExit,
      terminated,
      await library.diskUsage(path, { timeout: 50 }).catch(({ code }) => code),
    ];
  }
  expect(inChild(main, { args: [path, LIBRARY_URL] })).toEqual([0, 1, 'ETIMEDOUT']);
});
