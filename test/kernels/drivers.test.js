// What only another kernel shows of how a filesystem is told its source and options.
import { readFileSync } from 'node:fs';
import { mount } from 'fsinfo/context';
import { expect, test } from 'vitest';
import { containerd, escaped, expectLayers, makeLayers } from '../context/layers.js';
import { writeError } from '../context/support.js';
import { image } from '../devices/support.js';
import { directory, scratch } from '../support/mounts.js';
import { needs, that, tool } from '../support/needs.js';

test.for([
  [128, (index) => index],
  [500, (index) => (index === 7 ? `a:b,${'c'.repeat(250)}` : 100_000 + index)],
])('an overlay has %i layers at the paths of containerd', async ([count, idOf]) => {
  const home = scratch();
  const layers = makeLayers(count, (index) => containerd(home, idOf(index)));
  const [place, upper, work] = ['place', 'upper', 'work'].map((name) =>
    directory(`${home}/${name}`),
  );
  const options = `lowerdir=${layers.map(escaped).join(':')},upperdir=${upper},workdir=${work}`;
  await mount('overlay', place, { type: 'overlay', options });
  expectLayers(place, count);
  expect(writeError(place)).toBeNull();
  await mount('overlay', place, { type: 'overlay', options: `remount,ro,${options}` });
  expect(writeError(place)).toBe('EROFS');
});

test('xfs learns that it is read-only, without which it refuses norecovery', async () => {
  const [path, place] = [image(300, ['mkfs.xfs', '-q']), directory(`${scratch()}/place`)];
  const { superOptions } = await mount(path, place, { type: 'xfs', options: 'ro,norecovery' });
  expect(superOptions).toMatch(/^ro,.*norecovery/);
});

test('a label is left out where SELinux has no policy', async (context) => {
  const hasSelinux = readFileSync('/proc/filesystems', 'utf8').includes('selinuxfs');
  needs(context, that(process.env.TEST_GUEST && hasSelinux, 'SELinux without a policy'));
  const labelled = { type: 'tmpfs', options: 'context=system_u:object_r:tmp_t:s0' };
  expect((await mount('x', directory(`${scratch()}/place`), labelled)).superOptions).not.toContain(
    'context',
  );
});

test('an NTFS is mounted by whichever driver there is', async (context) => {
  const types = readFileSync('/proc/filesystems', 'utf8').match(/ntfs3?/g);
  needs(context, tool('mkfs.ntfs'), that(types, 'a kernel with ntfs or ntfs3'));
  const path = image(8, ['mkfs.ntfs', '--quiet', '--fast', '--force']);
  const { fsType } = await mount(path, directory(`${scratch()}/place`), { helper: false });
  expect(fsType).toBe(types.includes('ntfs') ? 'ntfs' : 'ntfs3');
});
