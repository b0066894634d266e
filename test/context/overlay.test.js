import { existsSync, readFileSync } from 'node:fs';
import { diskUsageSync } from 'fsinfo';
import { mount } from 'fsinfo/context';
import { beforeEach, describe, expect, test } from 'vitest';
import { directory, run, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, linux, needs, root, tool } from '../support/needs.js';
import { containerd, escaped, expectLayers, makeLayers } from './layers.js';
import { routes } from './routes.js';
import { failure, file, findmnt, mountinfo, openPaths, writeError } from './support.js';

const LONG = `${'l'.repeat(200)}/${'o'.repeat(200)}`;
let home, place;

beforeEach((context) => {
  needs(context, root, filesystem('overlay'), tool('findmnt'));
  home = scratch();
  place = directory(`${home}/place`);
});

const overlay = (...options) => ({ type: 'overlay', options: options.join(',') });
const lowerdir = (layers) => `lowerdir=${layers.map(escaped).join(':')}`;
const writable = (top) =>
  ['upper', 'work'].map((name) => `${name}dir=${escaped(directory(`${top}/${name}`))}`);
const snapshots = (count) => makeLayers(count, (index) => containerd(home, index));

const [promise, sync, , classic] = routes();

describe.for([promise, classic])('%s', ([, route]) => {
  test.for([
    [128, 'of containerd', (index) => containerd(home, index)],
    [500, 'of containerd', (index) => containerd(home, 100_000 + index)],
    [60, 'with long paths', (index) => `${home}/${index}/${LONG}`],
    [60, 'with signs in their paths', (index) => `${home}/${'x'.repeat(99)}/${index}:,bind,\\=,`],
    [2, 'with signs in short paths', (index) => `${home}/${index}:,bind,\\=,`],
  ])('mounts %i layers %s', async ([count, , pathOf]) => {
    const [layers, top] = [makeLayers(count, pathOf), pathOf(count)];
    await route.mount('overlay', place, overlay(lowerdir(layers), ...writable(top), 'nodev'));
    expectLayers(place, count);
    expect([writeError(place), existsSync(`${top}/upper/written`)]).toEqual([null, true]);
    expect(findmnt('VFS-OPTIONS', place)).toContain('nodev');
  });

  test('takes layers one by one, with a long one among them', async () => {
    const layers = makeLayers(60, (index) => containerd(home, index === 7 ? LONG : index));
    await route.mount('overlay', place, overlay(...layers.map((path) => `lowerdir+=${path}`)));
    expectLayers(place, 60);
  });

  test('a data-only layer gives contents, and no names', async (context) => {
    needs(context, linux('6.6'), tool('setfattr'));
    const [layers, data] = [snapshots(60), directory(`${home}/data`)];
    file(`${data}/blob`, 'contents');
    const stub = file(`${layers[0]}/0`, '--------');
    run('setfattr', '-n', 'trusted.overlay.metacopy', stub);
    run('setfattr', '-n', 'trusted.overlay.redirect', '-v', '/blob', stub);
    await route.mount('overlay', place, overlay(`${lowerdir(layers)}::${data}`, 'metacopy=on'));
    expectLayers(place, 60);
    expect(readFileSync(`${place}/0`, 'utf8')).toBe('contents');
  });

  test.for([2, 10, 128, 500])('names the one of %i layers that is at fault', async (count) => {
    const layers = snapshots(count - 1);
    for (const [bad, words] of [
      [`${home}/${'m'.repeat(count === 500 ? 255 : 1)}`, 'does not exist'],
      [file(`${home}/file`), 'is not a directory'],
    ]) {
      await expect(route.mount('x', place, overlay(lowerdir([...layers, bad])))).rejects.toThrow(
        `lowerdir '${bad}' ${words}`,
      );
    }
  });

  test('refuses a list that is malformed, or too long for any kernel', async () => {
    const [many, before] = [lowerdir(snapshots(60)), mountinfo()];
    for (const [options, words] of [
      [`${many}:`, 'empty'],
      [`${many}:::${home}`, 'empty'],
      [`${many}::${home}:${home}`, 'data-only'],
      [`${many},lowerdir+=${home}`, 'cannot follow'],
      [lowerdir(Array(501).fill(home)), 'at most 500'],
    ]) {
      const error = await route.mount('x', place, overlay(options)).catch((thrown) => thrown);
      expect([error, error.path]).toEqual([failure('EINVAL', words), place]);
    }
    expect(mountinfo()).toBe(before);
  });

  test('says which overlay has the upperdir', async () => {
    const options = overlay(lowerdir(snapshots(2)), ...writable(home), 'index=on');
    await route.mount('x', place, options);
    await expect(route.mount('x', directory(`${home}/second`), options)).rejects.toThrow(
      failure('EBUSY', `upperdir '${home}/upper' is in use by the overlay on '${place}'`),
    );
  });

  test.for([1, 128])('remounts with the options of its %i layers', async (count) => {
    const options = [lowerdir(snapshots(count)), ...writable(home)];
    await route.mount('overlay', place, overlay(...options));
    await route.mount('overlay', place, overlay('remount,ro', ...options));
    expect([writeError(place), findmnt('FS-OPTIONS', place).slice(0, 3)]).toEqual(['EROFS', 'ro,']);
  });

  test('a remount of another filesystem takes no layers', async () => {
    await expect(route.mount(null, home, { options: 'remount,lowerdir=/' })).rejects.toThrow(
      failure('EINVAL'),
    );
  });
});

test('the mount table has the paths of the layers, or their ends', async (context) => {
  needs(context, linux('6.13'));
  const layers = makeLayers(60, (index) => containerd(home, index === 7 ? LONG : index));
  const options = overlay(lowerdir(layers));
  const whole = await sync[1].mount('x', place, options);
  expect(whole.superOptions.match(/(?<=lowerdir\+=)[^,]+/g)).toEqual(layers);
  expect(openPaths().filter((path) => path.startsWith(home))).toEqual([]);
  const short = await classic[1].mount('x', directory(`${home}/short`), options);
  expect(short.superOptions).toContain('lowerdir=0/fs:1/fs:');
});

test('the figures are those of the upperdir, or else of the top layer', async () => {
  const [top, bottom, store] = [1, 2, 3].map((size) =>
    tmpfs(`${home}/${size}`, { options: `size=${size}m` }),
  );
  const totalWith = async (...more) => {
    await mount('x', place, overlay(lowerdir([top, bottom]), ...more));
    return Number(diskUsageSync(place).total) / 2 ** 20;
  };
  expect([await totalWith(), await totalWith(...writable(store))]).toEqual([1, 3]);
});

test('a relative layer starts in the working directory, however many there are', async () => {
  const layers = makeLayers(30, (index) => `${home}/${index}/${LONG}`);
  const options = overlay(lowerdir(layers.map((path) => path.slice(home.length + 1))));
  const before = process.cwd();
  process.chdir(home);
  const mounting = mount('x', place, options);
  process.chdir(before);
  await mounting;
  expectLayers(place, 30);
});
