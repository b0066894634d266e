import { closeSync, openSync, writeFileSync } from 'node:fs';
import { fsinfoSync } from 'fsinfo';
import { describe, expect, onTestFinished, test } from 'vitest';
import { directory, mount, run, scratch, tmpfs, umount } from '../support/mounts.js';
import { filesystem, mounting, needs, root, tool } from '../support/needs.js';
import { attempt, can, succeeds } from './attempt.js';
import { tryClaims, tryFeatures } from './experiments.js';
import { disk, expectMostlyKnown } from './fixtures.js';

function mountNew(context, type, options = 'defaults') {
  needs(context, mounting, filesystem(type), tool('setfacl'));
  const path = directory(`${scratch()}/mount`);
  mount('-t', type, '-o', options, type, path);
  return path;
}

describe('in memory', () => {
  test('tmpfs is nearly all known, and as claimed', (context) => {
    const path = mountNew(context, 'tmpfs');
    if (!root()) expectMostlyKnown(path);
    expect(tryClaims(path).length).toBeGreaterThan(15);
    expect(fsinfoSync(path, ['FEATURES', 'VOLUME_ID', 'VOLUME_NAME'])).toMatchObject({
      FEATURES: { isMemoryFs: true, notPersistent: true, isBlockFs: false, isKernelFs: false },
      VOLUME_ID: 'tmpfs',
      VOLUME_NAME: null,
    });
  });

  test('on tmpfs, links are bounded by nr_inodes', (context) => {
    const path = mountNew(context, 'tmpfs', 'nr_inodes=50');
    const { maxHardLinks } = fsinfoSync(path, 'LIMITS');
    writeFileSync(`${path}/file`, '');
    expect(attempt('links', `${path}/file`, maxHardLinks).code).toBeUndefined();
    expect(attempt('links', `${path}/file`, maxHardLinks + 1n).code).toBe('ENOSPC');
  });

  test.for([
    ['inode32', 2n ** 32n - 1n],
    ['inode64', 2n ** 64n - 1n],
  ])('tmpfs with %s', ([option, maxInode], context) => {
    expect(fsinfoSync(mountNew(context, 'tmpfs', option), 'LIMITS').maxInode).toBe(maxInode);
  });

  test('leases are off where the sysctl says so', (context) => {
    const path = mountNew(context, 'tmpfs');
    // The real setting is the whole machine's, so it is covered and not changed.
    const setting = '/proc/sys/fs/leases-enable';
    writeFileSync(`${path}/zero`, '0\n');
    mount('--bind', `${path}/zero`, setting);
    onTestFinished(() => umount(setting));
    expect(fsinfoSync(path, 'FEATURES').leases).toBe(false);
  });

  test.for(['ramfs', 'hugetlbfs'])('%s is as claimed', (type, context) => {
    if (type === 'hugetlbfs') needs(context, root);
    expect(tryClaims(mountNew(context, type)).length).toBeGreaterThan(15);
  });
});

describe('overlay', () => {
  function overlay(home, lower, upperHome) {
    const layers = `upperdir=${directory(`${upperHome}/upper`)},workdir=${directory(`${upperHome}/work`)}`;
    const path = directory(`${home}/merged`);
    mount('-t', 'overlay', '-o', `lowerdir=${lower},${layers}`, 'overlay', path);
    return path;
  }

  test('claims nothing that a narrow upper layer would not keep', (context) => {
    needs(context, filesystem('overlay'), tool('setfacl'));
    const upper = disk(context, 'ext4', 'mkfs.ext4 -q -b 1024 -I 128', { options: 'nouid32' });
    const home = scratch();
    const path = overlay(home, tmpfs(`${home}/lower`), upper.path);
    expect(tryClaims(path).length).toBeGreaterThan(12);
    expect(fsinfoSync(path, 'LIMITS').maxFileSize).toBeNull();
  });

  test('does not take a lower layer for the whole', (context) => {
    needs(
      context,
      root,
      filesystem('overlay'),
      filesystem('squashfs'),
      tool('mksquashfs'),
      tool('setfacl'),
    );
    const home = scratch();
    directory(`${home}/tree/below`);
    run('mksquashfs', `${home}/tree`, `${home}/image`, '-quiet', '-no-xattrs');
    mount('-o', 'loop,ro', `${home}/image`, directory(`${home}/lower`));
    const path = overlay(home, `${home}/lower`, home);
    expect(tryClaims(`${path}/below`)).toContain('maxFilenameLength');
  });
});

describe('FUSE', () => {
  function bindfs(context, ...options) {
    needs(context, root, filesystem('fuse'), tool('bindfs'), tool('setfacl'));
    const home = scratch();
    const path = directory(`${home}/mount`);
    run('bindfs', ...options, directory(`${home}/source`), path);
    onTestFinished(() => umount(path));
    return path;
  }

  test('what the daemon decides is unknown', (context) => {
    const path = bindfs(context, '-o', 'subtype=homemade');
    expect(tryClaims(path)).toEqual(expect.arrayContaining(['advLocks', 'maxFilenameLength']));
    // Before Linux 6.6 the tmpfs beneath refuses attributes, and the daemon passes that on.
    const xattrs = fsinfoSync(scratch(), 'FEATURES').xattrs === false ? false : null;
    expect(fsinfoSync(path, ['FEATURES', 'LIMITS', 'TIMESTAMP_INFO', 'VOLUME_UUID'])).toMatchObject(
      {
        FEATURES: { isNetworkFs: null, isKernelFs: false, symlinks: null, xattrs },
        LIMITS: { maxFileSize: null },
        TIMESTAMP_INFO: { mtime: null },
        VOLUME_UUID: null,
      },
    );
  });

  test('a refusal of attributes is believed', (context) => {
    expect(tryFeatures(bindfs(context, '--xattr-none'))).toContain('xattrs');
  });

  test('a known subtype is on a network', (context) => {
    const path = bindfs(context, '-o', 'subtype=sshfs');
    expect(fsinfoSync(path, 'FEATURES').isNetworkFs).toBe(true);
  });
});

describe("the kernel's own", () => {
  // Most are one instance for the whole machine, so these are only read.
  test.for([
    'proc',
    'sysfs',
    'cgroup2',
    'devpts',
    'mqueue',
    'bpf',
    'debugfs',
    'tracefs',
    'securityfs',
    'fusectl',
  ])('%s', (type, context) => {
    needs(context, root);
    const path = mountNew(context, type);
    expect(fsinfoSync(path, ['FEATURES', 'LIMITS', 'VOLUME_ID', 'FS_STATISTICS'])).toMatchObject({
      FEATURES: { isKernelFs: true, isBlockFs: false, isNetworkFs: false, notPersistent: true },
      LIMITS: { maxFileSize: null, maxFilenameLength: null },
      VOLUME_ID: type,
      FS_STATISTICS: null,
    });
  });

  test.for(['proc', 'devpts', 'bpf'])('a new %s takes what it claims to', (type, context) => {
    needs(context, root);
    const path = mountNew(context, type);
    const { FEATURES, TIMESTAMP_INFO } = fsinfoSync(path, ['FEATURES', 'TIMESTAMP_INFO']);
    expect(succeeds(() => run('ln', '-s', 'target', `${path}/link`))).toBe(FEATURES.symlinks);
    expect(can('fifo', `${path}/fifo`)).toBe(FEATURES.unixSpecials);
    expect(can('xattr', path, 6, 1)).toBe(FEATURES.xattrs);
    expect(TIMESTAMP_INFO.mtime.granularityExponent).toBe(-9);
    const time = [TIMESTAMP_INFO.mtime.maximum - 1n, 1n];
    attempt('utimes', path, ...time);
    expect(attempt('times', path).values.slice(2)).toEqual(time);
  });

  test('a descriptor without a mount is known by its magic number', () => {
    const fd = openSync('/proc/self/ns/mnt');
    onTestFinished(() => closeSync(fd));
    expect(fsinfoSync(fd, ['FEATURES', 'VOLUME_ID'])).toMatchObject({
      FEATURES: { isKernelFs: true, directories: false },
      VOLUME_ID: 'nsfs',
    });
  });
});
