// The driver of docs/storage-drivers.md, as it stands there, with only the programs that it names on its PATH.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { rmSync, statfsSync, symlinkSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { image, loopDevice } from '../devices/support.js';
import {
  failingFuse,
  mayGrowExt4,
  MEGABYTES,
  raiseError,
  resize,
  shutDown,
} from '../health/volumes.js';
import { PACKAGE_ROOT } from '../support/child.js';
import { blocksOf } from '../support/examples.js';
import { bindfs, FUSE_NEEDS, hang } from '../support/fuse.js';
import { directory, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, needs, root, tool } from '../support/needs.js';
import { file, findmnt, mountsBelow, writeError } from './support.js';

const SIZE = 16 << 20;
const PROGRAMS = [
  'blkid',
  'mkfs.ext4',
  'mkfs.xfs',
  'mkfs.btrfs',
  'resize2fs',
  'xfs_growfs',
  'btrfs',
];
let home, call;

const SERVE = `
  const driver = { stage, publish, publishBlock, statistics, expand, release, diskUsage };
  process.on('message', ([name, args]) => driver[name](...args).then(
    (value) => process.send({ value }), ({ message }) => process.send({ message })));`;

beforeEach((context) => {
  needs(context, root, filesystem('ext4'), ...[...PROGRAMS, 'df', 'xfs_io'].map(tool));
  home = scratch();
  const PATH = directory(`${home}/bin`);
  for (const name of PROGRAMS) {
    symlinkSync(run('sh', '-c', 'command -v "$0"', name).trim(), `${PATH}/${name}`);
  }
  const { code } = transformSync(blocksOf('docs/storage-drivers.md')[0].text, { loader: 'ts' });
  const driver = spawn(process.execPath, ['--input-type=module', '-e', code + SERVE], {
    cwd: PACKAGE_ROOT,
    env: { ...process.env, PATH },
    stdio: ['ignore', 1, 2, 'ipc'],
  });
  onTestFinished(() => driver.kill('SIGKILL'));
  call = async (name, ...args) => {
    driver.send([name, args]);
    const [{ value, message }] = await once(driver, 'message');
    if (message) throw new Error(message);
    return value;
  };
});

const twice = async (...args) => (await call(...args), call(...args));

const disk = (name, megabytes = SIZE >> 20) =>
  loopDevice(image(megabytes, null, `${home}/${name}`));

test("a volume's life, with every step repeated", async () => {
  const device = disk('disk');
  const [staging, writer, reader] = ['staging', 'writer', 'reader'].map(
    (name) => `${home}/${name}`,
  );
  await expect(call('publish', device, staging, writer, false)).rejects.toThrow('is not staged');
  await twice('stage', device, staging, 'ext4', ['noatime', '_netdev']);
  await twice('publish', device, staging, writer, false);
  await twice('publish', device, staging, reader, true);
  expect(mountsBelow(home)).toEqual(['/', '/staging', '/writer', '/reader']);
  expect(findmnt('SOURCE,FSTYPE,VFS-OPTIONS', reader)).toBe(`${device} ext4 ro,noatime`);
  await expect(call('publish', device, staging, reader, false)).rejects.toThrow('published as ro');

  file(`${writer}/data`, 'kept');
  expect([readFileSync(`${reader}/data`, 'utf8'), writeError(reader)]).toEqual(['kept', 'EROFS']);
  run('sync', '-f', writer);
  const { abnormal, usage } = await call('statistics', reader);
  const { total, used, available } = usage;
  expect(abnormal).toBe(false);
  const judged = run('df', '-B1', '--output=size,used,avail', reader).match(/\d+\b(?!B)/g);
  expect([total, used, available]).toEqual(judged.map(Number));

  const fd = openSync(`${reader}/data`);
  await expect(call('release', reader)).rejects.toThrow(
    `${reader} is held by file ${reader}/data of ${process.pid}`,
  );
  await twice('release', writer);
  closeSync(fd);
  await twice('release', reader);
  await twice('release', staging);
  expect(readdirSync(home).sort()).toEqual(['bin', 'disk']);

  // It is not formatted again, and not for another type either.
  await expect(call('stage', device, staging, 'xfs', [])).rejects.toThrow('holds ext4');
  await call('stage', device, staging, 'ext4', []);
  expect(readFileSync(`${staging}/data`, 'utf8')).toBe('kept');
  await expect(call('stage', disk('other'), staging, 'ext4', [])).rejects.toThrow('another volume');
});

test('a read-only filesystem is not published for writing', async () => {
  const [device, staging] = [disk('disk'), `${home}/staging`];
  await call('stage', device, staging, 'ext4', ['ro']);
  await expect(call('publish', device, staging, `${home}/pod`, false)).rejects.toThrow('read-only');
  expect(mountsBelow(home)).toEqual(['/', '/staging']);
});

test('a volume that a pod uses stays, though a call of ours is stuck below it', async (context) => {
  needs(context, ...FUSE_NEEDS);
  const target = tmpfs(`${home}/target`);
  await hang(await bindfs(`${home}/behind`, `${target}/hung`, '-o', 'attr_timeout=0'));
  await expect(call('diskUsage', `${target}/hung`, { timeout: 500 })).rejects.toThrow('ETIMEDOUT');
  const fd = openSync(target);
  onTestFinished(() => closeSync(fd));
  await expect(call('release', target)).rejects.toThrow(
    `is held by file ${target} of ${process.pid}`,
  );
  expect(mountsBelow(target)).toEqual(['/']);
});

test('a raw block volume', async () => {
  const [device, target] = [disk('disk'), `${home}/raw`];
  await twice('publishBlock', device, target);
  expect(mountsBelow(home)).toEqual(['/', '/raw']);
  expect(await call('statistics', target)).toEqual({ abnormal: false, usage: { total: SIZE } });
  file(target, 'written');
  expect(readFileSync(device).toString('utf8', 0, 7)).toBe('written');
  await expect(call('publishBlock', disk('other'), target)).rejects.toThrow('another volume');
  await twice('release', target);
  expect([existsSync(target), existsSync(device)]).toEqual([false, true]);
});

/** Stages a new volume, publishes it, and leaves a file on its disk. */
async function published(context, type, options = []) {
  needs(context, filesystem(type));
  const device = disk('disk', MEGABYTES[type]);
  const [staging, target] = [`${home}/staging`, `${home}/target`];
  await call('stage', device, staging, type, options);
  await call('publish', device, staging, target, false);
  file(`${target}/data`, 'kept');
  run('sync', '-f', target);
  return { device, staging, target, path: staging, backing: `${home}/disk` };
}

const abnormal = (words) => ({ abnormal: true, message: expect.stringMatching(words) });

test.for(['ext4', 'xfs', 'btrfs'])('%s is expanded', async (type, context) => {
  if (type === 'ext4') needs(context, mayGrowExt4);
  const volume = await published(context, type);
  const { device, staging, target } = volume;
  const before = statfsSync(target).blocks;
  expect(await call('expand', device, staging)).toBe(MEGABYTES[type] << 20);
  resize(volume, MEGABYTES[type] + 6);
  expect(await twice('expand', device, staging)).toBe((MEGABYTES[type] + 6) << 20);
  expect(statfsSync(target).blocks).toBeGreaterThan(before);
  expect(readFileSync(`${target}/data`, 'utf8')).toBe('kept');
});

// The disk comes back later, with what was on it.
function loseDisk(volume) {
  const { device, backing } = volume;
  run('cp', '--sparse=always', backing, `${backing}.saved`);
  resize(volume, 0);
  return () => {
    run('cp', '--sparse=always', `${backing}.saved`, backing);
    rmSync(`${backing}.saved`);
    run('losetup', '--set-capacity', device);
  };
}

test.for([
  ['xfs', 'shuts down', shutDown, 'shut down'],
  ['ext4', 'shuts down', shutDown, 'shut down'],
  ['ext4', 'meets an error', raiseError, 'after an error|shut down'],
  ['xfs', 'loses its disk', loseDisk, 'size of 0'],
  ['ext4', 'loses its disk', loseDisk, 'size of 0'],
])('%s that %s is reported, refused and released', async ([type, , fail, words], context) => {
  const volume = await published(context, type, type === 'ext4' ? ['errors=remount-ro'] : []);
  const { device, staging, target } = volume;
  const bringBack = fail(volume);
  expect(await twice('statistics', target)).toEqual(abnormal(words));

  await expect(call('stage', device, staging, type, [])).rejects.toThrow('is broken');
  await expect(call('expand', device, staging)).rejects.toThrow('is broken');
  for (const each of [target, `${home}/next`]) {
    await expect(call('publish', device, staging, each, false)).rejects.toThrow('is broken');
  }
  expect(mountsBelow(home)).toEqual(['/', '/staging', '/target']);

  // The pod's mount keeps the dead filesystem, so staging it afresh is no cure yet.
  await twice('release', staging);
  await expect(call('stage', device, staging, type, [])).rejects.toThrow();
  await twice('release', target);
  expect(mountsBelow(home)).toEqual(['/']);
  await twice('release', staging);
  await expect(call('statistics', target)).rejects.toThrow('is not published');
  bringBack?.();
  expect(readdirSync(home).sort()).toEqual(['bin', 'disk']);

  await call('stage', device, staging, type, []);
  await call('publish', device, staging, target, false);
  expect(readFileSync(`${target}/data`, 'utf8')).toBe('kept');
  file(`${target}/more`, 'written');
  expect(await call('statistics', target)).toMatchObject({ abnormal: false });
});

test('a raw volume that loses its disk is reported, refused and released', async () => {
  const [device, target] = [disk('disk'), `${home}/raw`];
  await call('publishBlock', device, target);
  resize({ device, backing: `${home}/disk` }, 0);
  expect(await call('statistics', target)).toEqual(abnormal('size of 0'));
  await expect(call('publishBlock', device, target)).rejects.toThrow('is broken');
  await twice('release', target);
  expect([existsSync(target), existsSync(device)]).toEqual([false, true]);
});

// Each mounts something that is broken on `target`, and leaves the files of `behind` alone.
test.for([
  [
    'hung',
    'no answer',
    async (target, behind) => hang(await bindfs(behind, target, '-o', 'attr_timeout=0')),
  ],
  [
    'disconnected',
    'lost the connection',
    async (target, behind) => {
      const daemon = await bindfs(behind, target);
      daemon.kill('SIGKILL');
      await once(daemon, 'exit');
    },
  ],
  [
    'stale',
    'stale',
    async (target, _, context) => (await failingFuse(context, 'ESTALE', target)).fail(),
  ],
  [
    'source-deleted',
    'has been deleted',
    (target, behind) => {
      mount('--bind', directory(`${behind}/part`), directory(target));
      rmSync(`${behind}/part`, { recursive: true });
    },
  ],
])(
  'a mount that is %s is reported, refused and released',
  async ([problem, words, make], context) => {
    needs(context, ...FUSE_NEEDS);
    const [target, behind] = [`${home}/target`, directory(`${home}/behind`)];
    file(`${behind}/data`, 'kept');
    await make(target, behind, context);
    expect(await call('statistics', target)).toEqual(abnormal(words));
    // One wait for a mount that hangs is enough.
    if (problem !== 'hung') {
      const publishing = call('publish', disk('disk'), target, `${home}/next`, false);
      await expect(publishing).rejects.toThrow(`is broken (${problem})`);
    }
    await twice('release', target);
    expect([mountsBelow(home), existsSync(target)]).toEqual([['/'], false]);
    expect(readFileSync(`${behind}/data`, 'utf8')).toBe('kept');
  },
);
