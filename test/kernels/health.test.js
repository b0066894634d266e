// The problems that take a guest: a driver or a server that a developer's machine lacks, or a disk
// that can be pulled out.
import { isMountPoint, mountHealth } from 'fsinfo';
import { unmount } from 'fsinfo/context';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmdirSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { writeError } from '../context/support.js';
import { shuttingDown } from '../health/volumes.js';
import { watch } from '../health/watch.js';
import { directory, mount, run, scratch } from '../support/mounts.js';
import { needs, that } from '../support/needs.js';
import { mountNfs, whileUnreachable } from './nfs-server.js';

test('f2fs that has shut down', async (context) => {
  const { path, fail } = shuttingDown(context, 'f2fs');
  const expectProblem = await watch(path);
  fail();
  expect(writeError(path)).toBe('EIO');
  await expectProblem('shutdown');
  expect((await mountHealth(`${path}/file`)).problem).toBe('shutdown');
});

/** A SCSI disk in memory. */
async function plugIn() {
  run('modprobe', '--all', 'sd_mod');
  run('modprobe', 'scsi_debug', 'add_host=0', 'dev_size_mb=300', 'delay=0');
  // Another test loads it with other parameters. It is in use until the kernel has freed the disk.
  onTestFinished(async () => {
    while (spawnSync('modprobe', ['--remove', 'scsi_debug']).status !== 0) await sleep(50);
  });
  writeFileSync('/sys/bus/pseudo/drivers/scsi_debug/add_host', '1');
  const disks = () => readdirSync('/sys/block').filter((name) => name.startsWith('sd'));
  await expect.poll(() => disks().some((name) => existsSync(`/dev/${name}`))).toBe(true);
  return disks()[0];
}

test.for([
  ['ext4', '-F'],
  ['xfs', '-f'],
  ['btrfs', '-f'],
])('%s whose disk has been pulled out is told, and unmounted', async ([type, force], context) => {
  needs(context, that(process.env.TEST_GUEST, 'a guest'));
  const [name, path] = [await plugIn(), directory(`${scratch()}/volume`)];
  run(`mkfs.${type}`, '-q', force, `/dev/${name}`);
  mount('-t', type, `/dev/${name}`, path);
  expect((await mountHealth(path)).problem).toBeNull();
  writeFileSync(`/sys/block/${name}/device/delete`, '1');
  expect(await mountHealth(path)).toEqual({
    problem: 'device-gone',
    message: expect.stringContaining('has been removed'),
  });
  await unmount(path, { recursive: true });
  expect(await isMountPoint(path)).toBe(false);
});

test('NFS whose directory has gone from the server is stale', async () => {
  const { path, exported } = mountNfs('vers=4.2');
  const place = directory(`${scratch()}/place`);
  directory(`${exported}/share`);
  mount('--bind', `${path}/share`, place);
  rmdirSync(`${exported}/share`);
  expect((await mountHealth(place)).problem).toBe('stale');
  expect(await isMountPoint(place)).toBe(true);
  await unmount(place, { recursive: true });
});

test('NFS without its server is hung, until that is back', async () => {
  const { path } = mountNfs('vers=4.2,hard,timeo=5');
  await whileUnreachable(async () => {
    expect((await mountHealth(path, { timeout: 1000 })).problem).toBe('hung');
  });
  expect((await mountHealth(path)).problem).toBeNull();
});
