import { listMountsSync } from 'fsinfo';
import { renameSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import {
  directory,
  mount,
  remount,
  REMOUNT,
  run,
  scratch,
  tmpfs,
  umount,
} from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';
import { expectedMechanism, record, watch } from './watching.js';

let home;
beforeEach((context) => {
  needs(context, mounting);
  home = scratch();
});

test('it starts with the table, by the best mechanism that is allowed', () => {
  const watcher = watch();
  expect(watcher.mounts).toEqual(listMountsSync());
  expect(watcher.mechanism).toBe(expectedMechanism());
});

test('a mount, a remount, a move and an unmount', async (context) => {
  needs(context, tool('findmnt'));
  const { watcher, expectNext } = record();
  const first = watcher.mounts;

  tmpfs(`${home}/a b`, { source: 'one' });
  const [{ mount: made }] = await expectNext(`mount ${home}/a b`);
  expect(made.id).toBe(Number(run('findmnt', '-no', 'ID', '-M', `${home}/a b`)));
  expect(watcher.mounts).toEqual([...first, made]);

  remount(`${home}/a b`, 'ro');
  const [remounted] = await expectNext(`remount ${home}/a b`);
  expect(remounted).toMatchObject({ previous: made, mount: { source: 'one', readOnly: true } });

  mount('--move', `${home}/a b`, directory(`${home}/c`));
  const [move] = await expectNext(`move ${home}/c`);
  expect(move.previous).toEqual(remounted.mount);

  umount(`${home}/c`);
  expect(await expectNext(`unmount ${home}/c`)).toEqual([{ type: 'unmount', mount: move.mount }]);
  expect(watcher.mounts).toEqual(first);
});

test('a reused small ID is two events and two mounts', async () => {
  const path = tmpfs(`${home}/a`, { source: 'old' });
  const { expectNext } = record();
  umount(path);
  tmpfs(path, { source: 'new' });
  const events = await expectNext(`unmount ${path}`, `mount ${path}`);
  expect(events.map(({ mount }) => mount.source)).toEqual(['old', 'new']);
});

test('so is a mount that is replaced by its like while the watcher cannot look', async () => {
  const path = tmpfs(`${home}/a`);
  tmpfs(`${home}/later`);
  const { expectNext } = record();
  const script = 'kill -STOP $PPID; umount -n "$0"; mount -n -t tmpfs tmpfs "$0"; kill -CONT $PPID';
  run('sh', '-c', script, path);
  const events = await expectNext(`unmount ${path}`, `mount ${path}`);
  expect(events.map(({ type }) => type)).toEqual(['unmount', 'mount']);
});

test('the children of a moved mount move too, and go before it', async () => {
  for (const path of ['a', 'a/b', 'a/b/c']) tmpfs(`${home}/${path}`);
  const { expectNext } = record();
  const moved = [`${home}/z`, `${home}/z/b`, `${home}/z/b/c`];
  mount('--move', `${home}/a`, directory(`${home}/z`));
  await expectNext(...moved.map((path) => `move ${path}`));

  umount('--lazy', `${home}/z`);
  const events = await expectNext(...moved.map((path) => `unmount ${path}`));
  expect(events.map(({ mount }) => mount.mountPoint)).toEqual(moved.toReversed());
});

test('a remount in the same instant as a mount', async () => {
  const [old, fresh] = [tmpfs(`${home}/old`), directory(`${home}/new`)];
  const { expectNext } = record();
  const changes = `${REMOUNT} -o remount,noexec "$0"; mount -n -t tmpfs new "$1"`;
  run('sh', '-c', `kill -STOP $PPID; ${changes}; kill -CONT $PPID`, old, fresh);
  await expectNext(`remount ${old}`, `mount ${fresh}`);
});

test('refresh() finds the changes that raise no signal', async () => {
  const path = tmpfs(`${home}/old/a`);
  const { watcher, events } = record();
  mount('--make-shared', path);
  await watcher.refresh();
  expect(events.splice(0)).toMatchObject([
    { type: 'propagation', previous: { propagation: 'private' }, mount: { propagation: 'shared' } },
  ]);

  renameSync(`${home}/old`, `${home}/new`);
  await Promise.all([watcher.refresh(), watcher.refresh()]);
  expect(events).toMatchObject([{ type: 'move', mount: { mountPoint: `${home}/new/a` } }]);
});

test('so does an interval, again and again', async () => {
  tmpfs(`${home}/0/a`);
  const { expectNext } = record({ interval: 20 });
  for (const step of [1, 2]) {
    renameSync(`${home}/${step - 1}`, `${home}/${step}`);
    await expectNext(`move ${home}/${step}/a`);
  }
});

test('a mount that enters a filter is mounted, and one that leaves it is unmounted', async () => {
  const inside = directory(`${home}/in/a`);
  const outside = tmpfs(`${home}/inn`);
  const { watcher, expectNext } = record({ under: `${home}/in`, types: 'tmpfs' });
  expect(watcher.mounts).toEqual([]);

  mount('-t', 'ramfs', 'other', directory(`${home}/in/ram`));
  mount('--move', outside, inside);
  await expectNext(`mount ${inside}`);
  mount('--move', inside, outside);
  await expectNext(`unmount ${inside}`);
  expect(watcher.mounts).toEqual([]);
});

test('a loop gets what happened before it began, and leaving it closes the watcher', async () => {
  const watcher = watch();
  tmpfs(`${home}/a`);
  await watcher.refresh();
  const seen = [];
  for await (const { type, mount } of watcher) {
    seen.push(type);
    if (type === 'unmount') break;
    umount(mount.mountPoint);
  }
  expect(seen).toEqual(['mount', 'unmount']);
  await expect(watcher.refresh()).rejects.toMatchObject({ code: 'ERR_INVALID_STATE' });
});
