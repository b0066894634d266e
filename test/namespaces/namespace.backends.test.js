import { closeSync, openSync, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import {
  kernelSupport,
  listDiskUsage,
  listMountNamespaces,
  listMountNamespacesSync,
  listMounts,
  listMountsSync,
} from 'fsinfo';
import { expect, onTestFinished, test } from 'vitest';
import { inChild } from '../support/child.js';
import { crowd } from '../support/crowd.js';
import { bindfs, FUSE_NEEDS } from '../support/fuse.js';
import { run, scratch } from '../support/mounts.js';
import { needs, root, that, tool } from '../support/needs.js';
import {
  AS_NOBODY,
  chroot,
  evict,
  furnish,
  JAIL_NEEDS,
  judged,
  mountNamed,
  namespaceFile,
  resident,
  tellsForeignIds,
  vacantNamespace,
  withoutUniqueIds,
} from './residents.js';

const O_PATH = 0o10000000;
const failure = (code, words) =>
  expect.objectContaining({ code, message: expect.stringContaining(words) });

function opened(path, flags = 'r') {
  const fd = openSync(path, flags);
  onTestFinished(() => closeSync(fd));
  return fd;
}

const entryOf = (file, all = listMountNamespacesSync()) =>
  all.find(({ inode }) => inode === statSync(file).ino);

test('lists a namespace with no process in it, however it is named', async (context) => {
  needs(context, ...JAIL_NEEDS, tool('nsenter'));
  const under = scratch();
  crowd(`${under}/many`, 300);
  const file = await vacantNamespace(mountNamed('hidden', `${under}/here`));
  const mounts = listMountsSync({ namespace: file });
  expect(judged.ours(mounts)).toEqual(judged.namespace(file));
  if (tellsForeignIds()) expect(mounts.filter((mount) => mount.uniqueId === null)).toEqual([]);

  const handle = await open(file);
  onTestFinished(() => handle.close());
  const names = [Buffer.from(file), pathToFileURL(file), entryOf(file)];
  for (const namespace of [...names, handle, opened(file), opened(file, O_PATH)]) {
    expect(await listMounts({ namespace })).toEqual(mounts);
  }
  const filtered = listMountsSync({ namespace: file, under: `${under}/here` });
  expect(filtered).toMatchObject([{ source: 'hidden' }]);

  const list = (library, namespace) => library.listMounts({ namespace });
  const plain = inChild(list, { args: [file], env: { FSINFO_BACKEND: 'mountinfo' } });
  expect(withoutUniqueIds(mounts)).toEqual(plain);
});

test('starts at the root of the namespace, not at that of its process', async (context) => {
  needs(context, ...JAIL_NEEDS, tool('nsenter'));
  const namespace = namespaceFile(await resident(['unshare', '-m'], chroot(furnish(scratch()))));
  expect(judged.ours(listMountsSync({ namespace }))).toEqual(judged.namespace(namespace));
});

test('takes the top mount on / as the root, and needs no /proc there', async (context) => {
  needs(context, ...JAIL_NEEDS);
  const script = `cd ${furnish(scratch())}; mount -n --move . /; ${chroot('.')}`;
  const child = await resident(['unshare', '-m'], script);
  const mounts = listMountsSync({ namespace: namespaceFile(child) });
  expect(mounts).toMatchObject([{ mountPoint: '/', source: 'scratch' }]);
  expect(mounts).toEqual(listMountsSync({ pid: child.pid }));
});

test('leaves the caller where it was, with no descriptor more', async (context) => {
  needs(context, ...JAIL_NEEDS);
  const namespace = namespaceFile(await resident(['unshare', '-m']));
  const state = () => ({
    links: ['ns/mnt', 'cwd', 'root'].map((name) => readlinkSync(`/proc/self/${name}`)),
    mounts: listMountsSync({ under: '/proc' }),
    descriptors: readdirSync('/proc/self/fd').length,
  });
  const own = await listMounts({ under: '/proc' });
  const before = state();
  await Promise.all(Array.from({ length: 50 }, () => listMounts({ namespace })));
  listMountsSync({ namespace });
  expect(state()).toEqual(before);
  expect(await listMounts({ under: '/proc' })).toEqual(own);
});

test("a namespace's file is closed before its table is read, so that it can be unmounted", async (context) => {
  needs(context, ...JAIL_NEEDS, tool('strace'));
  const file = await vacantNamespace();
  const log = `${scratch()}/log`;
  const launcher = ['strace', '-y', '-o', log, '-e', 'trace=read,close'];
  inChild((library, namespace) => library.listMountsSync({ namespace }), {
    args: [file],
    launcher,
  });
  const calls = readFileSync(log, 'utf8').split('\n');
  const closed = calls.findLastIndex((call) => call.startsWith('close') && call.includes(file));
  expect(closed).toBeGreaterThan(0);
  expect(calls.findLastIndex((call) => /^read.*mountinfo>/.test(call))).toBeGreaterThan(closed);
});

test('our own namespace gives our own table', () => {
  const under = '/proc';
  expect(listMountsSync({ namespace: '/proc/self/ns/mnt', under })).toEqual(
    listMountsSync({ under }),
  );
});

async function listAsNobody(library, namespace) {
  const fd = process.getBuiltinModule('fs').openSync(namespace);
  library.kernelSupport(); // Loads the addon while it can still be read.
  process.setgid(65534);
  process.setuid(65534);
  return library.listMounts({ namespace: fd }).catch((error) => error.message);
}

test('the owner of a rootless container may list it', async (context) => {
  needs(context, ...JAIL_NEEDS, root, tool('setpriv'));
  const child = await resident([...AS_NOBODY, 'unshare', '-Urm'], mountNamed('own', scratch()));
  const mounts = inChild(listAsNobody, { args: [namespaceFile(child)] });
  expect(judged.ours(mounts)).toEqual(judged.process(child.pid));
});

// The kernel adds the page faults of a child to its parent's account when it is reaped.
async function countForks(library, namespace) {
  const fs = process.getBuiltinModule('fs');
  const faultsOfChildren = () => fs.readFileSync('/proc/self/stat', 'utf8').split(' ')[10];
  const fd = fs.openSync(namespace);
  library.kernelSupport();
  process.setgid(65534);
  process.setuid(65534);
  const before = faultsOfChildren();
  const mounts = await library.listMounts({ namespace: fd });
  return { mounts, forked: faultsOfChildren() !== before };
}

test.for(['as it is', 'with a root moved over the old one'])(
  'a rootless container %s needs a fork only where statmount cannot describe it',
  async (form, context) => {
    needs(context, ...JAIL_NEEDS, root, tool('setpriv'));
    const jail = furnish(scratch());
    const move = `mount -n --bind ${jail} ${jail}; ${mountNamed('inner', `${jail}/inner`)}
      cd ${jail}; mount -n --move . /; ${chroot('.')}`;
    const child = await resident(
      [...AS_NOBODY, 'unshare', '-Urm'],
      form === 'as it is' ? '' : move,
    );
    const { mounts, forked } = inChild(countForks, { args: [namespaceFile(child)] });
    expect(judged.ours(mounts)).toEqual(judged.process(child.pid));
    expect(forked).toBe(!kernelSupport().statmountSource);
  },
);

test('anyone else gets an error that names the permission', async (context) => {
  needs(context, ...JAIL_NEEDS, root);
  for (const flags of ['-m', '-Urm']) {
    const args = [namespaceFile(await resident(['unshare', flags]))];
    expect(inChild(listAsNobody, { args })).toMatch(/^EPERM: no permission .* CAP_SYS_ADMIN/);
  }
});

test('statmount serves a caller that may not enter', async (context) => {
  needs(context, ...JAIL_NEEDS, root, tool('setpriv'));
  const namespace = await vacantNamespace(mountNamed('hidden', scratch()));
  const list = (library, namespace) => library.listMounts({ namespace }).catch(({ code }) => code);
  const launcher = ['setpriv', '--bounding-set=-sys_chroot'];
  const result = inChild(list, { args: [namespace], launcher });
  if (!kernelSupport().statmountSource) expect(result).toBe('EPERM');
  else expect(withoutUniqueIds(result)).toEqual(withoutUniqueIds(listMountsSync({ namespace })));
});

test('refuses any other file, and does not open it', async (context) => {
  needs(context, ...JAIL_NEEDS);
  const home = scratch();
  run('mkfifo', `${home}/fifo`);
  const others = [`${home}/fifo`, opened(`${home}/fifo`, O_PATH), '/dev/null', home];
  for (const namespace of [...others, '/proc/self/mountinfo']) {
    const expected = failure('EINVAL', 'not a namespace file');
    await expect(listMounts({ namespace, timeout: 20_000 })).rejects.toEqual(expected);
  }
  const list = (namespace) => () => listMountsSync({ namespace });
  expect(list('/proc/self/ns/net')).toThrow(failure('EINVAL', 'not a mount namespace'));
  expect(list(`${home}/missing`)).toThrow(failure('ENOENT', `${home}/missing`));
  expect(list(1_000_000)).toThrow(failure('EBADF', 'bad file descriptor'));
});

test('refuses the mount point of a hung filesystem without waiting for it', async (context) => {
  needs(context, ...FUSE_NEEDS, that(kernelSupport().statx, 'statx'));
  const home = scratch();
  (await bindfs(`${home}/source`, `${home}/hung`)).kill('SIGSTOP');
  const listing = listMounts({ namespace: `${home}/hung`, timeout: 20_000 });
  await expect(listing).rejects.toEqual(failure('EINVAL', 'not a namespace file'));
});

test('names a misused option', async () => {
  const namespace = '/proc/self/ns/mnt';
  for (const [options, words] of [
    [{ namespace, pid: 1 }, 'options.pid'],
    [{ namespace, under: 'data' }, 'an absolute path'],
    [{ namespace: null }, 'options.namespace'],
    [{ namespace: -1 }, 'options.namespace'],
    [{ namespace: { id: 4 } }, 'options.namespace'],
    [{ namespace: { inode: '4' } }, 'options.namespace.inode'],
  ]) {
    expect(() => listMountsSync(options)).toThrow(words);
  }
  await expect(listDiskUsage({ namespace })).rejects.toThrow(/keys among .* 'namespace'/);
  await expect(listMountNamespaces({ pid: 1 })).rejects.toThrow(TypeError);
});

test('listMountNamespaces finds ours, that of a process and that of a file', async (context) => {
  needs(context, ...JAIL_NEEDS);
  const child = await resident(['unshare', '-m']);
  const file = await vacantNamespace();
  const all = await listMountNamespaces();
  expect(entryOf('/proc/self/ns/mnt', all).pids).toContain(process.pid);
  const path = namespaceFile(child);
  expect(entryOf(path, all)).toMatchObject({ path, pids: [child.pid] });
  expect(entryOf(file, all)).toMatchObject({ path: file, pids: [] });
  if (tellsForeignIds()) expect(entryOf(path, all).id).toBeGreaterThan(0);
  expect(new Set(all.map(({ inode }) => inode)).size).toBe(all.length);
});

test('an entry follows its namespace when its process exits, and no further', async (context) => {
  needs(context, ...JAIL_NEEDS, tool('nsenter'));
  const under = scratch();
  const first = await resident(['unshare', '-m'], mountNamed('hidden', `${under}/here`));
  const namespace = entryOf(namespaceFile(first));
  const second = await resident(['nsenter', `--mount=${namespace.path}`]);
  await evict(first);
  const misled = { ...namespace, path: '/proc/self/ns/mnt' };
  for (const entry of [namespace, misled]) {
    expect(judged.ours(listMountsSync({ namespace: entry }))).toEqual(judged.process(second.pid));
  }
  await evict(second);
  // The inode alone may already be that of a newer namespace.
  needs(context, that(namespace.id !== null, 'namespace IDs'));
  expect(() => listMountsSync({ namespace })).toThrow(failure('ESTALE', 'has gone'));
});

test('a namespace that only a descriptor holds is found, with no path', async (context) => {
  needs(context, ...JAIL_NEEDS, root, that(kernelSupport().statmountSource, 'Linux 6.13'));
  const child = await resident(['unshare', '-m']);
  const expected = judged.process(child.pid);
  const fd = opened(namespaceFile(child));
  await evict(child);
  const namespace = entryOf(`/proc/self/fd/${fd}`);
  needs(
    context,
    that(readlinkSync('/proc/self/ns/pid') === 'pid:[4026531836]', 'the first PID namespace'),
  );
  expect(namespace).toMatchObject({ path: null, pids: [] });
  expect(judged.ours(listMountsSync({ namespace }))).toEqual(expected);
});
