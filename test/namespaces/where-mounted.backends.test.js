import { rmdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { listMountNamespacesSync, whereMounted, whereMountedSync } from 'fsinfo';
import { expect, test } from 'vitest';
import { inChild } from '../support/child.js';
import { directory, loopMount, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, needs, root, tool } from '../support/needs.js';
import { chroot, evict, furnish, JAIL_NEEDS, namespaceFile, resident } from './residents.js';

function bind(source, target) {
  mount('--bind', directory(source), directory(target));
  return target;
}

function setUp(context) {
  needs(context, ...JAIL_NEEDS);
  const disk = scratch();
  return { disk, volume: directory(`${disk}/pool/vol`), home: scratch() };
}

const brief = (found) => found.map(({ relation, path }) => [relation, path]);
const fileAt = (path) => [statSync(path).dev, statSync(path).ino];

test('finds binds of a directory, of things below it and of things above it', async (context) => {
  const { disk, volume, home } = setUp(context);
  const same = bind(volume, `${home}/same`);
  bind(`${volume}/logs`, `${home}/below`);
  for (const file of [`${volume}/key`, `${home}/file`]) writeFileSync(file, '');
  mount('--bind', `${volume}/key`, `${home}/file`);
  bind(`${disk}/pool`, `${home}/above`);
  bind(`${disk}/pool/volume`, `${home}/longer-name`);
  bind(`${disk}/po`, `${home}/shorter-name`);
  bind(`${home}/pool/vol`, `${home}/other-filesystem`);

  const others = [
    ['below', `${home}/below`],
    ['below', `${home}/file`],
    ['above', `${home}/above/vol`],
  ];
  const found = await whereMounted(volume);
  expect(brief(found)).toEqual([['same', same], ...others]);
  for (const { relation, path, covered, namespace } of found) {
    expect({ covered, namespace }).toEqual({ covered: false, namespace: null });
    if (relation !== 'below') expect(fileAt(path)).toEqual(fileAt(volume));
  }

  symlinkSync(same, `${home}/link`);
  expect(brief(whereMountedSync(`${home}/link/`))).toEqual([['above', volume], ...others]);
  expect(brief(whereMountedSync(`${home}/file`))).toContainEqual(['above', `${same}/key`]);
  expect(whereMountedSync(disk).map(({ relation }) => relation)).toEqual(Array(6).fill('below'));
  expect(whereMountedSync(directory(`${disk}/unused`))).toEqual([]);
});

test('marks a place that another mount hides', (context) => {
  const { disk, volume, home } = setUp(context);
  tmpfs(bind(volume, `${home}/stacked`));
  tmpfs(`${bind(disk, `${home}/cut-off`)}/pool`);
  tmpfs(`${bind(disk, `${home}/open`)}/pool/vol/sub`);
  expect(whereMountedSync(volume).map(({ covered }) => covered)).toEqual([true, true, false]);
});

test('a bind of a deleted directory is not one of its successor', (context) => {
  const { disk, volume, home } = setUp(context);
  const stale = bind(volume, `${home}/stale`);
  rmdirSync(volume);
  expect(whereMountedSync(directory(volume))).toEqual([]);
  expect(brief(whereMountedSync(`${disk}/pool`))).toEqual([['below', stale]]);
});

test('finds a btrfs subvolume, whose files have another device number', (context) => {
  needs(context, root, filesystem('btrfs'), tool('mkfs.btrfs'));
  const { path } = loopMount('btrfs', ['mkfs.btrfs', '-q']);
  run('btrfs', 'subvolume', 'create', `${path}/sub`);
  const other = bind(`${path}/sub`, `${scratch()}/sub`);
  expect(brief(whereMountedSync(`${path}/sub`))).toEqual([['same', other]]);
});

test('looks in other namespaces, once each, and passes over one that has gone', async (context) => {
  const { volume, home } = setUp(context);
  const script = `mount -n --bind ${volume} ${home}`;
  const [user, leaver] = [
    await resident(['unshare', '-m'], script),
    await resident(['unshare', '-m']),
  ];
  const all = listMountNamespacesSync();
  const namespaces = [process, leaver, user].map(({ pid }) =>
    all.find((n) => n.pids.includes(pid)),
  );
  await evict(leaver);

  expect(whereMountedSync(volume)).toEqual([]);
  const options = { namespaces: [...namespaces, namespaceFile(user)] };
  for (const found of [await whereMounted(volume, options), whereMountedSync(volume, options)]) {
    expect(brief(found)).toEqual([
      ['above', volume],
      ['same', home],
    ]);
    for (const { namespace } of found) expect(namespace).toBe(namespaces[2]);
  }
});

test('with pid, leads from a path in a container back to ours', async (context) => {
  const { volume, home } = setUp(context);
  const script = `mount -n --bind ${volume} ${directory(`${home}/data`)}; ${chroot(furnish(home))}`;
  const { pid } = await resident(['unshare', '-m'], script);
  const namespaces = ['/proc/self/ns/mnt'];
  expect(whereMountedSync('/data', { pid })).toEqual([]);
  expect(brief(whereMountedSync('/data', { pid, namespaces }))).toEqual([['above', volume]]);
});

test('a namespace that may not be read is an error, not a clean bill', async (context) => {
  needs(context, ...JAIL_NEEDS, root);
  const child = await resident(['unshare', '-m']);
  const entry = listMountNamespacesSync().find(({ pids }) => pids.includes(child.pid));
  const ask = (library, namespace) => {
    library.kernelSupport(); // Loads the addon while it can still be read.
    process.setuid(65534);
    return library.whereMounted('/', { namespaces: [namespace] }).catch(({ code }) => code);
  };
  for (const namespace of [namespaceFile(child), entry]) {
    expect(inChild(ask, { args: [namespace] })).toBe('EACCES');
  }
});

test('names bad input', () => {
  expect(() => whereMountedSync(7)).toThrow('"path"');
  expect(() => whereMountedSync('/', { namespaces: 'all' })).toThrow('must be an array');
  expect(() => whereMountedSync('/', { namespaces: [null] })).toThrow('options.namespaces[0]');
  expect(() => whereMountedSync('/proc/missing')).toThrow(/^ENOENT.*\/proc\/missing/);
});
