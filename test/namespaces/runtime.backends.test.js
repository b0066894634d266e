import { symlinkSync } from 'node:fs';
import { diskUsage, fsinfo, listMountNamespaces, listMounts, watchMounts } from 'fsinfo';
import { expect, onTestFinished, test } from 'vitest';
import { tmpfs, umount } from '../support/mounts.js';
import { needs } from '../support/needs.js';
import { CONTAINER_NEEDS, startContainer } from './container.js';
import { judged } from './residents.js';

test('inspects a running container from outside', async (context) => {
  needs(context, ...CONTAINER_NEEDS);
  const { pid, volume } = startContainer();
  const mounts = await listMounts({ pid });
  expect(judged.ours(mounts)).toEqual(judged.process(pid));
  const namespace = (await listMountNamespaces()).find(({ pids }) => pids.includes(pid));
  expect(await listMounts({ namespace })).toEqual(mounts);

  const at = (path) => fsinfo(path, 'MOUNT_INFO', { pid });
  const { peerGroup } = await fsinfo(volume, 'MOUNT_INFO');
  expect(await at('/bin')).toMatchObject({ mountPoint: '/', root: '/rootfs', readOnly: true });
  expect(await at('/config')).toMatchObject({ root: '/config', readOnly: true });
  expect(await at('/volume')).toMatchObject({ propagation: 'slave', master: peerGroup });
  expect(await at('/proc/version')).toMatchObject({ mountPoint: '/proc/version', root: '/null' });
  expect(await at('/proc/sys')).toMatchObject({ fsType: 'tmpfs', readOnly: true });
  await expect(at('/proc/self/root')).rejects.toMatchObject({ code: 'ELOOP' });
  expect(await diskUsage('/volume', { pid })).toMatchObject({ total: 2 * 2 ** 20 });

  symlinkSync('/../config', `${volume}/link`);
  expect(await at('/volume/link')).toEqual(await at('/config'));
});

test('sees a mount of the host arrive in a container, and leave', async (context) => {
  needs(context, ...CONTAINER_NEEDS);
  const { pid, volume } = startContainer();
  const options = { pid, under: '/volume/disk' };
  const watcher = watchMounts(options);
  onTestFinished(() => watcher.close());
  const events = watcher[Symbol.asyncIterator]();
  expect(watcher.mounts).toEqual([]);

  const disk = tmpfs(`${volume}/disk`, { source: 'hotplug' });
  const { peerGroup } = await fsinfo(disk, 'MOUNT_INFO');
  const [mount] = await listMounts(options);
  expect(mount).toMatchObject({ mountPoint: '/volume/disk', source: 'hotplug', master: peerGroup });
  expect((await events.next()).value).toEqual({ type: 'mount', mount });

  umount(disk);
  expect((await events.next()).value).toMatchObject({ type: 'unmount', mount: { id: mount.id } });
  expect(await listMounts(options)).toEqual([]);
});
