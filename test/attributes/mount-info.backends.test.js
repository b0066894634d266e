// What a Mount holds, on every back end.
import {
  fsinfo,
  fsinfoSync,
  getValueSync,
  isMountPointSync,
  kernelSupport,
  listMountsSync,
  MOUNT_ATTR_NOATIME,
  MOUNT_ATTR_NODEV,
  MOUNT_ATTR_NOEXEC,
  MOUNT_ATTR_NOSUID,
  MOUNT_ATTR_RDONLY,
  MOUNT_ATTR_STRICTATIME,
  parseMountinfo,
  pathToBuffer,
} from 'fsinfo';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { BACKENDS } from '../support/backends.js';
import { inChild } from '../support/child.js';
import { findmntTable, inFindmntForm } from '../support/findmnt.js';
import { directory, mount, remount, run, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, mounting, needs, root, that, tool } from '../support/needs.js';

beforeEach((context) => needs(context, mounting, tool('findmnt')));

const info = (target) => fsinfoSync(target, 'MOUNT_INFO');
const withoutUniqueIds = (mount) => ({ ...mount, uniqueId: null, parentUniqueId: null });

/** The listing agrees with findmnt and with the kernel's text, and each look-up with the listing. */
function expectAllToAgree() {
  const mounts = listMountsSync();
  expect(inFindmntForm(mounts, pathToBuffer)).toEqual(findmntTable());
  const { entries } = parseMountinfo(readFileSync('/proc/self/mountinfo'));
  expect(entries).toMatchObject(mounts.map(withoutUniqueIds));
  for (const listed of mounts) {
    expect(info(listed)).toEqual(listed);
    expect(info({ id: listed.id })).toEqual(listed);
  }
}

test('the back end under test is the one in use', (context) => {
  const { env, refuse = [], statmountFields } = BACKENDS[process.env.TEST_BACKEND];
  const support = kernelSupport();
  if (env?.FSINFO_BACKEND || refuse.includes('statmount'))
    expect(support).toMatchObject({ statmount: false, listmount: false });
  expect(support.statx).toBe(!refuse.includes('statx'));
  expect(info('/').uniqueId === null).toBe(!support.statmount);
  if (statmountFields) {
    needs(context, that(support.statmount, 'statmount'));
    expect(support.statmountSource).toBe(false);
    if (statmountFields < 0x80) expect(support.statmountOptions).toBe(false);
  }
});

test('names with spaces, quotes, backslashes and newlines are decoded once', async () => {
  const home = scratch();
  for (const name of [
    'blue fox',
    'a\\040b',
    'six"pipe',
    'a-b',
    'tab\there',
    'two\nlines',
    '#é😀',
  ]) {
    const path = tmpfs(`${home}/${name}`, { source: name });
    expect(await fsinfo(path, 'MOUNT_INFO')).toMatchObject({ mountPoint: path, source: name });
  }
  expectAllToAgree();
});

test.for(['', '-', 'none'])('the source may be %j', (source) => {
  const path = tmpfs(`${scratch()}/mount`, { source });
  expect(info(path)).toMatchObject({ fsType: 'tmpfs', source });
  expect(listMountsSync().find(({ mountPoint }) => mountPoint === path).source).toBe(source);
});

test('names that differ only in invalid bytes are different mounts, each a target', () => {
  const home = scratch();
  const script = 'path="$0/$(printf "m\\\\$1ll")"; mkdir "$path"; mount -n -t tmpfs "$1" "$path"';
  for (const octal of ['374', '375']) run('sh', '-c', script, home, octal);
  const children = fsinfoSync(home, 'MOUNT_CHILDREN');
  expect(children.map(({ mountPoint }) => mountPoint)).toEqual([
    `${home}/m\udcfcll`,
    `${home}/m\udcfdll`,
  ]);
  for (const child of children) {
    expect(info(child.mountPoint)).toEqual(child);
    expect(info(pathToBuffer(child.mountPoint))).toEqual(child);
    expect(fsinfoSync(child, 'IDS').minor).toBe(child.minor);
  }
  expectAllToAgree();
});

test('options of the mount and of its superblock are kept apart', () => {
  const home = scratch();
  const locked = tmpfs(`${home}/locked`, { options: 'ro,nosuid,nodev,noexec,noatime,size=1m' });
  const strict = tmpfs(`${home}/strict`, { options: 'strictatime,sync,dirsync,lazytime,mode=700' });
  tmpfs(`${home}/others`, { options: 'nodiratime,nosymfollow' });
  mount('--bind', '-o', 'ro', strict, directory(`${home}/view`));

  expect(info(locked)).toMatchObject({
    attributes:
      MOUNT_ATTR_RDONLY |
      MOUNT_ATTR_NOSUID |
      MOUNT_ATTR_NODEV |
      MOUNT_ATTR_NOEXEC |
      MOUNT_ATTR_NOATIME,
    options: 'ro,nosuid,nodev,noexec,noatime',
    superOptions: expect.stringMatching(/^ro,size=1024k/),
  });
  const superOptions = expect.stringMatching(/^rw,sync,dirsync,lazytime,mode=700/);
  expect(info(strict)).toMatchObject({
    attributes: MOUNT_ATTR_STRICTATIME,
    options: 'rw',
    readOnly: false,
    superOptions,
  });
  expect(info(`${home}/view`)).toMatchObject({ readOnly: true, superOptions });
  expectAllToAgree();
});

test('a writable mount of a read-only superblock is read-only', () => {
  const home = scratch();
  mount('--bind', tmpfs(`${home}/first`), directory(`${home}/second`));
  remount(`${home}/first`, 'ro');
  expect(info(`${home}/second`)).toMatchObject({ options: 'rw,relatime', readOnly: true });
  expect(() => writeFileSync(`${home}/second/file`, '')).toThrow(/EROFS/);
});

test('mand, which statmount cannot see, is left out on every back end', (context) => {
  needs(context, root);
  const path = tmpfs(`${scratch()}/mount`, { options: 'sync,mand,size=1m' });
  expect(readFileSync('/proc/self/mountinfo', 'utf8')).toContain('rw,sync,mand,size=1024k');
  expect(info(path).superOptions).toMatch(/^rw,sync,size=1024k/);
  expect(listMountsSync()).toContainEqual(info(path));
});

test('every kind of propagation is told', () => {
  const home = scratch();
  const shared = tmpfs(`${home}/shared`);
  mount('--make-shared', shared);
  const kinds = {
    private: ['private'],
    slave: ['slave'],
    'shared,slave': ['slave', 'shared'],
    unbindable: ['unbindable'],
  };
  for (const [propagation, steps] of Object.entries(kinds)) {
    const path = directory(`${home}/${propagation}`);
    mount('--bind', shared, path);
    for (const step of steps) mount(`--make-${step}`, path);
    const { id, uniqueId } = info(home);
    expect(fsinfoSync(path, 'MOUNT_TOPOLOGY')).toEqual({
      parentId: id,
      parentUniqueId: uniqueId,
      propagation,
      peerGroup: steps.includes('shared') ? expect.any(Number) : null,
      master: steps.includes('slave') ? info(shared).peerGroup : null,
      propagateFrom: null,
    });
  }
  expectAllToAgree();
});

test('a slave whose master is out of sight names the group that it can see', () => {
  const home = scratch();
  const [top, middle, bottom] = [
    tmpfs(`${home}/top`),
    directory(`${home}/middle`),
    directory(`${home}/bottom`),
  ];
  mount('--make-shared', top);
  mount('--bind', '--make-slave', top, middle);
  mount('--make-shared', middle);
  mount('--bind', '--make-slave', middle, bottom);

  const launcher = [
    'unshare',
    '-m',
    '--propagation',
    'unchanged',
    'sh',
    '-c',
    'umount -n "$0" && exec "$@"',
    middle,
  ];
  const [topology, line, text] = inChild(
    (library, path) => [
      library.fsinfoSync(path, 'MOUNT_TOPOLOGY'),
      library.getValueSync(path, ':mnt:info'),
      process.getBuiltinModule('fs').readFileSync('/proc/self/mountinfo', 'utf8'),
    ],
    { launcher, args: [bottom] },
  );
  expect(topology).toMatchObject({
    master: info(middle).peerGroup,
    propagateFrom: info(top).peerGroup,
  });
  expect(text.split('\n')).toContain(line);
});

test('a bind of a deleted file keeps its root as given', () => {
  const home = scratch();
  for (const name of ['a.ini', 'target']) writeFileSync(`${home}/${name}`, '');
  mount('--bind', `${home}/a.ini`, `${home}/target`);
  rmSync(`${home}/a.ini`);
  expect(fsinfoSync(`${home}/target`, 'MOUNT_PATH')).toBe('/a.ini//deleted');
  expect(isMountPointSync(`${home}/target`)).toBe(true);
});

test('a bound namespace file has a root that is no path', () => {
  const path = `${scratch()}/user`;
  writeFileSync(path, '');
  mount('--bind', '/proc/self/ns/user', path);
  expect(info(path)).toMatchObject({
    fsType: 'nsfs',
    root: expect.stringMatching(/^user:\[\d+\]$/),
  });
});

test('options far longer than a page, with escapes, come whole', (context) => {
  needs(context, root, filesystem('overlay'));
  const home = scratch();
  // Spaces grow fourfold when the kernel escapes them.
  const layers = Array.from({ length: 12 }, (_, n) => directory(`${home}/${n}${' '.repeat(200)}.`));
  const path = directory(`${home}/merged`);
  mount('-t', 'overlay', '-o', `lowerdir=${layers.join(':')}`, 'overlay', path);
  const { CONFIGURATION, PARAMETERS } = fsinfoSync(path, ['CONFIGURATION', 'PARAMETERS']);
  expect(CONFIGURATION.length).toBeGreaterThan(9600);
  expect(PARAMETERS).toContainEqual({ key: 'lowerdir', value: layers.join(':') });
  expectAllToAgree();
});

test('a FUSE mount has its subtype, and a source that is never taken for a path', (context) => {
  needs(context, root, filesystem('fuse'));
  const home = scratch();
  directory(`${home}/encfs`);
  const options = 'fd=3,rootmode=40000,user_id=0,group_id=0';
  const script = `mount -n -i -c -t fuse.mirror -o ${options} encfs "$0" 3<>/dev/fuse`;
  run('sh', '-c', script, directory(`${home}/mount`));
  const launcher = ['env', '-C', home];
  const found = inChild((library) => library.fsinfoSync('mount', 'MOUNT_INFO'), { launcher });
  expect(found).toMatchObject({ fsType: 'fuse.mirror', source: 'encfs' });
  expectAllToAgree();
});

test('a Mount is plain data', () => {
  const found = info('/');
  expect(JSON.parse(JSON.stringify(found))).toEqual(found);
  expect(structuredClone(found)).toEqual(found);
  expect(Object.getPrototypeOf(found)).toBe(Object.prototype);
});

test('getValue gives the same data as a tree of text', () => {
  const path = tmpfs(`${scratch()}/blue fox`);
  const found = info(path);
  const line = readFileSync('/proc/self/mountinfo', 'utf8')
    .split('\n')
    .find((text) => text.startsWith(`${found.id} `));
  expect(getValueSync(path, ':')).toEqual(['mnt:', 'mntns:']);
  expect(getValueSync(path, ':mnt:')).toEqual(['info', ...Object.keys(found)]);
  expect(getValueSync(path, ':mnt:info')).toBe(line);
  expect(getValueSync(path, ':mnt:mountPoint')).toBe(path);
  expect(getValueSync(path, ':mnt:master')).toBe('');
  expect(getValueSync('/', ':mntns:').sort()).toEqual(
    findmntTable()
      .map(({ id }) => `${id}:`)
      .sort(),
  );
  expect(getValueSync('/', `:mntns:${found.id}:info`)).toBe(line);
  expect(getValueSync('/', `:mntns:${found.id}:readOnly`)).toBe('false');
});
