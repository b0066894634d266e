// One round of everything at once, on a table that changes and beside a mount that hangs.
import { diskUsage, fsinfo, listMounts, waitForMount, watchMounts } from 'fsinfo';
import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { expect } from 'vitest';
import { churn, crowd } from '../support/crowd.js';
import { bindfs, hang } from '../support/fuse.js';
import { scratch } from '../support/mounts.js';
import { Replica, sortedById } from '../watch/watching.js';

const STANDING = 400; // Enough for a listing to use a second thread.
const EXIT_CODES = { return: 0, exit: 7, throw: 1, terminate: 1, 'terminate in a call': 1 };

/** The ways in which a worker ends. Each round takes the next. */
export const ENDINGS = Object.keys(EXIT_CODES);

const times = (count, call) => Promise.all(Array.from({ length: count }, (_, n) => call(n)));
const codeOf = (call) => call.then(() => 'answered').catch(({ code }) => code);

async function endWorker({ hung }, ending) {
  const worker = new Worker(new URL('worker.js', import.meta.url), {
    workerData: { hung, ending },
    execArgv: [],
  });
  const errors = [];
  worker.on('error', ({ message }) => errors.push(message));
  if (ending.startsWith('terminate')) worker.once('message', () => worker.terminate());
  const code = await new Promise((resolve) => worker.once('exit', resolve));
  expect([code, errors]).toEqual([EXIT_CODES[ending], ending === 'throw' ? ['as told'] : []]);
}

async function pollHungMount({ hung }, round) {
  const target = (n) => (n % 2 ? hung : `${hung}/name-${round}-${n}`);
  const codes = await times(500, (n) => codeOf(diskUsage(target(n), { timeout: n % 50 })));
  expect(new Set(codes)).toEqual(new Set(['ETIMEDOUT']));
}

// The abort meets calls that are queued, running, parked and answered.
async function abortMidway({ home, hung }) {
  const controller = new AbortController();
  const { signal } = controller;
  const kinds = [
    () => diskUsage(hung, { signal }),
    () => diskUsage(home, { signal, pid: process.pid }),
    () => fsinfo(home, 'LIMITS', { signal }),
  ];
  const calls = Promise.all([
    times(600, (n) => codeOf(kinds[n % kinds.length]())),
    times(10, () => codeOf(listMounts({ signal }))),
    times(2, () => codeOf(waitForMount(`${home}/never`, { signal }))),
  ]);
  await setImmediate();
  controller.abort();
  expect(new Set(['answered', ...(await calls).flat()])).toEqual(
    new Set(['answered', 'ABORT_ERR']),
  );
}

// churn.c gives each mount its path as its source, and a size of its own.
async function askDuringChurn({ home, changing }) {
  await times(200, async (n) => {
    const path = changing[n % changing.length];
    const { MOUNT_INFO: mount, STATFS } = await fsinfo(path, ['MOUNT_INFO', 'STATFS']);
    if (mount.mountPoint === home) return;
    expect(mount).toMatchObject({ mountPoint: path, source: path });
    expect(mount.superOptions.split(',')).toContain(`size=${BigInt(STATFS.blocks) * 4n}k`);
  });
  await times(10, async () => {
    const standing = await listMounts({ under: `${home}/standing` });
    expect(standing).toHaveLength(STANDING);
  });
}

async function followChurn() {
  const watcher = watchMounts();
  const replica = new Replica(watcher.mounts);
  watcher.on('change', (event) => replica.apply(event));
  await once(watcher, 'change');
  await watcher.refresh();
  watcher.close();
  expect(replica.mounts).toEqual(sortedById(watcher.mounts));
}

/** Sets the scene. Gives the FUSE daemon, which is stopped, and a function that runs one round. */
export async function prepareLoad() {
  const home = scratch();
  const changing = ['a', 'b', 'c', 'd'].map((name) => `${home}/${name}`);
  const scene = { home, hung: `${home}/hung`, changing };
  crowd(`${home}/standing`, STANDING);
  const daemon = await bindfs(`${home}/source`, scene.hung);
  await hang(daemon);
  await churn(changing);

  const runRound = (round) =>
    Promise.all([
      endWorker(scene, ENDINGS[round % ENDINGS.length]),
      pollHungMount(scene, round),
      abortMidway(scene),
      askDuringChurn(scene),
      followChurn(),
    ]);
  return { daemon, hung: scene.hung, runRound };
}
