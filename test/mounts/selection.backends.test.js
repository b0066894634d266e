// Calls that read only a part of the table, judged by what follows from the whole of it.
import * as library from 'fsinfo';
import { mkdirSync, statSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { inChild } from '../support/child.js';
import { compile } from '../support/compile.js';
import { churn, crowd } from '../support/crowd.js';
import { directory, loopMount, mount, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, mounting, needs, root, tool } from '../support/needs.js';
import { startChanger } from './changer.js';

const { listMounts, listMountsSync, mountsOfDeviceSync, mountTree, whereMountedSync } = library;

beforeEach((context) => needs(context, mounting));

const within = (top, path) => `${path}/`.startsWith(top === '/' ? top : `${top}/`);

/**
 * Enough mounts for the table to be read from both ends, with lines so long that statmount is the
 * cheaper for all the mounts that are made later.
 */
function crowdTable() {
  const home = scratch();
  const source = directory(`${home}${`/${'long name '.repeat(24)}`.repeat(2)}`);
  crowd(`${home}/crowd`, 520, source);
}

/** What whereMounted should say of the root of `holder`, which is a whole filesystem's too. */
function othersOf(table, holder) {
  const nodes = mountTree(table);
  for (const { children } of nodes) nodes.push(...children);
  const covered = new Map(nodes.map((node) => [node.mount, node.covered]));
  return table
    .filter(
      ({ id, minor, major }) =>
        id !== holder.id && major === holder.major && minor === holder.minor,
    )
    .map((mount) => ({ mount, covered: covered.get(mount) }));
}

test('amid covered and stacked mounts, each answer is that of the whole table', async () => {
  crowdTable();
  const home = scratch();
  const volume = tmpfs(`${home}/volume`);
  const { id } = listMountsSync().at(-1);
  // Every filesystem that is mounted on the first gets the others too.
  const paths = ['a', 'a/b', 'a/b/c', 'ab'].map((name) => `${home}/${name}`);
  const change = startChanger(undefined, paths);
  mount('-t', 'ramfs', 'ram', directory(`${home}/ram`));

  const verdicts = new Set();
  for (let step = 0; step < 24; step++) {
    for (const path of paths) mkdirSync(path, { recursive: true });
    if (step % 3 === 0) mount('--bind', volume, paths[step % paths.length]);
    else await change();

    const table = listMountsSync();
    const under = paths[step % paths.length];
    const filters = [
      [{ under }, ({ mountPoint }) => within(under, mountPoint)],
      [{ source: under }, ({ source }) => source === under],
      [{ types: 'RAMFS,proc' }, ({ fsType }) => fsType === 'ramfs' || fsType === 'proc'],
      [{ types: 'notmpfs', under: home }, ({ source }) => source === 'ram'],
    ];
    const scope = [{}, { pid: process.pid }, { namespace: '/proc/self/ns/mnt' }][step % 3];
    for (const [filter, passes] of filters) {
      expect(listMountsSync({ ...scope, ...filter }), `step ${step}`).toEqual(table.filter(passes));
    }

    const others = othersOf(
      table,
      table.find((each) => each.id === id),
    );
    expect(whereMountedSync(volume, { maxAge: step % 2 && 60_000 })).toMatchObject(others);
    for (const { covered } of others) verdicts.add(covered);
  }
  expect(verdicts).toEqual(new Set([true, false]));
});

test('a cover is found though it is neither a match nor an ancestor of one', () => {
  const home = scratch();
  const volume = tmpfs(`${home}/volume`);
  const inner = directory(`${volume}/in/ner`);
  const binds = ['early/bind', 'late/bind', 'cut', 'open'].map((name) => `${home}/${name}`);
  for (const path of binds) mount('--bind', volume, directory(path));
  tmpfs(`${home}/early`);
  crowdTable();
  for (const path of ['late', 'cut/in', 'open/in/nermost']) tmpfs(`${home}/${path}`);

  const leadsThere = (path) => statSync(`${path}/in/ner`, { throwIfNoEntry: false }) !== undefined;
  expect(binds.map(leadsThere)).toEqual([false, false, false, true]);
  expect(whereMountedSync(inner).map(({ covered }) => covered)).toEqual([true, true, true, false]);
});

test("in a chroot, a mount on top of the root directory is out of a path's reach", () => {
  const jail = directory(`${scratch()}/jail`);
  const volume = tmpfs(`${scratch()}/volume`);
  mount('--rbind', '/proc', directory(`${jail}/proc`));
  // It is no sibling of the mount on top, which then seems to be the only one with its parent.
  mount('--bind', volume, directory(`${tmpfs(`${jail}/outer`)}/volume`));
  function main({ whereMountedSync, listMountsSync }, addon, volume, jail) {
    const { spawnSync } = process.getBuiltinModule('child_process');
    listMountsSync();
    process.chdir(jail);
    spawnSync('mount', ['--no-mtab', '--bind', volume, jail]);
    process.dlopen({ exports: {} }, addon);
    return whereMountedSync('/outer/volume').map(({ path, covered }) => [path, covered]);
  }
  const addon = compile(new URL('chroot.c', import.meta.url), '-shared', '-fPIC');
  const found = inChild(main, { args: [addon, volume, jail], env: { TEST_ROOT: '.' } });
  expect(found).toEqual([['/', true]]);
});

test('while mounts come and go, each match that stays is there once, and whole', async (context) => {
  needs(context, root, filesystem('ext4'), tool('mkfs.ext4'));
  const home = scratch();
  const { path } = loopMount('ext4', ['mkfs.ext4', '-q'], { megabytes: 8 });
  crowd(`${home}/leaving`, 50);
  crowdTable();
  mount('--bind', path, directory(`${home}/staying/hidden/bind`));
  tmpfs(`${home}/staying/hidden`);
  const table = listMountsSync();
  const staying = table.filter(({ mountPoint }) => within(`${home}/staying`, mountPoint));
  const onDisk = table.filter(({ source }) => source === staying[0].source);
  expect([staying.length, onDisk.length]).toEqual([2, 2]);
  await churn(Array.from({ length: 50 }, (_, n) => `${home}/leaving/volume-${n}`));

  const tables = new Set();
  for (let i = 0; i < 10 || tables.size < 5; i++) {
    expect(await listMounts({ under: `${home}/staying` })).toEqual(staying);
    expect(mountsOfDeviceSync(onDisk[0].source)).toEqual(onDisk);
    expect(whereMountedSync(path)).toMatchObject([{ mount: onDisk[1], covered: true }]);
    const passing = listMountsSync({ under: `${home}/leaving` });
    expect(new Set(passing.map(({ id }) => id)).size).toBe(passing.length);
    for (const { source, mountPoint } of passing) expect(['tmpfs', mountPoint]).toContain(source);
    tables.add(JSON.stringify(passing));
  }
});
