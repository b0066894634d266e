// Tables large enough to be read from both ends, standing still and changing.
import { fsinfoSync, kernelSupport, listMounts, listMountsSync, pathToBuffer } from 'fsinfo';
import { statmountSync } from 'fsinfo/syscalls';
import { beforeEach, expect, test } from 'vitest';
import { inChild } from '../support/child.js';
import { oneCpu } from '../support/cpu.js';
import { churn, crowd } from '../support/crowd.js';
import { findmntTable, inFindmntForm } from '../support/findmnt.js';
import { directory, mount, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';

beforeEach((context) => needs(context, mounting));

function expectOwnUniqueIds(mounts) {
  const ours = mounts.map(({ id, uniqueId, parentUniqueId }) => [id, uniqueId, parentUniqueId]);
  const { statmount } = kernelSupport();
  const judged = mounts.map(({ id, uniqueId }) => {
    if (!statmount) return [id, null, null];
    const { mntIdOld, mntId, mntParentId } = statmountSync(uniqueId);
    return [mntIdOld, mntId, mntParentId];
  });
  expect(ours).toEqual(judged);
}

test('a large table agrees with findmnt, and each mount has its own unique ID', async (context) => {
  needs(context, tool('findmnt'), tool('taskset'));
  const home = scratch();
  const early = tmpfs(`${home}/early`);
  crowd(`${home}/crowd`, 1200);
  // Its parent is then at the other end of the table.
  mount('--move', early, directory(`${tmpfs(`${home}/late é`)}/moved`));

  const mounts = listMountsSync();
  expect(inFindmntForm(mounts, pathToBuffer)).toEqual(findmntTable());
  expectOwnUniqueIds(mounts);
  expect(await listMounts()).toEqual(mounts);
  expect(inChild((library) => library.listMountsSync(), { launcher: oneCpu() })).toEqual(mounts);

  const below = mounts.filter(({ mountPoint }) => mountPoint.startsWith(`${home}/`));
  expect(fsinfoSync(home, 'MOUNT_ALL').slice(1)).toEqual(below);
  expect(fsinfoSync(home, 'MOUNT_CHILDREN')).toEqual(
    below.filter(({ mountPoint }) => !mountPoint.endsWith('moved')),
  );
});

test('in a slave of a large peer group, the table is that of mountinfo', () => {
  const home = scratch();
  const shared = tmpfs(`${home}/shared`);
  mount('--make-shared', shared);
  crowd(`${home}/peers`, 600, shared);
  const [mounts, lines] = inChild(
    (library) => [
      library.listMountsSync().map((each) => library.formatMountinfo(each)),
      process
        .getBuiltinModule('fs')
        .readFileSync('/proc/self/mountinfo', 'utf8')
        .trimEnd()
        .split('\n'),
    ],
    { launcher: ['unshare', '-m', '--propagation', 'slave'] },
  );
  expect(mounts).toEqual(lines);
  expect(mounts.filter((line) => line.includes(' master:')).length).toBeGreaterThan(600);
});

test('while mounts come and go, each one that stays is listed once, as itself', async () => {
  const home = scratch();
  // Unmounting mounts from the front of the table shifts every line after them.
  crowd(`${home}/leaving`, 100);
  // Enough to be read from both ends, however few mounts the machine has.
  crowd(`${home}/staying`, 520);
  const stays = ({ mountPoint }) => !mountPoint.startsWith(`${home}/leaving/`);
  const staying = JSON.stringify(listMountsSync().filter(stays));
  await churn(Array.from({ length: 100 }, (_, n) => `${home}/leaving/volume-${n}`));

  const byUniqueId = new Map();
  const tables = new Set();
  for (let i = 0; i < 40 || tables.size < 10; i++) {
    const mounts = i % 2 ? await listMounts() : listMountsSync();
    expect(JSON.stringify(mounts.filter(stays))).toBe(staying);
    expect(new Set(mounts.map(({ id }) => id)).size).toBe(mounts.length);
    const passing = mounts.filter((each) => !stays(each));
    tables.add(JSON.stringify(passing));
    // No two of these mounts have the same options, so a unique ID on the wrong line would show.
    for (const each of passing.filter(({ uniqueId }) => uniqueId !== null)) {
      if (!byUniqueId.has(each.uniqueId)) byUniqueId.set(each.uniqueId, JSON.stringify(each));
      expect(JSON.stringify(each)).toBe(byUniqueId.get(each.uniqueId));
    }
  }
});

test('a script that is stopped in the middle of a listing leaves the process alive', () => {
  crowd(`${scratch()}/crowd`, 1200);
  const [codes, count] = inChild(({ listMountsSync }) => {
    const { runInNewContext } = process.getBuiltinModule('vm');
    listMountsSync();
    const codes = Array.from({ length: 30 }, () => {
      try {
        return runInNewContext('for (;;) listMountsSync()', { listMountsSync }, { timeout: 10 });
      } catch (error) {
        return error.code;
      }
    });
    return [[...new Set(codes)], listMountsSync().length];
  });
  expect(codes).toEqual(['ERR_SCRIPT_EXECUTION_TIMEOUT']);
  expect(count).toBe(listMountsSync().length);
});
