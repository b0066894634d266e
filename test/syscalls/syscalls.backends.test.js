import { kernelSupport, listMountsSync, fsinfoSync } from 'fsinfo';
import * as sys from 'fsinfo/syscalls';
import { closeSync, lstatSync, openSync, statfsSync, symlinkSync, writeFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { BACKENDS } from '../support/backends.js';
import { run, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, that } from '../support/needs.js';

const [refusal, ...refused] = BACKENDS[process.env.TEST_BACKEND].refuse ?? [];

beforeEach((context) => needs(context, mounting));

test('statx agrees with node:fs, or says that it is refused', async () => {
  const path = `${scratch()}/link`;
  symlinkSync('/proc', path);
  const options = { flags: sys.AT_SYMLINK_NOFOLLOW };
  if (refused.includes('statx')) {
    await expect(sys.statx(path, options)).rejects.toMatchObject({
      code: refusal,
      syscall: 'statx',
      path,
    });
    return;
  }
  run('touch', '-h', '-d', '@-1.25', path);
  const { ino, size, mode, uid, gid, nlink } = lstatSync(path, { bigint: true });
  const result = sys.statxSync(path, options);
  expect(result).toMatchObject({
    ino,
    size,
    mode: Number(mode),
    uid: Number(uid),
    gid: Number(gid),
    nlink: Number(nlink),
    mtime: { sec: -2n, nsec: 750_000_000 },
    subvol: null,
  });
  expect(await sys.statx(path, options)).toEqual(result);

  const followed = sys.statxSync(path);
  expect(followed.mntId).toBe(fsinfoSync('/proc', 'MOUNT_INFO').id);
  expect(followed.attributes & sys.STATX_ATTR_MOUNT_ROOT).not.toBe(0);
  expect(() => sys.statxSync('')).toThrow(/ENOENT/);
});

test('statfs agrees with node:fs, by path and by descriptor', async () => {
  const path = tmpfs(`${scratch()}/mount`, { options: 'nosuid,size=1m' });
  writeFileSync(`${path}/file`, 'text');
  const { type, bsize, blocks, bfree, bavail, files, ffree } = statfsSync(path, { bigint: true });
  const result = sys.statfsSync(path);
  expect(result).toMatchObject({
    type: Number(type),
    bsize: Number(bsize),
    blocks,
    bfree,
    bavail,
    files,
    ffree,
    namelen: 255,
  });
  expect(result.flags & (sys.ST_NOSUID | sys.ST_RDONLY)).toBe(sys.ST_NOSUID);
  const fd = openSync(path);
  expect(await sys.statfs(fd)).toEqual(result);
  closeSync(fd);
});

test('statmount and listmount have no fallback', async (context) => {
  needs(context, that(refused.includes('statmount'), 'a filter that refuses statmount'));
  expect(() => sys.listmountSync()).toThrow(
    expect.objectContaining({ code: refusal, syscall: 'listmount' }),
  );
  await expect(sys.statmount(2 ** 31 + 1)).rejects.toMatchObject({
    code: refusal,
    syscall: 'statmount',
  });
});

test('statmount and listmount agree with the table', async (context) => {
  const support = kernelSupport();
  needs(context, that(support.statmount, 'statmount'));
  const home = scratch();
  const path = tmpfs(`${home}/blue fox`, { options: 'ro,size=1m', source: 'fox' });
  const mount = fsinfoSync(path, 'MOUNT_INFO');
  const ids = listMountsSync().map(({ uniqueId }) => uniqueId);
  expect(sys.listmountSync()).toEqual(ids);
  expect(await sys.listmount(mount.parentUniqueId)).toEqual([mount.uniqueId]);
  if (support.statmountOptions)
    expect(sys.listmountSync(sys.LSMT_ROOT, { flags: sys.LISTMOUNT_REVERSE })).toEqual(
      ids.toReversed(),
    );

  expect(await sys.statmount(mount.uniqueId)).toMatchObject({
    ...{
      mntIdOld: mount.id,
      mntParentIdOld: mount.parentId,
      sbDevMinor: mount.minor,
      sbMagic: 0x01021994,
    },
    ...{ sbFlags: sys.SB_RDONLY, mntAttr: sys.MOUNT_ATTR_RDONLY, mntPropagation: sys.MS_PRIVATE },
    ...{ mntRoot: '/', mntPoint: path, fsType: 'tmpfs', mntUidmap: null },
    sbSource: support.statmountSource ? 'fox' : null,
    optArray: support.statmountSource ? expect.arrayContaining(['size=1024k']) : null,
  });
  expect(sys.statmountSync(mount.uniqueId, { mask: sys.STATMOUNT_FS_TYPE })).toMatchObject({
    fsType: 'tmpfs',
    mntId: null,
    mntPoint: null,
  });
  expect(() => sys.statmountSync(2 ** 50)).toThrow(/ENOENT/);
  expect(() => sys.statmountSync(-1)).toThrow(RangeError);
});
