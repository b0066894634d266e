// The option `root` on each query. Outside the root lies a mount at every path that could be reached
// by mistake.
import * as library from 'fsinfo';
import { chmodSync, closeSync, lchownSync, openSync, symlinkSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { chroot, furnish, JAIL_NEEDS, mountNamed, resident } from '../namespaces/residents.js';
import { SILENT_NEEDS, silentFuse } from '../support/fuse.js';
import { exchanging } from '../support/exchange.js';
import { directory, mount, scratch, tmpfs, umount } from '../support/mounts.js';
import { linux, mounting, needs, root as trueRoot } from '../support/needs.js';
import { holdTimers, settled } from '../support/threads.js';

const { fsinfo, fsinfoSync, waitForMount, waitForUnmount } = library;
const O_PATH = 0o10000000;
let home, root, out, inside;

beforeEach((context) => {
  needs(context, mounting);
  home = scratch();
  root = directory(`${home}/root`);
  out = tmpfs(`${home}/out`, { source: 'outside', options: 'size=2m' });
  inside = tmpfs(root + out, { source: 'inside', options: 'size=1m' });
  symlinkSync(out, `${root}/absolute`);
  symlinkSync(`${'../'.repeat(20)}${out}`, `${root}/climbing`);
});

const failure = (code) => expect.objectContaining({ code });
const sourceOf = (path, options) => fsinfo(path, 'SOURCE', options).catch(({ code }) => code);

describe.for(['', 'Sync'])('the form "%s"', (form) => {
  const call = async (name, ...args) => library[name + form](...args);

  test.for(['/absolute', 'climbing/', '../../absolute/.'])('%s stays inside', async (path) => {
    tmpfs(`${inside}/child`);
    mount('--bind', inside, directory(`${home}/copy`));
    const options = { root };
    expect(await call('fsinfo', path, 'MOUNT_POINT_FULL', options)).toBe(inside);
    expect(await call('fsinfo', path, 'SOURCE', { root, maxAge: 1000 })).toBe('inside');
    expect(await call('getValue', path, ':mnt:source', options)).toBe('inside');
    expect((await call('diskUsage', path, options)).total).toBe(2 ** 20);
    expect(await call('isMountPoint', `${path}/child`, options)).toBe(true);
    expect((await call('mountHealth', `${path}/child`, options)).problem).toBeNull();
    expect(await call('whereMounted', path, options)).toMatchObject([{ path: `${home}/copy` }]);
    expect((await call('whyBusy', path, options)).holders).toEqual([
      { kind: 'mount', pid: null, path: `${inside}/child` },
    ]);
  });

  test('a root may be a descriptor, a handle, a link or a relative path', async () => {
    const [fd, handle, start] = [openSync(root, O_PATH), await open(root), process.cwd()];
    onTestFinished(() => (closeSync(fd), handle.close()));
    symlinkSync(root, `${home}/link`);
    for (const each of [fd, handle, `${home}/link`, Buffer.from(root), 'root']) {
      process.chdir(home);
      const asking = call('fsinfo', 'absolute', 'SOURCE', { root: each });
      process.chdir(start);
      expect(await asking).toBe('inside');
    }
  });

  test('misuse is refused, and a bad root is never passed over', async () => {
    const mount = fsinfoSync(out, 'MOUNT_INFO');
    for (const [name, ...args] of [
      ['fsinfo', 'SOURCE'],
      ['getValue', ':mnt:source'],
      ...[['diskUsage'], ['isMountPoint'], ['mountHealth'], ['whereMounted'], ['whyBusy']],
    ]) {
      const attempt = (target, options) => expect(call(name, target, ...args, options)).rejects;
      for (const target of [0, mount]) await attempt(target, { root }).toThrow(TypeError);
      for (const bad of ['', null, {}, 'a\0b']) {
        await attempt(out, { root: bad }).toThrow(/options\.root/);
      }
      await attempt(out, { root: 0, pid: process.pid }).toThrow(TypeError);
      await attempt(out, { root: `${home}/missing` }).toThrow(failure('ENOENT'));
      await attempt(out, { root: 2 ** 20 }).toThrow(failure('EBADF'));
    }
  });
});

test('whyBusySync is still a callback for map', () => {
  expect([out].map(library.whyBusySync)).toMatchObject([{ holders: [] }]);
});

test('a magic link is ELOOP, and any other link of /proc is followed', async () => {
  mount('--rbind', '/proc', directory(`${root}/proc`));
  const fd = openSync(out, O_PATH);
  onTestFinished(() => closeSync(fd));
  symlinkSync(`/proc/self/fd/${fd}`, `${root}/magic`);
  for (const path of ['magic', `proc/self/root${out}`, `proc/${process.pid}/cwd`]) {
    expect(await sourceOf(path, { root })).toBe('ELOOP');
  }
  expect(await fsinfo('proc/self/../mounts', 'IDS', { root })).toMatchObject({ fsName: 'proc' });
});

test('the waits watch the path inside, from the working directory of their call', async () => {
  const start = process.cwd();
  tmpfs(`${out}/late`, { source: 'outside' });
  process.chdir(home);
  const coming = waitForMount('absolute/late', { root: 'root' });
  process.chdir(start);
  await settled();
  tmpfs(`${inside}/late`, { source: 'late' });
  expect(await coming).toMatchObject({ source: 'late', mountPoint: `${inside}/late` });

  const fd = openSync(root, O_PATH);
  onTestFinished(() => closeSync(fd));
  const going = waitForUnmount('absolute/late', { root: fd });
  tmpfs(`${home}/unrelated`);
  expect(await Promise.race([going, settled().then(() => 'waiting')])).toBe('waiting');
  umount('--lazy', `${inside}/late`);
  await going;
  await expect(waitForMount('/', { root: '' })).rejects.toThrow(/options\.root/);
});

describe('with pid', () => {
  beforeEach((context) => needs(context, ...JAIL_NEEDS));

  test('the root is a path as that process sees it, and so are the mount points', async () => {
    const jail = furnish(tmpfs(`${home}/jail`));
    symlinkSync('/rootfs', `${jail}/link`);
    symlinkSync('/data', `${directory(`${jail}/rootfs`)}/absolute`);
    const mounts = mountNamed('theirs', `${jail}/rootfs/data`) + mountNamed('no', `${jail}/data`);
    const { pid } = await resident(['unshare', '-m'], mounts + chroot(jail, 'cd /rootfs'));
    for (const root of ['/rootfs', '/link', '.', '../../../rootfs']) {
      const expected = { source: 'theirs', mountPoint: '/rootfs/data' };
      expect(await fsinfo('../absolute', 'MOUNT_INFO', { pid, root })).toMatchObject(expected);
      expect(await waitForMount('absolute', { pid, root })).toMatchObject(expected);
      expect(await library.whereMounted('absolute', { pid, root })).toEqual([]);
    }
    expect(await sourceOf('/', { pid, root })).toBe('ENOENT');
  });

  test('no link on a nosymfollow mount is followed', async (context) => {
    needs(context, linux('5.10'));
    const strict = tmpfs(`${root}/strict`, { options: 'nosymfollow', source: 'strict' });
    symlinkSync(out, `${strict}/link`);
    const { pid } = await resident(['unshare', '-m']);
    expect(await sourceOf(`${strict}/link`, { pid })).toBe('ELOOP');
    expect(await sourceOf('strict/link/.', { pid, root })).toBe('ELOOP');
    expect(await sourceOf('strict/link', { pid, root, followSymlinks: false })).toBe('strict');
  });

  // The setting is the whole machine's, so only what is read of it is changed.
  test("fs.protected_symlinks goes by that process's user", async (context) => {
    needs(context, trueRoot);
    const [setting, link] = ['/proc/sys/fs/protected_symlinks', `${home}/tmp/link`];
    writeFileSync(`${home}/setting`, '1\n');
    mount('--bind', `${home}/setting`, setting);
    onTestFinished(() => umount('--lazy', setting));
    chmodSync(directory(`${home}/tmp`), 0o1777);
    symlinkSync(out, link);
    lchownSync(link, 1000, 1000);
    const [owner, other] = await Promise.all(
      [1000, 1001].map((uid) => resident(['setpriv', `--reuid=${uid}`])),
    );
    expect(await sourceOf(link, { pid: owner.pid })).toBe('outside');
    expect(await sourceOf(link, { pid: other.pid })).toBe('EACCES');
    writeFileSync(`${home}/setting`, '0\n');
    expect(await sourceOf(link, { pid: other.pid })).toBe('outside');
  });
});

test('no exchange of names leads out', async () => {
  tmpfs(`${root}/d/m`, { source: 'directory' });
  tmpfs(`${inside}/m`, { source: 'linked' });
  tmpfs(`${out}/m`, { source: 'outside' });
  // From the deep directory, three steps up end at the root. From the shallow one they would pass it.
  const [deep, shallow] = [`${root}/1/2/deep`, `${root}/shallow`].map(directory);
  for (const path of [`${home}/m`, `${root}/m`]) {
    tmpfs(path, { source: path.startsWith(root) ? 'top' : 'outside' });
  }
  const pairs = [`${root}/d`, `${root}/absolute`, deep, shallow];
  await exchanging(pairs);
  tmpfs(`${root}/1/m`, { source: 'middle' });

  const seen = new Set();
  for (let round = 0; round < 500 || seen.size < 3; round++) {
    for (const path of ['d/m', 'd/./m/../m', '1/2/deep/../../m']) {
      seen.add(await fsinfo(path, 'SOURCE', { root })).add(fsinfoSync(path, 'SOURCE', { root }));
    }
  }
  expect([...seen].sort()).toEqual(['directory', 'linked', 'middle']);
});

test('a hung mount inside costs only the calls that lead into it', async (context) => {
  needs(context, ...SILENT_NEEDS);
  await silentFuse([`${root}/hung`]);
  onTestFinished(holdTimers());
  const options = { root, timeout: 50 };
  const stuck = Array.from({ length: 50 }, (_, index) => sourceOf(`hung/${index}`, options));
  expect(new Set(await Promise.all(stuck))).toEqual(new Set(['ETIMEDOUT']));
  expect(await sourceOf('../absolute', options)).toBe('inside');
  expect(await library.isMountPoint('../hung', options)).toBe(true);
});
