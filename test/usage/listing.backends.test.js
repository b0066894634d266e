import { diskUsageSync, listDiskUsage, listDiskUsageSync, listMountsSync } from 'fsinfo';
import { mkdirSync, readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { entryOf, phasesOf } from '../../src/usage/phases.js';
import { statfsMountsSync } from '../../src/usage/statfs-mounts.js';
import { inChild } from '../support/child.js';
import { crowd } from '../support/crowd.js';
import { bindfs, FUSE_NEEDS, SILENT_NEEDS, silentFuse } from '../support/fuse.js';
import { directory, mount, scratch, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';
import { container } from '../watch/watching.js';

beforeEach((context) => needs(context, mounting));

const outcomeOf = ({ usage, error }) => error?.code ?? usage.total;

test('binds of one directory share a statfs, and other directories have their own', async (context) => {
  needs(context, ...FUSE_NEEDS, tool('strace'));
  const home = scratch();
  await bindfs(`${home}/source`, `${home}/fuse`);
  crowd(`${home}/binds/a`, 300, directory(`${home}/fuse/a`));
  crowd(`${home}/binds/b`, 2, directory(`${home}/fuse/b`));
  // The first and the last bind are of no use to ask.
  for (const n of [0, 299]) tmpfs(`${home}/binds/a/volume-${n}`, { options: 'size=1m' });

  const { total } = diskUsageSync(home);
  for (const form of ['listDiskUsage', 'listDiskUsageSync']) {
    const main = async (library, form, under) =>
      (await library[form]({ under })).map(({ usage, error }) => error?.code ?? usage.total);
    const launcher = ['strace', '-f', '-y', '-o', `${home}/trace`, '-e', 'fstatfs'];
    expect(inChild(main, { args: [form, `${home}/binds`], launcher })).toEqual([
      ...['EXDEV', ...Array(298).fill(total), 'EXDEV'],
      ...[total, total, 2 ** 20, 2 ** 20],
    ]);
    // A batch that a busy machine has delayed is asked again.
    const asked = readFileSync(`${home}/trace`, 'utf8').match(
      /(?<=fstatfs\(\d+<)[^>]*\/binds\/[^>]*/g,
    );
    expect(new Set(asked).size).toBe(4);
  }
});

test('a bind that goes between the phases does not fail the others of its directory', () => {
  const home = scratch();
  crowd(`${home}/binds`, 3, tmpfs(`${home}/source`, { options: 'size=1m' }));
  const mounts = listMountsSync({ under: `${home}/binds` });
  const readings = new Map();
  for (const request of phasesOf(mounts, mounts, readings)) {
    statfsMountsSync(request, 0);
    if (!request.measure) umount(mounts[0].mountPoint);
  }
  const outcomes = mounts.map((each) => outcomeOf(entryOf(each, readings)));
  expect(outcomes).toEqual(['EXDEV', 2 ** 20, 2 ** 20]);
});

test('a hung cover that the filters leave out is not entered either', async (context) => {
  needs(context, ...SILENT_NEEDS);
  const home = scratch();
  const path = tmpfs(`${home}/above/deep/mount`);
  await silentFuse([`${home}/above`]);
  for (const filters of [{ under: `${home}/above/deep` }, { under: home, types: 'tmpfs' }]) {
    const entries = await listDiskUsage({ ...filters, timeout: 5000 });
    expect(outcomeOf(entries.find(({ mount }) => mount.mountPoint === path))).toBe('EXDEV');
  }
});

test('each entry has a usage of its own', async () => {
  const home = scratch();
  crowd(`${home}/binds`, 2, home);
  const [first, second] = await listDiskUsage({ under: `${home}/binds` });
  expect(first.usage).toEqual(second.usage);
  expect(first.usage).not.toBe(second.usage);
});

test('a mount point longer than PATH_MAX has its usage', async () => {
  const home = scratch();
  // A mount is moved there with its parent, since no call takes such a path.
  const deep = (top) => directory(top + `/${'x'.repeat(200)}`.repeat(12));
  tmpfs(deep(tmpfs(`${home}/lower`)), { options: 'size=1m' });
  const place = deep(`${home}/upper`);
  mkdirSync(`${place}/m`);
  mount('--rbind', `${home}/lower`, `${place}/m`);

  for (const pid of [undefined, process.pid]) {
    const options = { under: place, pid };
    for (const entries of [await listDiskUsage(options), listDiskUsageSync(options)]) {
      expect(entries[1].mount.mountPoint.length).toBeGreaterThan(4096);
      expect(outcomeOf(entries[1])).toBe(2 ** 20);
    }
  }
});

test('the call fails if its process ends, and no entry has that error', async () => {
  crowd(scratch(), 2000);
  const outcomes = new Set();
  for (let round = 0; round < 6 || outcomes.size < 2; round++) {
    const { pid, stop } = await container();
    const timer = setTimeout(stop, 4 ** (round % 8) / 4);
    try {
      const entries = await listDiskUsage({ pid, types: 'tmpfs' });
      expect(entries.slice(-2000).filter(({ error }) => error)).toEqual([]);
      outcomes.add('whole');
    } catch (error) {
      outcomes.add(error.code ?? error);
    }
    clearTimeout(timer);
  }
  expect(outcomes).toEqual(new Set(['ESRCH', 'whole']));
});

test('a timeout that is shorter than the listing does not fail the whole', async () => {
  const home = scratch();
  crowd(home, 5000);
  expect(await listDiskUsage({ under: `${home}/volume-0`, timeout: 0 })).toHaveLength(1);
});

test('aborting rejects the whole, at any moment', async () => {
  const home = scratch();
  crowd(home, 2000);
  for (let turns = 0, isWhole = false; !isWhole; turns = 2 * turns + 1) {
    const abort = new AbortController();
    const listing = listDiskUsage({ under: home, signal: abort.signal }).catch(({ code }) => code);
    for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
    abort.abort();
    isWhole = (await listing) !== 'ABORT_ERR';
    if (isWhole) expect((await listing).filter(({ usage }) => usage)).toHaveLength(2001);
    expect(isWhole && turns === 0).toBe(false);
  }
});
