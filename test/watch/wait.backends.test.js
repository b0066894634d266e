import { waitForMount, waitForUnmount } from 'fsinfo';
import { symlinkSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { directory, mount, scratch, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';

let home;
beforeEach((context) => {
  needs(context, mounting);
  home = scratch();
});

const stillWaits = async (promise) =>
  expect(await Promise.race([promise, setTimeout(50, 'waiting')])).toBe('waiting');

test('what is already so needs no change', async () => {
  expect(await waitForMount(home)).toMatchObject({ mountPoint: home, source: 'scratch' });
  expect(await waitForUnmount(directory(`${home}/plain`))).toBeUndefined();
  expect(await waitForUnmount(`${home}/missing`)).toBeUndefined();
});

test('a mount on a path that does not exist yet, behind a symlink', async () => {
  symlinkSync('real', `${home}/link`);
  const arrival = waitForMount(`${home}/link/a`);
  tmpfs(`${home}/real/aa`);
  await stillWaits(arrival);
  tmpfs(`${home}/real/a`, { source: 'wanted' });
  expect(await arrival).toMatchObject({ mountPoint: `${home}/real/a`, source: 'wanted' });
});

test('an unmount waits for the whole stack', async () => {
  const path = tmpfs(tmpfs(`${home}/a`));
  const departure = waitForUnmount(path);
  await stillWaits(departure);
  umount(path);
  await stillWaits(departure);
  umount(path);
  expect(await departure).toBeUndefined();
});

test('a move is an unmount here and a mount there', async () => {
  const [from, to] = [tmpfs(`${home}/a`), directory(`${home}/b`)];
  const both = Promise.all([waitForUnmount(from), waitForMount(to)]);
  await stillWaits(both);
  mount('--move', from, to);
  expect(await both).toMatchObject([undefined, { mountPoint: to }]);
});

test('a timeout and a signal end the wait', async () => {
  const path = `${home}/never`;
  await expect(waitForMount(path, { timeout: 20 })).rejects.toMatchObject({
    code: 'ETIMEDOUT',
    path,
  });
  for (const signal of [AbortSignal.abort(), AbortSignal.timeout(20)]) {
    await expect(waitForUnmount(home, { signal })).rejects.toMatchObject({ name: 'AbortError' });
  }
});
