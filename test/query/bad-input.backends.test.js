import {
  diskUsageSync,
  fsinfo,
  FsinfoError,
  fsinfoSync,
  getValueSync,
  isMountPoint,
  isMountPointSync,
  listMounts,
  listMountsSync,
} from 'fsinfo';
import { closeSync, openSync, statfsSync, symlinkSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { inChild } from '../support/child.js';
import { scratch, temporaryDirectory, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

/** Both forms, on both the path with a descriptor and the one without. */
async function errorsFor(target, options) {
  const errors = [];
  for (const attribute of ['MOUNT_INFO', 'STATFS']) {
    errors.push(thrownBy(() => fsinfoSync(target, attribute, options)));
    errors.push(await fsinfo(target, attribute, options).catch((error) => error));
  }
  return errors;
}

test('a bad path gets the error that node:fs gives', async () => {
  const home = temporaryDirectory();
  writeFileSync(`${home}/file`, '');
  symlinkSync('loop', `${home}/loop`);
  const paths = [
    '',
    `${home}/missing`,
    `${home}/file/below`,
    `${home}/file/`,
    `${home}/loop`,
    `${home}/${'n'.repeat(300)}`,
    '/a'.repeat(3000),
  ];
  for (const path of paths) {
    const { code, errno } = thrownBy(() => statfsSync(path));
    const errors = [
      ...(await errorsFor(path)),
      ...(await errorsFor(path, { pid: process.pid })),
      thrownBy(() => isMountPointSync(path)),
      thrownBy(() => diskUsageSync(path)),
    ];
    for (const error of errors) {
      expect(error).toBeInstanceOf(FsinfoError);
      expect(error).toMatchObject({ code, errno, path, syscall: expect.any(String) });
    }
  }
});

test('a closed descriptor or FileHandle is EBADF', async () => {
  const handle = await open('/');
  await handle.close();
  // Far above the numbers that Node's own threads are opening.
  const fds = Array.from({ length: 100 }, () => openSync('/'));
  fds.forEach((fd) => closeSync(fd));
  for (const error of [...(await errorsFor(handle)), ...(await errorsFor(fds.at(-1)))]) {
    expect(error).toMatchObject({ code: 'EBADF', errno: -9 });
  }
});

test('the ID of a mount that has gone is ENOENT', async (context) => {
  needs(context, mounting);
  const gone = fsinfoSync(tmpfs(`${scratch()}/mount`), 'MOUNT_INFO');
  umount(gone.mountPoint);
  const tooSmall = gone.uniqueId ? [{ uniqueId: gone.parentId }] : [];
  for (const target of [gone, { id: gone.id }, { id: 2 ** 31 - 1 }, ...tooSmall]) {
    for (const error of await errorsFor(target)) {
      expect(error).toMatchObject({
        code: 'ENOENT',
        message: expect.stringMatching(/no mount has/),
      });
    }
  }
});

test.for([
  ['a\0b', undefined, TypeError, /"target".*null bytes/],
  [Buffer.from('a\0b'), undefined, TypeError, /"target".*null bytes/],
  ['\ud800', undefined, TypeError, /"target".*surrogate/],
  [new URL('data:,'), undefined, TypeError, /scheme file/],
  [undefined, undefined, TypeError, /"target"/],
  [null, undefined, TypeError, /"target"/],
  [{}, undefined, TypeError, /"target"/],
  [5n, undefined, TypeError, /"target"/],
  [-1, undefined, RangeError, /"target"/],
  [1.5, undefined, RangeError, /"target"/],
  [{ id: -1 }, undefined, RangeError, /"target.id"/],
  [{ id: '21' }, undefined, TypeError, /"target.id"/],
  [{ uniqueId: -1 }, undefined, RangeError, /"target.uniqueId"/],
  [{ uniqueId: NaN }, undefined, RangeError, /"target.uniqueId"/],
  ['/', null, TypeError, /"options"/],
  ['/', { followSymlinks: 0 }, TypeError, /"options.followSymlinks"/],
  ['/', { pid: 0 }, RangeError, /"options.pid"/],
  ['/', { PID: 1 }, TypeError, /PID/],
])('misuse %#: the target %o with the options %o', async ([target, options, type, words]) => {
  for (const error of await errorsFor(target, options)) {
    expect(error).toBeInstanceOf(type);
    expect(error.message).toMatch(words);
  }
});

test.for(
  ['NOPE', 'statfs', 'toString', ['IDS', 'NOPE'], [undefined], undefined, 0x200].map((each) => [
    each,
  ]),
)('%j is no attribute', ([attribute]) => {
  expect(() => fsinfoSync('/', attribute)).toThrow(TypeError);
  expect(() => fsinfoSync('/', attribute)).toThrow(/"attribute"/);
});

test.for(['', 'mnt:', ':mnt', ':mnt:nope', ':mnt:toString', ':mntns:x:', ':mntns:99999999999:', 3])(
  '%j is no key',
  (key) => {
    expect(() => getValueSync('/', key)).toThrow(/"key"/);
  },
);

test('a timeout or signal is checked, and refused where it could not be kept', async () => {
  expect(() => fsinfoSync('/', 'STATFS', { timeout: 5 })).toThrow(/timeout/);
  expect(() => listMountsSync({ signal: AbortSignal.abort() })).toThrow(/signal/);
  await expect(listMounts({ timeout: -1 })).rejects.toThrow(RangeError);
  await expect(isMountPoint('/', { timeout: '5' })).rejects.toThrow(TypeError);
  await expect(isMountPoint('/', { signal: {} })).rejects.toThrow(/"options.signal"/);
});

test('a misspelt FSINFO_BACKEND is an error', () => {
  const ask = (library) => library.listMounts().catch(({ message }) => message);
  expect(inChild(ask, { env: { FSINFO_BACKEND: 'mountinof' } })).toMatch(
    /FSINFO_BACKEND.*mountinof/,
  );
});
