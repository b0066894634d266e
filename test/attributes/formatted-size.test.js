// Judged by each filesystem's own tools, before and after it grows.
import { fsinfo, fsinfoSync } from 'fsinfo';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { image, loopDevice } from '../devices/support.js';
import { mayGrowExt4, MEGABYTES, resize, volume } from '../health/volumes.js';
import { loopMount, mount, run, scratch, umount } from '../support/mounts.js';
import { filesystem, needs, root, tool, unmet } from '../support/needs.js';

const MIB = 2 ** 20;
const numberAfter = (pattern, text) => Number(pattern.exec(text)[1]);

function byDumpe2fs({ device }) {
  const text = run('dumpe2fs', '-h', device);
  return numberAfter(/^Block count: +(\d+)/m, text) * numberAfter(/^Block size: +(\d+)/m, text);
}

function byXfsInfo({ path }) {
  const [, size, blocks] = /^data += +bsize=(\d+) +blocks=(\d+)/m.exec(run('xfs_info', path));
  return size * blocks;
}

function byBtrfs({ path }) {
  const sizes = run('btrfs', 'filesystem', 'show', '--raw', path).matchAll(
    /devid +\d+ size (\d+)/g,
  );
  return [...sizes].reduce((sum, [, size]) => sum + Number(size), 0);
}

function growExt4({ device, path }) {
  if (!unmet(mayGrowExt4)) return run('resize2fs', device);
  umount(path);
  run('resize2fs', '-f', device);
  mount(device, path);
}

const TYPES = [
  ['ext4', 'dumpe2fs', byDumpe2fs, growExt4],
  ['xfs', 'xfs_info', byXfsInfo, ({ path }) => run('xfs_growfs', path)],
  ['btrfs', 'btrfs', byBtrfs, ({ path }) => run('btrfs', 'filesystem', 'resize', 'max', path)],
];

test.for(TYPES)('%s grows as %s says', async ([type, judge, judged, grow], context) => {
  needs(context, tool(judge));
  const made = volume(context, type);
  const [small, large] = [MEGABYTES[type], MEGABYTES[type] + 40];
  const sizes = async () => {
    const { FORMATTED_SIZE, DEVICES } = await fsinfo(made.path, ['FORMATTED_SIZE', 'DEVICES']);
    expect(FORMATTED_SIZE).toBe(judged(made));
    expect(fsinfoSync(`${made.path}/file`, 'FORMATTED_SIZE')).toBe(FORMATTED_SIZE);
    return [FORMATTED_SIZE / MIB, DEVICES[0].size / MIB];
  };
  expect(await sizes()).toEqual([small, small]);
  resize(made, large);
  expect(await sizes()).toEqual([small, large]);
  grow(made);
  expect(await sizes()).toEqual([large, large]);
});

test.for([
  ['ext2', '-b 1024'],
  ['ext3', '-b 2048'],
  ['ext4', '-b 4096 -O bigalloc,64bit'],
])('%s made with %s, also where only a file of it is in sight', ([type, flags], context) => {
  needs(context, root, filesystem(type), tool(`mkfs.${type}`), tool('dumpe2fs'));
  const made = loopMount(type, [`mkfs.${type}`, '-q', ...flags.split(' ')], { megabytes: 21 });
  const size = byDumpe2fs({ device: made.image });
  expect(fsinfoSync(made.path, 'FORMATTED_SIZE')).toBe(size);

  // With no directory to ask, as before Linux 6.18, the device is read.
  const bound = `${scratch()}/bound`;
  for (const file of [`${made.path}/file`, bound]) writeFileSync(file, '');
  mount('--bind', `${made.path}/file`, bound);
  umount(made.path);
  expect(fsinfoSync(bound, 'FORMATTED_SIZE')).toBe(size);
});

test('btrfs counts all its devices, and none that has left', (context) => {
  needs(context, tool('btrfs'));
  const made = volume(context, 'btrfs');
  const [second, third] = [300, 400].map((megabytes) => loopDevice(image(megabytes)));
  run('btrfs', 'device', 'add', '-K', second, third, made.path);
  run('btrfs', 'device', 'remove', second, made.path);
  expect(fsinfoSync(made.path, 'FORMATTED_SIZE')).toBe(byBtrfs(made));
  expect(byBtrfs(made)).toBe((MEGABYTES.btrfs + 400) * MIB);
});

test('any other filesystem has none', () => {
  expect(['/proc', '/dev'].map((path) => fsinfoSync(path, 'FORMATTED_SIZE'))).toEqual([null, null]);
});
