import { pathToBuffer, probeDevice, probeDeviceSync } from 'fsinfo';
import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { findBlkid } from '../../src/devices/blkid.js';
import { openPaths } from '../context/support.js';
import { inChild } from '../support/child.js';
import { bindfs, FUSE_NEEDS, hang } from '../support/fuse.js';
import { directory, mount, run, scratch, umount } from '../support/mounts.js';
import { filesystem, mounting, needs, root, tool } from '../support/needs.js';
import { image, loopDevice } from './support.js';

const EXT4 = ['mkfs.ext4', '-q'];
const BASICS = [mounting, tool('blkid'), tool('mkfs.ext4')];
const blkid = (path, tag) => run('blkid', '-p', '-o', 'value', '-s', tag, path).trim();

async function probe(path) {
  const content = probeDeviceSync(path);
  expect(await probeDevice(path)).toEqual(content);
  return content;
}

async function expectError(path, code, message = '') {
  const error = expect.objectContaining({ code, path, message: expect.stringContaining(message) });
  expect(() => probeDeviceSync(path)).toThrow(error);
  await expect(probeDevice(path)).rejects.toEqual(error);
}

function overwrite(path, bytes, position) {
  const fd = fs.openSync(path, 'r+');
  fs.writeSync(fd, bytes, 0, bytes.length, position);
  fs.closeSync(fd);
}

function replaceBlkid(program) {
  const place = fs.realpathSync(findBlkid());
  mount('--bind', program, place);
  onTestFinished(() => umount('--lazy', place));
}

function script(text) {
  const path = `${scratch()}/script`;
  fs.writeFileSync(path, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return path;
}

test('a device is blank until it is formatted', async (context) => {
  needs(context, ...BASICS, root);
  const device = loopDevice(image(16));
  expect(await probe(device)).toBeNull();
  run(...EXT4, '-L', 'data', device);
  const uuid = blkid(device, 'UUID');
  expect(await probe(device)).toEqual({
    fsType: 'ext4',
    uuid,
    label: 'data',
    partitionTable: null,
  });
});

test('a device that another machine has formatted is not blank, whatever is cached', async (context) => {
  needs(context, root, ...BASICS);
  const behind = image(16);
  const device = loopDevice(behind);
  expect(await probe(device)).toBeNull();
  run(...EXT4, behind);
  expect(await probe(device)).toMatchObject({ fsType: 'ext4', uuid: blkid(behind, 'UUID') });
});

test.for(['gpt', 'dos'])('a %s partition table is not blank', async (label, context) => {
  needs(context, ...BASICS, tool('sfdisk'));
  const path = image(16);
  execFileSync('sfdisk', ['--quiet', path], { input: `label: ${label}\n,4M\n` });
  expect(await probe(path)).toEqual({
    fsType: null,
    uuid: null,
    label: null,
    partitionTable: label,
  });
});

test('a label and a path keep their bytes', async (context) => {
  needs(context, ...BASICS);
  const label = 'é \\x41"\n=\udcff';
  const formatted = image(16, EXT4);
  overwrite(formatted, pathToBuffer(label), 1024 + 120);
  run('debugfs', '-n', '-w', '-R', 'dirty_filesys -clean', formatted); // Mends the checksum.
  const path = `${formatted}-\udcfe`;
  fs.renameSync(formatted, pathToBuffer(path));
  expect(await probe(path)).toMatchObject({ fsType: 'ext4', label });
});

test('a long label is whole', async (context) => {
  needs(context, ...BASICS, tool('mkfs.btrfs'));
  const label = `${'a '.repeat(120)}z`;
  expect(await probe(image(128, ['mkfs.btrfs', '-q', '-L', label]))).toMatchObject({ label });
});

test('a relative path means what it meant at the call', (context) => {
  needs(context, ...BASICS);
  const [formatted, blank] = [image(16, EXT4), image(16)].map((path) => path.slice(0, -5));
  const main = async ({ probeDevice }, first, second) => {
    process.chdir(first);
    const probing = probeDevice('image');
    process.chdir(second);
    return probing;
  };
  expect(inChild(main, { args: [formatted, blank] })).toMatchObject({ fsType: 'ext4' });
});

test('what is no device, or has no size, is an error', async (context) => {
  needs(context, ...BASICS);
  const home = scratch();
  run('mkfifo', `${home}/fifo`);
  for (const path of [home, `${home}/fifo`, '/dev/null']) await expectError(path, 'ENOTBLK');
  await expectError(`${home}/missing`, 'ENOENT');
  await expectError(image(0), 'ENOMEDIUM');
  expect(() => probeDeviceSync(3)).toThrow(TypeError);
  await expect(probeDevice(home, { pid: 1 })).rejects.toThrow(TypeError);
});

test('a device that may not be opened is an error', async (context) => {
  needs(context, ...BASICS, root);
  const home = scratch();
  run('cp', '--archive', loopDevice(image(16)), `${home}/node`);
  mount('-o', 'remount,nodev', home);
  await expectError(`${home}/node`, 'EACCES');
});

test('a read that fails is an error, though blkid is silent about it', async (context) => {
  needs(context, ...BASICS, root, filesystem('squashfs'), tool('mksquashfs'));
  // Reading the end of this file fails, because its last compressed block is damaged.
  const home = scratch();
  fs.writeFileSync(`${directory(`${home}/tree`)}/image`, randomBytes(2 ** 20).toString('hex'));
  run('mksquashfs', `${home}/tree`, `${home}/packed`, '-quiet', '-nopad', '-processors', '1');
  overwrite(`${home}/packed`, Buffer.alloc(64), fs.statSync(`${home}/packed`).size - 8192);
  fs.appendFileSync(`${home}/packed`, Buffer.alloc(4096));
  mount('-t', 'squashfs', '-o', 'loop,ro', `${home}/packed`, `${home}/tree`);
  const device = loopDevice(`${home}/tree/image`, '--read-only');

  expect(spawnSync('blkid', ['-p', device], { encoding: 'utf8' })).toMatchObject({ status: 2 });
  await expectError(device, 'EIO');
});

test('a bad sector far from both ends is an error', async (context) => {
  needs(context, ...BASICS, root, filesystem('squashfs'), tool('mksquashfs'), tool('mkfs.ntfs'));
  // An NTFS whose MFT lies in the middle of the disk.
  const [home, middle] = [scratch(), 16 << 20];
  const ntfs = fs.readFileSync(image(32, ['mkfs.ntfs', '--quiet', '--fast', '--force']));
  const [boot, clusterSize] = [ntfs.subarray(0, 512), 512 * ntfs[13]];
  const mft = ntfs.subarray(boot.readUInt32LE(48) * clusterSize).subarray(0, 4096);
  boot.writeUInt32LE(middle / clusterSize, 48);
  const path = image(32, null, `${directory(`${home}/tree`)}/image`);
  overwrite(path, boot, 0);
  overwrite(path, Buffer.concat([mft, Buffer.from(randomBytes(60_000).toString('hex'))]), middle);
  expect(await probe(path)).toMatchObject({ fsType: 'ntfs' });

  // The compressed block of the MFT makes up most of the archive.
  run('mksquashfs', `${home}/tree`, `${home}/packed`, '-quiet', '-processors', '1');
  overwrite(`${home}/packed`, Buffer.alloc(64), 30_000);
  mount('-t', 'squashfs', '-o', 'loop,ro', `${home}/packed`, `${home}/tree`);
  for (const source of [path, loopDevice(path, '--read-only')]) {
    expect(spawnSync('blkid', ['-p', source]).status).toBe(2);
    await expectError(source, 'EIO', 'could not read');
  }
});

test.for([
  ['finds a filesystem', 'exec "$0.real" "$@"', { fsType: 'ext4' }],
  ['cannot open it', 'echo "blkid: error: Input/output error" >&2; exit 2', { code: 'EIO' }],
  ['logs nothing', 'exit 2', { code: 'EIO' }],
])('a device is not blank if the last run of blkid %s', async ([, text, expected], context) => {
  needs(context, ...BASICS);
  const [path, real] = [image(16, EXT4), `${scratch()}/blkid`];
  fs.copyFileSync(findBlkid(), real);
  replaceBlkid(script(`[ -n "$LIBBLKID_DEBUG" ] || exit 2\n${text.replace('$0.real', real)}`));
  expect(await probeDevice(path).catch((error) => error)).toMatchObject(expected);
});

test('two signatures are an error', async (context) => {
  needs(context, ...BASICS, tool('mkfs.btrfs'));
  const path = image(128, EXT4);
  const btrfs = fs.readFileSync(image(128, ['mkfs.btrfs', '-q']));
  overwrite(path, btrfs.subarray(65_536, 65_536 + 4096), 65_536);
  expect(spawnSync('blkid', ['-p', path]).status).toBe(8);
  await expectError(path, 'EINVAL', 'btrfs');
});

test('a signature whose checksum is wrong is an error, though blkid passes over it', async (context) => {
  needs(context, ...BASICS, tool('wipefs'));
  const path = image(16);
  // The label of an LVM volume: its magic, its sector, a checksum of 0, and its type.
  overwrite(path, Buffer.from(`LABELONE\x01${'\0'.repeat(15)}LVM2 001${'a'.repeat(32)}`), 512);
  expect(spawnSync('blkid', ['-p', path]).status).toBe(2);
  expect(run('wipefs', path)).toContain('LVM2_member');
  await expectError(path, 'EINVAL', 'damaged LVM2_member');
  run('wipefs', '--all', path);
  expect(await probe(path)).toBeNull();
});

test("BusyBox's blkid is an error", async (context) => {
  needs(context, ...BASICS, tool('busybox'));
  const paths = [image(16), image(16, EXT4)];
  const busybox = run('sh', '-c', 'command -v busybox').trim();
  // Debian builds it without the applet, whose manner is to print what it finds and to succeed.
  replaceBlkid(script('exit 0'));
  await expectError(paths[0], 'ENOSYS', 'util-linux');
  replaceBlkid(script(`echo '/proc/self/fd/3: UUID="1" TYPE="ext4"'`));
  await expectError(paths[1], 'ENOSYS', 'util-linux');
  replaceBlkid(busybox);
  await expect(probeDevice(paths[0])).rejects.toThrow('blkid');
});

test.for([
  ['fails', 'echo bad luck >&2; exit 2', 'EIO', 'bad luck'],
  ['is short', 'echo Cannot allocate memory >&2; exit 2', 'ENOMEM', 'memory'],
  ['is killed', 'kill -KILL $$', 'EIO', 'killed'],
])('a blkid that %s is an error', async ([, text, code, message], context) => {
  needs(context, ...BASICS);
  const path = image(16);
  replaceBlkid(script(text));
  await expectError(path, code, message);
});

test('a missing blkid is an error', async (context) => {
  needs(context, ...BASICS);
  const path = image(16);
  for (let program; (program = findBlkid());) {
    const folder = program.replace(/\/blkid$/, '');
    context.skip(fs.realpathSync(folder) === '/usr/bin', 'blkid lies beside umount');
    mount('-t', 'tmpfs', 'empty', folder);
    onTestFinished(() => umount(folder));
  }
  await expectError(path, 'ENOSYS', 'not installed');
});

test('an abort ends blkid, and leaves the image free', async (context) => {
  needs(context, ...BASICS);
  const [path, pidFile] = [image(16), `${scratch()}/pid`];
  replaceBlkid(script(`echo $$ > ${pidFile}.new; mv ${pidFile}.new ${pidFile}; exec sleep 600`));
  const controller = new AbortController();
  const probing = probeDevice(path, { signal: controller.signal });
  while (!fs.existsSync(pidFile)) await sleep(10);
  controller.abort();
  await expect(probing).rejects.toMatchObject({ name: 'AbortError' });
  while (fs.existsSync(`/proc/${Number(fs.readFileSync(pidFile))}`)) await sleep(10);
  expect(openPaths()).not.toContain(path);
});

test('an image on a hung mount times out', async (context) => {
  needs(context, ...BASICS, ...FUSE_NEEDS);
  const home = scratch();
  const daemon = await bindfs(`${home}/source`, `${home}/fuse`);
  image(16, EXT4, `${home}/source/image`);
  await hang(daemon);
  const calls = Array.from({ length: 20 }, () =>
    probeDevice(`${home}/fuse/image`, { timeout: 50 }).catch(({ code }) => code),
  );
  expect(new Set(await Promise.all(calls))).toEqual(new Set(['ETIMEDOUT']));
  expect(await probeDevice(`${home}/source/image`)).toMatchObject({ fsType: 'ext4' });
});
