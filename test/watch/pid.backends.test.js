import { kernelSupport, listMountsSync, waitForMount, watchMounts } from 'fsinfo';
import { once } from 'node:events';
import { readdirSync, readlinkSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { directory, mount, REMOUNT, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';
import { container, eventually, expectedMechanism, record, watch } from './watching.js';

let home;
beforeEach((context) => {
  needs(context, mounting);
  home = scratch();
});

test("it sees a process's own mounts, and those that propagate to it", async () => {
  mount('--make-shared', home);
  const { pid, run } = await container('slave');
  const { watcher, expectNext } = record({ pid });
  // Only statx can tell where another process's root is.
  expect(watcher.mechanism).toBe(kernelSupport().statx ? expectedMechanism() : 'mountinfo');

  await run(`mount -n -t tmpfs inner ${directory(`${home}/inner`)}`);
  await expectNext(`mount ${home}/inner`);
  tmpfs(`${home}/volume`);
  const [{ mount: arrived }] = await expectNext(`mount ${home}/volume`);
  expect(arrived.propagation).toBe('slave');
  await run(`${REMOUNT} -o remount,ro ${home}/inner`);
  await expectNext(`remount ${home}/inner`);
  expect(watcher.mounts).toEqual(listMountsSync({ pid }));
});

test('after a rescan it follows the process into another namespace', async () => {
  const { pid, run, send } = await container();
  const { watcher, events, expectNext } = record({ pid });
  const first = readlinkSync(`/proc/${pid}/ns/mnt`);
  send('exec unshare -m sh\n');
  await eventually(() => expect(readlinkSync(`/proc/${pid}/ns/mnt`)).not.toBe(first));
  await run('true');
  await watcher.refresh();
  expect(watcher.mounts).toEqual(listMountsSync({ pid }));

  events.length = 0;
  await run(`mount -n -t tmpfs inner ${directory(`${home}/inner`)}`);
  await expectNext(`mount ${home}/inner`);
});

function descriptorsOf(pid) {
  const target = (fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      return ''; // That of the listing itself.
    }
  };
  return readdirSync('/proc/self/fd').filter((fd) => target(fd).startsWith(`/proc/${pid}`));
}

test('when the process ends, the watcher closes and lets go of its namespace', async () => {
  const { pid, stop } = await container();
  const watcher = watch({ pid });
  const last = watcher.mounts;
  const loop = watcher[Symbol.asyncIterator]().next();
  expect(descriptorsOf(pid)).not.toEqual([]);

  await Promise.all([once(watcher, 'close'), stop()]);
  expect(await loop).toEqual({ done: true });
  expect(descriptorsOf(pid)).toEqual([]);
  expect(watcher.mounts).toEqual(last);
  expect(() => watchMounts({ pid })).toThrow(expect.objectContaining({ code: 'ESRCH' }));
});

test('a wait takes a pid, and fails when the process ends', async () => {
  const { pid, run, stop } = await container();
  const arrival = waitForMount(directory(`${home}/a`), { pid });
  const never = waitForMount(`${home}/never`, { pid }).catch((error) => error);
  await run(`mount -n -t tmpfs inner ${home}/a`);
  expect(await arrival).toMatchObject({ source: 'inner' });
  await stop();
  expect(await never).toMatchObject({ code: 'ESRCH' });
});
