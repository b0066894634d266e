// Refusals of which the kernel tells only dmesg, and checks that come before a mount.
import { readFileSync, symlinkSync } from 'node:fs';
import { mount } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { image, loopDevice } from '../devices/support.js';
import { directory, run, scratch, umount } from '../support/mounts.js';
import { filesystem, needs, root, tool } from '../support/needs.js';
import { routes } from './routes.js';
import { failure, file, findmnt } from './support.js';

const MKFS = { ext4: [16, ['mkfs.ext4', '-q']], xfs: [320, ['mkfs.xfs', '-q']] };
let home, place;

beforeEach((context) => {
  needs(context, root, tool('blkid'), tool('findmnt'));
  home = scratch();
  place = directory(`${home}/place`);
});

const [promise, , , classic] = routes();

describe.for([promise, classic])('%s', ([, route]) => {
  beforeEach((context) => {
    for (const type of Object.keys(MKFS)) needs(context, filesystem(type), tool(`mkfs.${type}`));
  });

  test('says what the device holds instead', async () => {
    const [ext4, blank] = [loopDevice(image(...MKFS.ext4)), image(16)];
    for (const [source, type, words] of [
      [ext4, 'xfs', `'${ext4}' holds ext4`],
      [blank, 'ext4', `blkid finds no filesystem on '${blank}'`],
      [image(16, ['mkswap', '-q']), 'ext4,xfs', 'holds swap'],
    ]) {
      await expect(route.mount(source, place, { type })).rejects.toThrow(failure('EINVAL', words));
    }
  });

  test('does not blame a device of the right type', async () => {
    for (const [source, type] of [
      [image(16, ['mkfs.ext2', '-q']), 'ext4'],
      [image(...MKFS.xfs), 'xfs'],
      [image(...MKFS.ext4), 'ext4,xfs'],
    ]) {
      const error = await route.mount(source, place, { type, options: 'nonsense' }).catch((e) => e);
      expect(error).toEqual(failure('EINVAL'));
      expect(error.message).not.toMatch(/holds|UUID/);
    }
  });

  test('says where the UUID of an xfs is mounted', async () => {
    const [original, copy] = [image(...MKFS.xfs), `${home}/copy`];
    run('cp', '--sparse=always', original, copy);
    const uuid = run('blkid', '-p', '-o', 'value', '-s', 'UUID', copy).trim();
    const { source } = await route.mount(original, place);
    const second = directory(`${home}/second`);
    await expect(route.mount(copy, second)).rejects.toThrow(
      failure(
        'EINVAL',
        `UUID ${uuid} of '${copy}' is mounted already, from ${source} on '${place}'`,
      ),
    );
    await expect(route.mount(copy, second)).rejects.toThrow('nouuid');
    await route.mount(copy, second, { options: 'nouuid' });
  });

  test.for([
    ['ext4', 'noload'],
    ['xfs', 'norecovery'],
  ])(
    'says that the journal of %s needs a writable device, or %s',
    async ([type, word], context) => {
      needs(context, tool('xfs_io'));
      const path = image(...MKFS[type]);
      const { source } = await route.mount(path, place);
      // It shuts down whatever filesystem holds the directory.
      expect([source, findmnt('SOURCE', place)]).toEqual([expect.stringMatching(/loop/), source]);
      file(`${place}/written`);
      run('xfs_io', '-x', '-c', 'shutdown -f', place);
      umount(place);
      run('cp', '--sparse=always', path, `${home}/snapshot`);
      const device = loopDevice(`${home}/snapshot`, '--read-only');

      const error = await route.mount(device, place).catch((error) => error);
      expect(error).toEqual(failure('EROFS', `'${device}' is write-protected`));
      expect(error.message).toContain(word);
      await route.mount(device, place, { options: `ro,${word}` });
    },
  );
});

function cover(path, replacement) {
  run('mount', '-nc', '--bind', replacement, path);
  onTestFinished(() => umount('-c', '--lazy', path));
}

test('a label is left out where SELinux has no policy, and only there', async () => {
  const types = `${readFileSync('/proc/filesystems')}nodev\tselinuxfs\n`;
  cover('/proc/filesystems', file(`${home}/types`, types));
  cover(`/proc/${process.pid}/attr/current`, file(`${home}/current`, 'kernel\0'));
  const labelled = { type: 'tmpfs', options: 'context=no_such_u:no_such_r:no_such_t' };
  expect((await mount('x', place, labelled)).superOptions).not.toContain('no_such');
  file(`${home}/current`, 'system_u:system_r:init_t:s0\0');
  await expect(mount('x', place, labelled)).rejects.toThrow(failure('EINVAL'));
});

test('a helper that cannot be looked up is not taken for absent', async (context) => {
  needs(context, filesystem('overlay'));
  const [layer, sbin] = [directory(`${home}/layer`), '/usr/sbin'];
  symlinkSync('mount.tmpfs', `${layer}/mount.tmpfs`);
  run('mount', '-nt', 'overlay', '-o', `lowerdir=${layer}:${sbin}`, 'helpers', sbin);
  onTestFinished(() => umount('--lazy', sbin));
  await expect(mount('x', place, { type: 'tmpfs' })).rejects.toThrow(
    failure('ELOOP', 'mount.tmpfs'),
  );
  await mount('x', place, { type: 'tmpfs', helper: false });
});
