// What judge.test.js cannot compare: sources, loop devices, errors.
import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  existsSync,
  openSync,
  rmSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { inspect } from 'node:util';
import { bindSync, FsContext, mount, mountSync } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { directory, remount, run, scratch, tmpfs, umount } from '../support/mounts.js';
import { filesystem, mounting, needs, root, tool } from '../support/needs.js';
import { routes } from './routes.js';
import { eventually, failure, file, findmnt, image, loopsOf, mountinfo } from './support.js';

let home, place;

beforeEach((context) => {
  needs(context, mounting, tool('findmnt'));
  home = scratch();
  place = directory(`${home}/place`);
});

function attach(path, ...flags) {
  const device = run('losetup', '--find', '--show', ...flags, path).trim();
  onTestFinished(() => run('losetup', '--detach', device));
  return device;
}

describe.for(routes())('%s', ([, route]) => {
  test('gives the mount that findmnt shows', async () => {
    const made = await route.mount('cache', place, {
      type: 'tmpfs',
      options: ['size=1m', 'nodev'],
    });
    expect([made.id, made.source, made.mountPoint, made.options].join(' ')).toBe(
      findmnt('ID,SOURCE,TARGET,VFS-OPTIONS', place),
    );
  });

  test('knows move, propagation on its own, a recursive flag and X-mount.mkdir', async () => {
    tmpfs(`${tmpfs(`${home}/a`)}/below`);
    await route.mount(`${home}/a`, place, { options: 'move' });
    expect((await route.mount(null, place, { options: 'rshared' })).propagation).toBe('shared');
    await route.mount(place, `${home}/x/y`, { options: 'rbind,ro=recursive,X-mount.mkdir=0700' });
    expect(findmnt('VFS-OPTIONS,PROPAGATION', `${home}/x/y/below`)).toBe('ro,relatime shared');
    expect(statSync(`${home}/x`).mode & 0o777).toBe(0o700);
  });

  test("a bind keeps its source's flags", async () => {
    const source = tmpfs(`${home}/source`, { options: 'ro,nosuid' });
    expect((await route.mount(source, place, { options: 'bind,rw' })).options).toMatch(/^ro,/);
    const made = await route.mount(source, place, { options: 'bind,nodev' });
    expect(made.options).toBe('ro,nosuid,nodev,relatime');
  });

  test("keeps a mount's ro apart from its filesystem's, or says that it cannot", async () => {
    const making = route.mount('x', place, { type: 'tmpfs', options: 'ro=vfs' });
    if (!route.detaches) return expect(making).rejects.toThrow(failure('ENOSYS', 'apart'));
    await making;
    expect(findmnt('VFS-OPTIONS,FS-OPTIONS', place)).toMatch(/^ro,relatime rw/);
  });

  test('a remount that fails changes nothing', async () => {
    tmpfs(place, { options: 'size=0,nodev,noatime' });
    const before = mountinfo();
    await expect(
      route.mount('x', place, { options: 'remount,ro,relatime,size=1m' }),
    ).rejects.toThrow(
      failure('EINVAL', route.detaches ? 'Cannot retroactively limit size' : 'dmesg'),
    );
    expect(mountinfo()).toBe(before);
  });

  test('errors name their cause', async () => {
    for (const [target, options, code, words] of [
      [
        place,
        { type: 'tmpfs', options: 'size=lots' },
        'EINVAL',
        route.detaches ? "'size'" : 'dmesg',
      ],
      [place, { type: 'nofs' }, 'ENODEV', "no filesystem type 'nofs'"],
      [place, {}, 'ENOENT', 'no type is given'],
      [place, { type: 'tmpfs', options: 'uid=no-such-user' }, 'EINVAL', 'no user is named'],
      [place, { options: 'remount' }, 'EINVAL', 'not a mount point'],
      [`${home}/none`, { type: 'tmpfs' }, 'ENOENT', `'${home}/none'`],
      [file(`${home}/file`), { type: 'tmpfs' }, 'ENOTDIR', 'not a directory'],
    ]) {
      await expect(route.mount('x', target, options)).rejects.toThrow(failure(code, words));
    }
    expect(findmnt('ID', place)).toBe(null);
  });

  describe('on a disk', () => {
    beforeEach((context) => needs(context, root, filesystem('ext4'), tool('mkfs.ext4')));

    test('an image gets one loop device, which frees itself', async () => {
      const path = image(`${home}/image`);
      const made = await route.mount(path, place);
      expect([made.fsType, [made.source]]).toEqual(['ext4', loopsOf(path)]);
      await expect(route.mount(path, place)).rejects.toThrow(failure('EBUSY', 'already mounted'));
      const second = await route.mount(path, directory(`${home}/b`), { type: 'nofs,ext4' });
      expect(second.source).toBe(made.source);
      umount(place, `${home}/b`);
      await eventually(() => loopsOf(path)).toEqual([]);
    });

    test('a failure leaves no loop device', async () => {
      const [good, blank] = [image(`${home}/image`), file(`${home}/blank`, Buffer.alloc(1 << 20))];
      for (const [source, target, options, code, words] of [
        [blank, place, { type: '' }, 'EINVAL', 'holds no filesystem'],
        [blank, place, { type: 'ext4' }, 'EINVAL', 'ext4: '],
        [good, place, { options: 'nonsense' }, 'EINVAL', 'ext4: '],
        [good, `${home}/none`, {}, 'ENOENT', `${home}/none`],
        [`${home}/absent`, place, { type: 'ext4', options: 'loop' }, 'ENOENT', `${home}/absent`],
      ]) {
        await expect(route.mount(source, target, options)).rejects.toThrow(failure(code, words));
      }
      await eventually(() => [...loopsOf(good), ...loopsOf(blank)]).toEqual([]);
    });

    test('a write-protected device is mounted read-only', async () => {
      const device = attach(image(`${home}/image`), '--read-only');
      symlinkSync(device, `${home}/link`);
      expect(await route.mount(`${home}/link`, place)).toMatchObject({
        source: device,
        readOnly: true,
      });
    });
  });
});

describe('a source', () => {
  beforeEach((context) => needs(context, root, filesystem('ext4'), tool('mkfs.ext4')));

  test.for([mount, mountSync])('may be a tag (%#)', async (call) => {
    const uuid = randomUUID();
    const label = `a b"${uuid.slice(0, 8)}`;
    const device = attach(image(`${home}/image`, '-U', uuid, '-L', label));
    for (const tag of [`UUID=${uuid}`, `UUID="${uuid}"`, `LABEL=${label}`]) {
      expect((await call(tag, place, { type: 'auto' })).source).toBe(device);
      umount(place);
    }
    await expect(async () => call(`UUID=${randomUUID()}`, place)).rejects.toThrow(
      failure('ENOENT', 'has this tag'),
    );
  });

  test('may be a part of an image, but not one that overlaps another', async () => {
    const path = file(`${home}/disk`, Buffer.alloc(1 << 20));
    appendFileSync(path, readFileSync(image(`${home}/part`)));
    const { source } = await mount(path, place, { options: 'offset=1MiB,sizelimit=0x800000,ro' });
    expect(run('losetup', '-nO', 'OFFSET,SIZELIMIT,RO', '--raw', source)).toBe(
      '1048576 8388608 1\n',
    );
    await expect(mount(path, home)).rejects.toThrow(failure('EBUSY', `${source} overlaps`));
  });

  test('that many mount at once gets one device', async () => {
    const path = image(`${home}/image`);
    const places = Array.from({ length: 6 }, (_, index) => directory(`${home}/${index}`));
    await Promise.all(places.map((each) => mount(path, each, { type: 'ext4' })));
    expect(loopsOf(path)).toHaveLength(1);
  });

  test('on a read-only filesystem, or mounted read-only elsewhere, is read-only', async () => {
    const path = image(`${tmpfs(`${home}/shelf`)}/image`);
    remount(`${home}/shelf`, 'ro');
    expect((await mount(path, place)).readOnly).toBe(true);
    const device = attach(image(`${home}/image`));
    await mount(device, directory(`${home}/a`), { options: 'ro' });
    expect((await mount(device, directory(`${home}/b`))).readOnly).toBe(true);
  });
});

test('what fsconfig cannot carry goes whole to mount(2)', async (context) => {
  needs(context, root, filesystem('overlay'));
  const layers = ['a,b', 'c'.repeat(200), 'd'.repeat(200)].map((name) =>
    directory(`${home}/${name}`),
  );
  file(`${layers[0]}/first`);
  file(`${layers[2]}/last`);
  const over = (list) => ({ type: 'overlay', options: `lowerdir=${list.join(':')}` });
  await mount('overlay', place, over(layers.slice(1)));
  expect(existsSync(`${place}/last`)).toBe(true);
  await mount('overlay', place, over([`${home}/a\\,b`, directory(`${home}/e`)]));
  expect(existsSync(`${place}/first`)).toBe(true);
  const options = Array(600)
    .fill('size=1m')
    .concat(`mode=${'0'.repeat(300)}`);
  await expect(mount('x', place, { type: 'tmpfs', options })).rejects.toThrow(
    failure('E2BIG', '4095 bytes'),
  );
});

test('a backslash among the options is no escape, as for mount(8)', async (context) => {
  needs(context, root, filesystem('overlay'));
  file(`${directory(`${home}/\\101`)}/meant`);
  const options = `lowerdir=${home}/\\\\101:${directory(`${home}/A`)}`;
  run('mount', '-nt', 'overlay', '-o', options, 'overlay', directory(`${home}/theirs`));
  await mount('overlay', place, { type: 'overlay', options });
  expect(findmnt('FS-OPTIONS', place)).toBe(findmnt('FS-OPTIONS', `${home}/theirs`));
  expect(existsSync(`${place}/meant`)).toBe(true);
});

test('an image that is named through /proc is that very file', async (context) => {
  needs(context, root, filesystem('ext4'), tool('mkfs.ext4'), tool('blkid'));
  const [deleted, covered] = [`${home}/deleted`, `${directory(`${home}/under`)}/image`];
  const fds = [deleted, covered].map((path) => openSync(image(path, '-L', 'meant')));
  onTestFinished(() => fds.forEach((fd) => closeSync(fd)));
  rmSync(deleted);
  image(`${tmpfs(`${home}/under`)}/image`, '-L', 'decoy');
  for (const fd of fds) {
    const { source } = await mount(`/proc/self/fd/${fd}`, place);
    expect(run('blkid', '-p', '-o', 'value', '-s', 'LABEL', source)).toBe('meant\n');
    umount(place);
  }
});

test('misuse names the argument', () => {
  for (const [options, words] of [
    [{ type: '../x' }, '"options.type"'],
    [{ type: 'ext4,' }, '"options.type"'],
    [{ helper: 'no' }, '"options.helper"'],
    [{ flags: 1 }, "'flags'"],
    [{ options: 'ro=always' }, "Bad value for 'ro'"],
    [{ options: 'offset=far' }, "'offset' takes a number"],
    [{ options: '=x' }, 'without a name'],
    [{ options: 'X-mount.subdir=a' }, 'takes mount(8) itself'],
    [{ options: 'bind,ro=fs' }, 'a bind leaves the filesystem alone'],
    [{ options: 'verity.roothash=ab' }, 'takes mount(8) itself'],
  ]) {
    expect(() => mountSync('x', place, { type: 'tmpfs', ...options })).toThrow(words);
  }
  expect(() => mountSync(3, place)).toThrow('"source"');
});

test('no error holds a password, or a part of one', () => {
  const asTmpfs = (options) => () => mountSync('x', place, { type: 'tmpfs', options });
  const context = FsContext.openSync('tmpfs');
  onTestFinished(() => context.disposeSync());
  for (const fail of [
    asTmpfs('password=Otter'),
    asTmpfs('password=Otter\0'),
    asTmpfs(`password=Otter${'x'.repeat(5000)}`),
    asTmpfs({ password: 'Otter' }),
    asTmpfs([{ key: 'password', value: ['Otter'] }]),
    () => mountSync('x', place, { type: 'ramfs', options: 'password=a,offset=Otter' }),
    () => mountSync('ftp://ann:Otter@127.0.0.1', place, { options: 'loop' }),
    () => mountSync('//ann%Otter@127.0.0.1/\0', place),
    () => mountSync('//ann%Otter@127.0.0.1/share', place, { options: 'bind' }),
    () => mountSync('x', place, 'password=Otter'),
    () => bindSync(home, place, { options: 'password=Otter' }),
    () => context.setSync('password', `Otter${'x'.repeat(255)}`),
    () => mountSync('x', { options: 'password=Otter' }),
    () => mountSync('x', { options: [{ key: 'password', value: 'Otter' }] }),
    () => mountSync('x', place, { type: 'cifs,username=a/b%Otter' }),
    () => mountSync('x', place, { helper: ['pwd=Otter'] }),
    () => mountSync('store?a=b&token=Otter', place, { options: 'loop' }),
    () => bindSync(home, place, 'password=Otter'),
    () => context.setSync('password=Otter'),
    () => context.setSync('password', ['Otter']),
    () => context.setOptionsSync({ password: 'Otter' }),
  ]) {
    expect(fail).toThrow(expect.toSatisfy((error) => !inspect(error).includes('Otter')));
  }
});
