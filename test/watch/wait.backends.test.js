import { waitForMount, waitForUnmount } from 'fsinfo';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { directory, mount, scratch, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';
import { settled } from '../support/threads.js';
import { container } from './watching.js';

let home;
beforeEach((context) => {
  needs(context, mounting);
  home = scratch();
});

/** A wait rests between its looks. One that is in the middle of a look keeps a mount busy. */
async function stillWaits(promise) {
  const rested = setTimeout(50).then(settled);
  expect(await Promise.race([promise, rested.then(() => 'waiting')])).toBe('waiting');
}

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

test.for(['a', 'link'])(
  'a mount that comes and goes is not mistaken for its parent: %s',
  async (name) => {
    const path = tmpfs(`${home}/a`);
    symlinkSync('a', `${home}/link`);
    const arrival = waitForMount(`${home}/${name}`);
    // A change in each turn of the event loop falls between any two calls of the wait.
    for (let round = 0; round < 4; round++) {
      umount('--lazy', path);
      await setImmediate();
      tmpfs(path);
      await setImmediate();
    }
    expect(await arrival).toMatchObject({ mountPoint: path });
  },
);

test('a bind of a file that has been deleted is still there', async () => {
  for (const name of ['source', 'target']) writeFileSync(`${home}/${name}`, '');
  mount('--bind', `${home}/source`, `${home}/target`);
  rmSync(`${home}/source`);
  expect(await waitForMount(`${home}/./target`)).toMatchObject({ root: '/source//deleted' });
});

test('a mount of another namespace is an error, and not taken to have gone', async () => {
  const { pid, run } = await container();
  await run(`mount -n -t tmpfs inner ${directory(`${home}/a`)}`);
  for (const wait of [waitForMount, waitForUnmount]) {
    await expect(wait(`/proc/${pid}/root${home}/a`)).rejects.toMatchObject({
      code: 'EXDEV',
      message: expect.stringContaining('"pid"'),
    });
  }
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
