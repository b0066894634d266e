import { fsinfo, fsinfoSync, kernelSupport, MOUNT_ATTR_IDMAP } from 'fsinfo';
import { once } from 'node:events';
import { chownSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { idmapIsSafe } from '../../src/attributes/idmap.js';
import { background } from '../support/child.js';
import { compile } from '../support/compile.js';
import { directory, loopMount, run } from '../support/mounts.js';
import { filesystem, needs, root, tool } from '../support/needs.js';

const table = () => fsinfoSync('/', 'FSINFO_ATTRIBUTE_INFO');

test('each attribute has a number of its own, and a kind that its value bears out', () => {
  expect(new Set(table().map(({ number }) => number)).size).toBe(table().length);
  expect(table()).toContainEqual({ name: 'MOUNT_CHILDREN', number: 0x205, kind: 'list' });
  for (const { name, kind } of table()) {
    const value = fsinfoSync('/dev', name);
    const actual = Array.isArray(value) ? 'list' : typeof value === 'string' ? 'string' : 'struct';
    if (value !== null) expect([name, actual]).toEqual([name, kind]);
  }
});

test.for(['/', '/proc', '/dev/null'])(
  'FSINFO_ATTRIBUTES of %s names those that are not null',
  async (path) => {
    const values = await fsinfo(
      path,
      table().map(({ name }) => name),
    );
    const present = Object.keys(values).filter((name) => values[name] !== null);
    expect(values.FSINFO_ATTRIBUTES).toEqual(present);
  },
);

test.for([
  ['6.12.57+deb13-amd64', false],
  ['6.15.0', false],
  ['6.17.13-arch1', false],
  ['6.18-rc7', true],
  ['7.0.1', true],
])('on %s, whether ID maps may be asked for is %s', ([release, safe]) => {
  expect(idmapIsSafe(release)).toBe(safe);
});

test('MOUNT_IDMAP gives the ranges by which owners really change', async (context) => {
  needs(context, root, filesystem('ext4'), tool('mkfs.ext4'));
  const { path } = loopMount('ext4', ['mkfs.ext4', '-q'], { megabytes: 16 });
  const holder = background('unshare', '-U', 'sh', '-c', 'echo; exec sleep 600');
  await once(holder.stdout, 'data');
  writeFileSync(`/proc/${holder.pid}/uid_map`, '0 100000 10\n50 200000 5\n');
  writeFileSync(`/proc/${holder.pid}/gid_map`, '0 300000 65536\n');
  const mapped = directory(`${path}/../mapped`);
  run(compile(new URL('idmapped.c', import.meta.url)), `/proc/${holder.pid}/ns/user`, path, mapped);

  chownSync(path, 52, 7);
  expect(statSync(mapped)).toMatchObject({ uid: 200_002, gid: 300_007 });
  const { MOUNT_IDMAP, MOUNT_INFO } = fsinfoSync(mapped, ['MOUNT_IDMAP', 'MOUNT_INFO']);
  expect(MOUNT_INFO).toMatchObject({
    attributes: MOUNT_ATTR_IDMAP,
    options: 'rw,relatime,idmapped',
  });
  const ranges = {
    uid: [
      { first: 0, mapped: 100_000, count: 10 },
      { first: 50, mapped: 200_000, count: 5 },
    ],
    gid: [{ first: 0, mapped: 300_000, count: 65_536 }],
  };
  expect(MOUNT_IDMAP).toEqual(idmapIsSafe() && kernelSupport().statmount ? ranges : null);
  expect(fsinfoSync(path, 'MOUNT_IDMAP')).toBeNull();
});
