import { listMounts, waitForMount, watchMounts } from 'fsinfo';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';
import { eventually, record } from './watching.js';

const ofThread = (tid, file) => readFileSync(`/proc/self/task/${tid}/${file}`, 'utf8');

function watchThreads() {
  return readdirSync('/proc/self/task').filter((tid) => {
    try {
      return ofThread(tid, 'comm') === 'fsinfo-watch\n';
    } catch {
      return false; // It has just ended.
    }
  });
}

test('idle, its thread never wakes', async (context) => {
  needs(context, mounting);
  const home = scratch();
  const { watcher, expectNext } = record();
  await expectNext(`mount ${tmpfs(`${home}/a`)}`);
  await watcher.refresh();

  const [tid] = watchThreads();
  const activity = () => ofThread(tid, 'status').match(/^(State|.*ctxt_switches):.*/gm);
  await eventually(async () => {
    const before = activity();
    await setTimeout(200);
    expect(activity()).toEqual(before);
    expect(before[0]).toContain('sleeping');
  });
});

test('closed, it leaves no descriptor or thread', async () => {
  await listMounts();
  const descriptors = () => readdirSync('/proc/self/fd').length;
  const before = descriptors();
  for (const options of [{}, { userspace: true }, { pid: process.pid, interval: 1 }]) {
    const watcher = watchMounts(options);
    await watcher.refresh();
    expect(watchThreads()).toHaveLength(1);
    watcher.close();
    expect(descriptors()).toBe(before);
    await eventually(() => expect(watchThreads()).toEqual([]));
  }
  await waitForMount('/');
  await expect(waitForMount('/nowhere', { timeout: 10 })).rejects.toThrow('ETIMEDOUT');
  await eventually(() => expect([descriptors(), watchThreads()]).toEqual([before, []]));
});
