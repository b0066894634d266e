// The guarantee: the events, replayed on the first snapshot, give the kernel's table.
import { listMountsSync } from 'fsinfo';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { beforeEach, expect, test } from 'vitest';
import { compile } from '../support/compile.js';
import { directory, run, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, that, tool } from '../support/needs.js';
import { eventually, expectedMechanism, Replica, sortedById, watch } from './watching.js';

const SEED = Number(process.env.TEST_SEED ?? 1);

let home;
beforeEach((context) => {
  needs(context, mounting, tool('findmnt'));
  home = scratch();
});

const churnProgram = () => compile(new URL('churn.c', import.meta.url));

async function churn(seed, count, pause) {
  const { stdout } = await promisify(execFile)(churnProgram(), [home, seed, count, pause]);
  expect(Number(stdout)).toBeGreaterThan(count / 5);
}

function follow(options) {
  const watcher = watch(options);
  const replica = new Replica(watcher.mounts);
  const types = new Set();
  watcher.on('change', (event) => {
    replica.apply(event);
    types.add(event.type);
  });
  return { watcher, replica, types };
}

async function expectKernelTable({ watcher, replica }, filter) {
  const table = sortedById(listMountsSync(filter));
  await eventually(() => expect(replica.mounts).toEqual(table));
  expect(sortedById(watcher.mounts)).toEqual(table);
}

test('random changes, with and without a filter', async () => {
  const filter = { under: `${home}/a`, options: 'nonoexec' };
  const [whole, part] = [follow(), follow(filter)];
  for (let round = 0; round < 8; round++) {
    await churn(SEED + round, 200, round % 2 ? 0 : 500);
    await expectKernelTable(whole);
    await expectKernelTable(part, filter);
  }
  expect([...whole.types].sort()).toEqual(['mount', 'move', 'propagation', 'remount', 'unmount']);

  const columns = 'ID,PARENT,TARGET,VFS-OPTIONS,FS-OPTIONS';
  const { filesystems } = JSON.parse(run('findmnt', '--json', '--list', '-o', columns));
  expect(
    whole.replica.mounts.map((m) => [m.id, m.parentId, m.mountPoint, m.options, m.superOptions]),
  ).toEqual(sortedById(filesystems).map(Object.values));
});

test('watchers that start in the midst of changes lose none', async () => {
  const followers = [];
  for (let round = 0; round < 4; round++) {
    let running = true;
    const churned = churn(SEED + round, 300, 0).finally(() => (running = false));
    for (let i = 0; i < 5 && running; i++) {
      followers.push(follow());
      await setTimeout(2);
    }
    await churned;
    for (const each of followers.splice(0)) {
      await expectKernelTable(each);
      each.watcher.close();
    }
  }
});

// Each round mounts and unmounts 1,024 mounts.
const WAVES = 'for i in $(seq $2); do mount -n --rbind "$0" "$1"; umount -nl "$1"; done';

function bigTree() {
  const tree = tmpfs(`${home}/tree`);
  for (let i = 0; i < 10; i++) run('mount', '-n', '--rbind', tree, directory(`${tree}/${i}`));
  return [tree, directory(`${home}/copy`)];
}

test('an overflow of the fanotify queue', async (context) => {
  needs(context, that(expectedMechanism() === 'fanotify', 'fanotify'));
  const queue = Number(readFileSync('/proc/sys/fs/fanotify/max_queued_events', 'utf8'));
  needs(context, that(queue <= 2 ** 17, 'a fanotify queue that can be filled'));
  const paths = bigTree();
  const follower = follow();
  // The changes that last come once the queue is full.
  const script = `kill -STOP $PPID; ${WAVES}; "$3" "$4" ${SEED} 300 0; kill -CONT $PPID`;
  run('sh', '-c', script, ...paths, Math.ceil(queue / 2048) + 1, churnProgram(), home);
  await expectKernelTable(follower);
  expect(follower.types).toContain('mount');
});

test('a loop that falls far behind has a bounded backlog', async () => {
  const [tree, copy] = bigTree();
  const watcher = watch();
  const replica = new Replica(watcher.mounts);
  const loop = watcher[Symbol.asyncIterator]();
  let emitted = 0;
  watcher.on('change', () => emitted++);
  for (let round = 0; round < 8; round++) {
    run('mount', '-n', '--rbind', tree, copy);
    await watcher.refresh();
    run('umount', '-nl', copy);
    await churn(SEED + round, 100, 0);
    await watcher.refresh();
  }
  watcher.close();

  let delivered = 0;
  for await (const event of loop) {
    replica.apply(event);
    delivered++;
  }
  expect(emitted).toBeGreaterThan(16_000);
  expect(delivered).toBeLessThan(7000);
  expect(replica.mounts).toEqual(sortedById(listMountsSync()));
});

test('so has an event loop that is blocked', async () => {
  const [tree, copy] = bigTree();
  const follower = follow();
  let emitted = 0;
  follower.watcher.on('change', () => emitted++);
  const block = () => {
    void follower.watcher.refresh();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  };
  for (let round = 0; round < 8; round++) {
    run('mount', '-n', '--rbind', tree, copy);
    block();
    run('umount', '-nl', copy);
    run(churnProgram(), home, SEED + round, 100, 0);
    block();
  }
  await follower.watcher.refresh();
  expect(emitted).toBeLessThan(8000);
  await expectKernelTable(follower);
});
