// A relative path means what it meant at the call.
import * as library from 'fsinfo';
import { statfs, statx } from 'fsinfo/syscalls';
import { renameSync, rmdirSync, statSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { directory, scratch, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';
import { settled } from '../support/threads.js';
import { container } from '../watch/watching.js';

let here, there;
beforeEach((context) => {
  needs(context, mounting);
  const home = scratch();
  [here, there] = [tmpfs(`${home}/here`), directory(`${home}/there`)];
  tmpfs(`${here}/volume`, { options: 'size=1m' });
  directory(`${there}/volume`);
  const cwd = process.cwd();
  onTestFinished(() => process.chdir(cwd));
});

/** A wait rests between its looks. One that is in the middle of a look keeps a mount busy. */
const isPending = (promise) =>
  Promise.race([
    promise.then(() => false),
    sleep(100)
      .then(settled)
      .then(() => true),
  ]);

test('in every promise form, however often the directory changes', async () => {
  const { ino } = statSync(`${here}/volume`, { bigint: true });
  symlinkSync('/proc/self/ns/mnt', `${here}/namespace`);
  const calls = [
    async () => (await library.fsinfo('volume', 'MOUNT_POINT_FULL')) === `${here}/volume`,
    async () => (await library.fsinfo('volume/..', 'MOUNT_POINT_FULL')) === here,
    async () => (await library.diskUsage('volume/')).total === 2 ** 20,
    async () => (await library.diskUsage('volume', { pid: process.pid })).total === 2 ** 20,
    async () => (await library.getValue('.', ':mnt:mountPoint')) === here,
    async () => (await library.whereMounted('volume')).length === 0,
    async () => (await library.listDiskUsage({ under: 'volume' })).length === 1,
    async () => (await library.listMounts({ namespace: 'namespace' })).length > 0,
    () => library.whereMounted('volume', { namespaces: ['namespace'] }).then(() => true),
    async () => Number((await statfs('volume')).blocks) === 256,
    () => library.isMountPoint('volume'),
  ];
  if (library.kernelSupport().statx) calls.push(async () => (await statx('volume')).ino === ino);

  // These keep the pool busy, so that the others are resolved after a chdir.
  const answers = Array.from({ length: 500 }, () => library.listMounts().then(() => true));
  for (let round = 0; round < 30; round++) {
    for (const call of calls) {
      process.chdir(here);
      answers.push(call().then((isRight) => isRight || String(call)));
      process.chdir(there);
    }
  }
  expect(new Set(await Promise.all(answers))).toEqual(new Set([true]));
});

test('in a wait, which does not keep its old directory busy', async () => {
  process.chdir(here);
  const gone = library.waitForUnmount('volume');
  const come = library.waitForMount('next');
  process.chdir(there);
  tmpfs(`${there}/next`);
  expect(await isPending(Promise.race([gone, come]))).toBe(true);

  tmpfs(`${here}/next`);
  expect((await come).mountPoint).toBe(`${here}/next`);
  umount('--lazy', `${here}/next`);
  expect(await isPending(gone)).toBe(true);
  umount('--lazy', `${here}/volume`);
  await gone;

  process.chdir(here);
  const abort = new AbortController();
  const waiting = library
    .waitForMount('volume', { signal: abort.signal })
    .catch(({ code }) => code);
  process.chdir(there);
  expect(await isPending(waiting)).toBe(true);
  umount(here);
  abort.abort();
  expect(await waiting).toBe('ABORT_ERR');
});

test('in a wait, whose directory is renamed', async () => {
  const volume = tmpfs(`${here}/before/volume`);
  process.chdir(`${volume}/..`);
  const gone = library.waitForUnmount('volume');
  const come = library.waitForMount('next');
  expect(await isPending(Promise.race([gone, come]))).toBe(true);
  renameSync(`${here}/before`, `${here}/after`);

  tmpfs(`${here}/after/next`);
  expect(await isPending(gone)).toBe(true);
  expect((await come).mountPoint).toBe(`${here}/after/next`);
  umount('--lazy', `${here}/after/volume`);
  await gone;
});

test('in a wait for another process, which changes its own directory', async () => {
  const { pid, run } = await container();
  await run(`cd ${here}`);
  const gone = library.waitForUnmount('volume', { pid });
  await run(`cd ${there}`);
  await run(`mount --no-mtab -t tmpfs tmpfs ${directory(`${there}/other`)}`);
  expect(await isPending(gone)).toBe(true);
  await run(`umount --no-mtab --lazy ${here}/volume`);
  await gone;
});

test('a directory that no path leads to serves until it is left, and is then an error', async () => {
  process.chdir(`${here}/volume`);
  tmpfs(`${here}/volume`, { options: 'size=2m' });
  expect((await library.diskUsage('.')).total).toBe(2 ** 20);

  process.chdir(directory(`${here}/deleted`));
  rmdirSync(`${here}/deleted`);
  expect(await library.fsinfo('.', 'MOUNT_POINT_FULL')).toBe(here);
  const answers = Array.from({ length: 200 }, () =>
    library.fsinfo('.', 'MOUNT_POINT_FULL').catch(({ code }) => code),
  );
  process.chdir(there);
  for (const answer of await Promise.all(answers)) expect([here, 'ENOENT']).toContain(answer);
});
