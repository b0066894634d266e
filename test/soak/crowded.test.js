// Close to the kernel's default limit of 100,000 mounts in a namespace.
import {
  diffMounts,
  fsinfo,
  fsinfoSync,
  isMountPointSync,
  listDiskUsage,
  listMounts,
  listMountsSync,
  mountTree,
} from 'fsinfo';
import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  statfsSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { CLI, outcome } from '../cli/command.js';
import { inChild } from '../support/child.js';
import { oneCpu } from '../support/cpu.js';
import { crowd } from '../support/crowd.js';
import { mount, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs, that, tool, unmet } from '../support/needs.js';
import { record } from '../watch/watching.js';

const FILESYSTEMS = 10_000;
const BINDS = 80_000;
const BELOW_HOME = FILESYSTEMS + BINDS + 1;

const limit = Number(readFileSync('/proc/sys/fs/mount-max', 'utf8'));
const NEEDS = [mounting, that(limit >= 100_000, 'room for 100,000 mounts')];

let home, last;

beforeEach((context) => needs(context, ...NEEDS));
beforeAll(() => {
  if (unmet(...NEEDS)) return;
  home = realpathSync(mkdtempSync(`${tmpdir()}/fsinfo-`));
  mount('-t', 'tmpfs', 'scratch', home);
  const source = tmpfs(`${home}/source`);
  crowd(`${home}/own`, FILESYSTEMS);
  crowd(`${home}/bound`, BINDS, source);
  last = `${home}/bound/volume-${BINDS - 1}`;
  return () => {
    umount('--lazy', home);
    rmdirSync(home);
  };
});

const isOurs = (line) => line.includes(home);

/** The kernel's word for each mount's ID, parent and place. */
const kernelTable = () =>
  readFileSync('/proc/self/mountinfo', 'utf8')
    .split('\n')
    .filter(isOurs)
    .map((line) => {
      const [id, parentId, , , mountPoint] = line.split(' ');
      return `${id} ${parentId} ${mountPoint}`;
    });

const inKernelForm = (mounts) =>
  mounts.map(({ id, parentId, mountPoint }) => `${id} ${parentId} ${mountPoint}`).filter(isOurs);

// A diff of two whole tables would take minutes to print.
function expectKernelTable(lines) {
  const expected = kernelTable();
  expect(lines.length).toBe(expected.length);
  expect(lines.find((line, index) => line !== expected[index])).toBeUndefined();
}

test('listings are whole', async () => {
  expect(kernelTable().length).toBe(1 + BELOW_HOME);
  expectKernelTable(inKernelForm(listMountsSync()));
  expectKernelTable(inKernelForm(await listMounts({ pid: process.pid })));
  expectKernelTable(inKernelForm(await fsinfo(home, 'MOUNT_ALL')));
  expect(fsinfoSync(home, 'MOUNT_CHILDREN').length).toBe(BELOW_HOME);
});

test('the first mount and the last are found', () => {
  for (const path of [`${home}/own/volume-0`, last]) {
    const found = fsinfoSync(path, 'MOUNT_INFO');
    expect(kernelTable().includes(`${found.id} ${found.parentId} ${path}`)).toBe(true);
    expect(fsinfoSync({ id: found.id }, 'MOUNT_INFO')).toEqual(found);
    expect(isMountPointSync(path)).toBe(true);
  }
});

test('the tree, a diff and the watcher each see one mount more', async () => {
  const before = listMountsSync({ under: home });
  const { watcher, expectNext } = record();
  const added = tmpfs(`${last}/added`);
  await expectNext(`mount ${added}`);
  expectKernelTable(inKernelForm(watcher.mounts));

  const after = listMountsSync({ under: home });
  expect(diffMounts(before, after)).toMatchObject([
    { type: 'mount', mount: { mountPoint: added } },
  ]);
  const [{ children }] = mountTree(after);
  expect(children.length).toBe(BELOW_HOME);
  expect(children.at(-1).children).toMatchObject([{ mount: { mountPoint: added } }]);

  umount(added);
  await watcher.refresh();
  await expectNext(`unmount ${added}`);
});

test('every mount has its usage, from few threads', async () => {
  const threads = () => readdirSync('/proc/self/task').length;
  const counts = [threads()];
  const sampler = setInterval(() => counts.push(threads()), 10);
  onTestFinished(() => clearInterval(sampler));

  const entries = await listDiskUsage({ under: home, signal: new AbortController().signal });
  expectKernelTable(inKernelForm(entries.map(({ mount }) => mount)));
  const isRight = ({ mount, usage }) => {
    const { blocks, bsize } = statfsSync(mount.mountPoint);
    return usage?.total === blocks * bsize;
  };
  expect(entries.find((entry) => !isRight(entry))).toBeUndefined();
  expect(Math.max(...counts) - counts[0]).toBeLessThan(100);
});

test('slow calls are not taken for stuck ones, and given ever more threads', (context) => {
  needs(context, tool('taskset'));
  async function mostPoolThreads({ fsinfo }) {
    const { readdirSync } = process.getBuiltinModule('fs');
    const threads = () => readdirSync('/proc/self/task').length;
    const before = threads();
    let most = 0;
    // The search for a mount that is not there reads the whole table, and has little to say.
    const search = () =>
      fsinfo({ id: 1e9 }, 'MOUNT_INFO').catch(() => {
        most = Math.max(most, threads() - before);
      });
    await Promise.all(Array.from({ length: 24 }, search));
    return most;
  }
  // Two to four workers, by the number of CPUs, and the watchdog.
  expect([3, 4, 5]).toContain(inChild(mostPoolThreads, { launcher: oneCpu() }));
});

test('the command lists them, draws them and finds one', () => {
  function lines(...args) {
    const { status, stdout, stderr } = outcome(process.execPath, [CLI, ...args], {
      timeout: 300_000,
    });
    expect([status, stderr]).toEqual([0, '']);
    return stdout.split('\n').filter(isOurs);
  }
  expectKernelTable(lines('mounts', '-nro', 'ID,PARENT,TARGET'));
  expect(lines('mounts').length).toBe(1 + BELOW_HOME);
  expect(lines('mounts', '-no', 'TARGET', '-T', last)).toEqual([last]);
  // Binds of one filesystem get one line.
  expect(lines('df', '--timeout', '300000').length).toBe(FILESYSTEMS + 2);
});
