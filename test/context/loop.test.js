// An image never gets a second loop device, whatever keeps us from asking the first.
import { existsSync, lstatSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { mount } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { loopDevice } from '../devices/support.js';
import { withLimits } from '../scarcity/limits.js';
import { PACKAGE_ROOT } from '../support/child.js';
import { compile } from '../support/compile.js';
import { bindfs, FUSE_NEEDS, SILENT_NEEDS, silentFuse } from '../support/fuse.js';
import { directory, run, scratch, tmpfs, umount } from '../support/mounts.js';
import { filesystem, needs, root, tool } from '../support/needs.js';
import { countStuck, settled } from '../support/threads.js';
import { behind, LAUNCHERS } from './routes.js';
import { eventually, failure, image, loopsOf } from './support.js';

const EXT4 = { type: 'ext4' };
let home, place;

beforeEach((context) => {
  needs(context, root, filesystem('ext4'), tool('mkfs.ext4'), tool('losetup'));
  home = scratch();
  place = directory(`${home}/place`);
});

function child(launcher) {
  const route = behind(launcher);
  onTestFinished(route.stop);
  return route;
}

describe('where /dev lacks the node of a device', () => {
  beforeEach((context) => needs(context, filesystem('overlay')));

  function removeNode(device) {
    const [upper, work] = ['upper', 'work'].map((name) => directory(`${home}/${name}`));
    const options = `lowerdir=/dev,upperdir=${upper},workdir=${work}`;
    run('mount', '-nt', 'overlay', '-o', options, 'dev', '/dev');
    onTestFinished(() => umount('--lazy', '/dev'));
    rmSync(device);
  }

  /** The device's file is in a mount that has gone from here, so its name leads nowhere. */
  function hiddenImage() {
    const path = image(`${directory(`${home}/store`)}/image`);
    run('mount', '-n', '--bind', `${home}/store`, directory(`${home}/host`));
    const device = loopDevice(`${home}/host/image`);
    umount('--lazy', `${home}/host`);
    removeNode(device);
    return { path, device };
  }

  test.for(['with the mount API', 'with only mount(2)'])(
    'its image is refused %s',
    async (name) => {
      const path = image(`${home}/image`);
      const device = loopDevice(path);
      removeNode(device);
      const route = child(LAUNCHERS[name]);
      await expect(route.mount(path, place, EXT4)).rejects.toThrow(failure('ENOENT', device));
      await route.mount(image(`${home}/other`), place, EXT4);
    },
  );

  test('its image is known under any name, and another is mounted', async () => {
    const { path, device } = hiddenImage();
    await expect(mount(path, place, EXT4)).rejects.toThrow(failure('ENOENT', device));
    await mount(image(`${home}/other`), place, EXT4);
  });

  test('it is an error if nothing tells which file the device has', async () => {
    const { path, device } = hiddenImage();
    await expect(child(LAUNCHERS['with only mount(2)']).mount(path, place, EXT4)).rejects.toThrow(
      failure('ENOENT', `${device}, which may have this image`),
    );
  });
});

test('with few descriptors left, an image gets its own device or an error', (context) => {
  needs(context, tool('prlimit'));
  const path = image(`${home}/image`);
  const device = loopDevice(path);
  async function main(library, tools, packageRoot, path, place) {
    const require = process.getBuiltinModule('node:module').createRequire(packageRoot);
    const { mountSync, unmountSync } = require('fsinfo/context');
    library.kernelSupport(); // The addon cannot be loaded without a descriptor.
    const outcomes = new Set();
    for (let free = 0; free < 10; free++) {
      const release = tools.leaveFree(free);
      const { value, code } = await tools.attempt(() => mountSync(path, place, { type: 'ext4' }));
      release();
      if (value) unmountSync(place);
      outcomes.add(code ?? value.source);
    }
    return [...outcomes];
  }
  expect(withLimits(main, [PACKAGE_ROOT, path, place])).toEqual(['EMFILE', device]);
});

test("a device whose file's filesystem is dead does not stand in the way", async (context) => {
  needs(context, ...FUSE_NEEDS);
  image(`${tmpfs(`${home}/behind`)}/image`);
  const daemon = await bindfs(`${home}/behind`, `${home}/fuse`, '-o', 'attr_timeout=0');
  loopDevice(`${home}/fuse/image`);
  daemon.kill('SIGKILL');
  await eventually(() => daemon.signalCode).toBe('SIGKILL');
  expect((await mount(image(`${home}/image`), place, EXT4)).fsType).toBe('ext4');
});

test('a late node and EAGAIN are waited for, but not for ever', async () => {
  const shim = compile(new URL('slow-loop.c', import.meta.url), '-shared', '-fPIC');
  const refusing = (count) => child(() => ['env', `LD_PRELOAD=${shim}`, `REFUSALS=${count}`]);
  const path = image(`${home}/image`);
  await expect(refusing(1e6).mount(path, place, EXT4)).rejects.toThrow(
    failure('ENOENT', 'needs access to /dev/loop'),
  );
  expect([(await refusing(3).mount(path, place, EXT4)).source]).toEqual(loopsOf(path));
});

// With bdev_allow_write_mounted=0, the kernel mounts no device that is open for writing.
test('the device is held only for reading while it is mounted', async (context) => {
  needs(context, ...SILENT_NEEDS);
  const daemon = await silentFuse([`${home}/silent`]);
  const path = image(`${home}/image`);
  const mounting = mount(path, place, { ...EXT4, options: `journal_path=${home}/silent/journal` });
  await eventually(countStuck).toBe(1);
  const [device] = loopsOf(path);
  await settled();
  // The mode of a link in /proc tells how its file is open.
  const links = readdirSync('/proc/self/fd').map((fd) => `/proc/self/fd/${fd}`);
  const ofDevice = links.filter((link) => existsSync(link) && readlinkSync(link) === device);
  const modes = ofDevice.map((link) => lstatSync(link).mode & 0o600);
  daemon.kill('SIGKILL');
  await expect(mounting).rejects.toThrow();
  expect(modes).toEqual([0o400]);
});
