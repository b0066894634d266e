import { closeSync, openSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import {
  diskUsage,
  fsinfo,
  fsinfoSync,
  getValueSync,
  isMountPointSync,
  kernelSupport,
  listDiskUsage,
  listMounts,
  listMountsSync,
} from 'fsinfo';
import { describe, expect, onTestFinished, test } from 'vitest';
import { inChild } from '../support/child.js';
import { directory, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { needs, tool, root as trueRoot } from '../support/needs.js';
import {
  chroot,
  evict,
  furnish,
  JAIL_NEEDS,
  judged,
  mountNamed,
  resident,
  statmountTakes,
  tellsForeignIds,
  withoutUniqueIds,
} from './residents.js';

const sourceAt = (path, pid, options) => fsinfoSync(path, 'SOURCE', { pid, ...options });
const failure = (code, words = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(words) });

/** A root with three mounts in it, and beside it one that must never be reached from there. */
function buildRoot(context, { mounted = true } = {}) {
  needs(context, ...JAIL_NEEDS);
  const home = scratch();
  const outside = tmpfs(`${home}/outside`, { source: 'host' });
  const root = furnish(mounted ? tmpfs(`${home}/root`, { source: 'root' }) : `${home}/root`);
  tmpfs(`${root}/data`, { source: 'data', options: 'size=1m' });
  tmpfs(`${root}/data/inner`, { source: 'inner' });
  tmpfs(`${root}${outside}`, { source: 'guest' });
  directory(`${root}/data/work/deep`);
  symlinkSync(outside, `${root}/data/absolute`);
  symlinkSync(`${'../'.repeat(12)}${outside}`, `${root}/data/climbing`);
  symlinkSync('/data/work/deep', `${root}/shortcut`);
  symlinkSync('/loop', `${root}/loop`);
  return { root, outside };
}

const ENTER = 'cd /data/work';
const pivot = (root) =>
  `cd ${root}; mkdir old; pivot_root . old; cd /; PATH=/bin; busybox umount -l /old; ${ENTER}`;

const JAILS = [
  { name: 'chroot', launcher: [], enter: (root) => chroot(root, ENTER) },
  { name: 'chroot in a namespace', launcher: ['unshare', '-m'], enter: (r) => chroot(r, ENTER) },
  { name: 'pivot_root', launcher: ['unshare', '-m'], enter: pivot },
  { name: 'user namespace', launcher: ['unshare', '-Urm'], enter: (root) => chroot(root, ENTER) },
  { name: 'plain directory', launcher: [], enter: (root) => chroot(root, ENTER), mounted: false },
];

describe.for(JAILS)('a process in a $name', (jail) => {
  async function start(context) {
    const places = buildRoot(context, jail);
    const { pid } = await resident(jail.launcher, jail.enter(places.root));
    return { ...places, pid };
  }

  test('has the mounts that findmnt finds, the same by listing, path and ID', async (context) => {
    const { pid, outside } = await start(context);
    const mounts = await listMounts({ pid });
    expect(judged.ours(mounts)).toEqual(judged.process(pid));
    expect(mounts.map((mount) => mount.mountPoint)).toContain(outside);
    for (const mount of mounts) {
      if (tellsForeignIds()) expect(mount.uniqueId).not.toBeNull();
      for (const target of [mount.mountPoint, mount, { id: mount.id }]) {
        expect(await fsinfo(target, 'MOUNT_INFO', { pid })).toEqual(mount);
      }
      expect(isMountPointSync(mount.mountPoint, { pid })).toBe(true);
    }
    expect(isMountPointSync('/data/work', { pid })).toBe(false);

    const [data, inner] = ['data', 'inner'].map((name) => mounts.find((m) => m.source === name));
    expect(fsinfoSync(data, ['MOUNT_CHILDREN', 'MOUNT_ALL'], { pid })).toEqual({
      MOUNT_CHILDREN: [inner],
      MOUNT_ALL: [data, inner],
    });
    expect(fsinfoSync(inner, 'MOUNT_POINT', { pid })).toBe('/inner');
    expect(getValueSync('/data', ':mnt:source', { pid })).toBe('data');
    expect(await diskUsage({ id: data.id }, { pid })).toMatchObject({ total: 2 ** 20 });
    const [entry] = await listDiskUsage({ pid, options: 'size=1024k' });
    expect(entry).toMatchObject({ mount: data, usage: { total: 2 ** 20 } });

    const env = { FSINFO_BACKEND: 'mountinfo' };
    const plain = inChild((library, pid) => library.listMounts({ pid }), { args: [pid], env });
    expect(withoutUniqueIds(mounts)).toEqual(plain);
  });

  test('resolves paths inside its root', async (context) => {
    const { pid, outside, root } = await start(context);
    const up = '../'.repeat(12);
    const escapes = ['/data/absolute', '/data/climbing', '../absolute/', `/${up}${outside}`];
    for (const path of [outside, `${up}${outside}`, ...escapes]) {
      expect(sourceAt(path, pid), path).toBe('guest');
      expect(await fsinfo(path, 'SOURCE', { pid }), path).toBe('guest');
    }
    expect(sourceAt(`${root}/data/absolute`)).toBe('host');
    for (const path of ['.', 'deep/..', '..', '/shortcut', '/shortcut/../..', '../inner/..']) {
      expect(sourceAt(path, pid), path).toBe('data');
    }
    expect(sourceAt('deep/../../inner', pid)).toBe('inner');
    expect(sourceAt('/data/absolute', pid, { followSymlinks: false })).toBe('data');
    expect(() => sourceAt(root, pid)).toThrow(failure('ENOENT', root));
    expect(() => sourceAt('', pid)).toThrow(failure('ENOENT'));
    expect(() => sourceAt('/loop', pid)).toThrow(failure('ELOOP'));
    expect(() => sourceAt('/bin/busybox/..', pid)).toThrow(failure('ENOTDIR'));
    expect(() => sourceAt('/bin/busybox/', pid)).toThrow(failure('ENOTDIR'));
  });

  test('knows nothing of a mount outside its root', async (context) => {
    const { pid, outside } = await start(context);
    const host = fsinfoSync(outside, 'MOUNT_INFO');
    const fd = openSync(outside);
    onTestFinished(() => closeSync(fd));
    for (const target of [{ id: host.id }, fd]) {
      expect(() => fsinfoSync(target, 'MOUNT_INFO', { pid })).toThrow(failure('ENOENT'));
    }
  });
});

test('a root that is a plain directory has a size but no mount', async (context) => {
  const { root } = buildRoot(context, { mounted: false });
  const { pid } = await resident([], chroot(root));
  expect(fsinfoSync('/', 'STATFS', { pid })).toEqual(fsinfoSync(root, 'STATFS'));
  expect(isMountPointSync('/', { pid })).toBe(false);
  expect(() => sourceAt('/', pid)).toThrow(failure('ENOENT', 'outside the root'));
});

test('a mount stacked on a root is listed, but paths stay beneath it', async (context) => {
  const { root } = buildRoot(context);
  const { pid } = await resident([], chroot(root));
  tmpfs(root, { source: 'cover' });
  const mounts = listMountsSync({ pid });
  expect(judged.ours(mounts)).toEqual(judged.process(pid));
  expect(['/', '/..', '/data/../data'].map((path) => sourceAt(path, pid))).toEqual([
    'root',
    'root',
    'data',
  ]);
  const cover = mounts.find(({ source }) => source === 'cover');
  expect(() => fsinfoSync(cover, 'STATFS', { pid })).toThrow(failure('EXDEV'));
});

test('a process whose root was moved over the old one sees nothing beneath', async (context) => {
  const { root, outside } = buildRoot(context);
  const note = `${scratch()}/id`;
  const script = `findmnt -no ID ${outside} > ${note}; cd ${root}; mount -n --move . /; ${chroot('.')}`;
  const { pid } = await resident(['unshare', '-m'], script);
  expect(judged.ours(listMountsSync({ pid }))).toEqual(judged.process(pid));
  const id = Number(readFileSync(note));
  expect(() => sourceAt({ id }, pid)).toThrow(failure('ENOENT'));
  expect(fsinfoSync('/', 'MOUNT_ALL', { pid })).toHaveLength(4);
});

test('a slave whose master is in another namespace names the group that it can see', async (context) => {
  needs(context, ...JAIL_NEEDS);
  const home = scratch();
  const [first, second] = [tmpfs(`${home}/first`), directory(`${home}/second`)];
  mount('--make-shared', first);
  mount('--bind', first, second);
  mount('--make-slave', second);
  mount('--make-shared', second);
  const launcher = ['unshare', '-m', '--propagation', 'unchanged'];
  const { pid } = await resident(launcher, `mount -n --make-slave ${second}`);
  const { master, propagateFrom } = fsinfoSync(second, 'MOUNT_TOPOLOGY', { pid });
  expect(run('findmnt', '--task', String(pid), '-no', 'OPT-FIELDS', '--mountpoint', second)).toBe(
    `master:${master} propagate_from:${propagateFrom}\n`,
  );
});

test('a link in /proc, which would answer for us, is refused', async (context) => {
  const { root } = buildRoot(context);
  const script = `mkdir ${root}/proc; mount -n --rbind /proc ${root}/proc; ${chroot(root)}`;
  const { pid } = await resident(['unshare', '-m'], script);
  for (const path of ['/proc/self/cwd', '/proc/mounts', `/proc/${pid}/root/data`]) {
    expect(() => sourceAt(path, pid)).toThrow(failure('ELOOP', 'a link in /proc'));
  }
  expect(fsinfoSync('/proc/sys', 'MOUNT_INFO', { pid }).fsType).toBe('proc');
});

test('a process that has exited is an error, also as a zombie', async (context) => {
  needs(context, ...JAIL_NEEDS);
  const exited = await resident([]);
  await evict(exited);
  const note = `${scratch()}/pid`;
  writeFileSync(note, '');
  // Its parent becomes a sleep, which never reaps it.
  const parent = await resident([], `busybox sleep 600 & echo $! > ${note}`);
  const zombie = Number(readFileSync(note));
  await expect.poll(() => readFileSync(`/proc/${parent.pid}/comm`, 'utf8')).toBe('busybox\n');
  process.kill(zombie, 'SIGKILL');
  await expect.poll(() => readFileSync(`/proc/${zombie}/stat`, 'utf8')).toContain(') Z ');

  for (const pid of [exited.pid, zombie]) {
    const gone = failure('ESRCH', `PID ${pid}`);
    expect(() => listMountsSync({ pid })).toThrow(gone);
    expect(() => isMountPointSync('/', { pid })).toThrow(gone);
    await expect(listMounts({ pid })).rejects.toEqual(gone);
    await expect(fsinfo({ id: 1 }, 'MOUNT_INFO', { pid })).rejects.toEqual(gone);
    await expect(diskUsage('.', { pid })).rejects.toEqual(gone);
  }
});

test('without permission a path is an error, and the public table is whole', async (context) => {
  needs(context, ...JAIL_NEEDS, trueRoot);
  const { pid } = await resident(['unshare', '-m'], mountNamed('secret', scratch()));
  const asNobody = async (library, pid) => {
    library.kernelSupport(); // Loads the addon while it can still be read.
    process.setuid(65534);
    const error = await library.fsinfo('/', 'STATFS', { pid }).catch((error) => error);
    return { message: error.message, mounts: library.listMountsSync({ pid }) };
  };
  const { message, mounts } = inChild(asNobody, { args: [pid] });
  expect(message).toMatch(/^EACCES: no permission to read \/proc\/\d+\/root/);
  expect(judged.ours(mounts)).toEqual(judged.process(pid));
});

test('unique IDs and the watcher need no CAP_SYS_ADMIN, given descriptors', async (context) => {
  needs(context, ...JAIL_NEEDS, trueRoot, tool('setpriv'));
  const place = scratch();
  const { pid } = await resident(
    ['unshare', '-m'],
    `trap '${mountNamed('late', place)}' USR1; echo ready; while :; do sleep 0.1; done`,
  );
  const expected = listMountsSync({ pid });
  const look = async (library, pid, place) => {
    const watcher = library.watchMounts({ pid });
    const { mechanism } = watcher;
    // The namespace's file then gets the one number that the kernel takes for none.
    process.getBuiltinModule('fs').closeSync(0);
    const mounts = library.listMountsSync({ pid });
    const change = process.getBuiltinModule('events').once(watcher, 'change');
    process.kill(pid, 'SIGUSR1');
    const [{ mount }] = await change;
    watcher.close();
    return { mechanism, mounts, mount, found: library.fsinfoSync(place, 'MOUNT_INFO', { pid }) };
  };
  const launcher = ['setpriv', '--bounding-set=-sys_admin'];
  const { mechanism, mounts, mount, found } = inChild(look, { args: [pid, place], launcher });
  const hasIds = kernelSupport().listmount && kernelSupport().statx && statmountTakes('namespace');
  expect(mounts).toEqual(hasIds ? expected : withoutUniqueIds(expected));
  expect(mechanism).toBe(hasIds && kernelSupport().statmountSource ? 'listmount' : 'mountinfo');
  expect(mount).toMatchObject({ source: 'late', mountPoint: place });
  expect(found).toEqual(mount);
});

test('the /proc of another PID namespace is not trusted', (context) => {
  needs(context, ...JAIL_NEEDS);
  const ask = (library) => library.listMounts({ pid: 1 }).catch((error) => error.message);
  expect(inChild(ask, { launcher: ['unshare', '-pf'] })).toContain('/proc of this PID namespace');
});
