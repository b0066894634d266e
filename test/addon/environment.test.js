// The addon's life in a process: layout, workers, descriptors.
import { fsinfo, fsinfoSync, isMountPointSync, listMountsSync } from 'fsinfo';
import { getEventListeners, once } from 'node:events';
import { readdirSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { callSync } from '../../src/addon/call.js';
import { lastPropagateFrom, readMount } from '../../src/addon/records/mount.js';
import { inChild, LIBRARY_URL } from '../support/child.js';

const inWorker = (body) =>
  new Worker(
    `const { parentPort } = require('node:worker_threads');
     import(${JSON.stringify(LIBRARY_URL)}).then(async (library) => { ${body} });`,
    { eval: true },
  );

test('both sides agree on the layout of a mount record', () => {
  fsinfoSync('/', 'MOUNT_INFO'); // This file has two copies of the library, which must not clash.
  const sample = callSync({
    start: (binding, ticket) => binding.sampleRecord(ticket),
    read: (reader) => ({ ...readMount(reader), propagateFrom: lastPropagateFrom(reader) }),
  });
  expect(sample).toEqual({
    ...{ id: 1, parentId: 2, uniqueId: 3 * 2 ** 32 + 4, parentUniqueId: 5 * 2 ** 32 + 6 },
    ...{ major: 7, minor: 8, attributes: 9, peerGroup: 10, master: 11, propagateFrom: 12 },
    ...{ root: 'root', mountPoint: 'point', fsType: 'type', source: 'source', options: 'options' },
    ...{ superOptions: 'super\udcff', readOnly: true, propagation: 'shared,slave' },
  });
});

test('workers get their own answers, side by side', async () => {
  const paths = ['/', '/proc', '/dev', '/sys'];
  const answers = paths.map(async (path) => {
    const worker = inWorker(`
      const calls = Array.from({ length: 200 }, () => library.fsinfo('${path}', 'MOUNT_POINT_FULL'));
      parentPort.postMessage([...new Set(await Promise.all(calls))]);`);
    const [[seen], [status]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
    return [seen, status];
  });
  expect(await Promise.all(answers)).toEqual(
    paths.map((path) => [[fsinfoSync(path, 'MOUNT_POINT_FULL')], 0]),
  );
});

test('a worker can be terminated in the middle of calls', async () => {
  for (let round = 0; round < 10; round++) {
    const worker = inWorker(`
      const busy = () => library.listMounts().then(busy);
      for (let i = 0; i < 20; i++) busy();
      parentPort.postMessage(0);
      ${round % 2 ? 'for (;;) library.listMountsSync();' : ''}`);
    await once(worker, 'message');
    expect(await worker.terminate()).toBe(1);
  }
  expect(await fsinfo('/', 'MOUNT_POINT_FULL')).toBe('/');
});

test('a process waits for a call in flight, and may exit in the middle of many', () => {
  expect(inChild((library) => library.fsinfo('/', 'MOUNT_POINT_FULL'))).toBe('/');
  const leave = (library) => {
    for (let i = 0; i < 500; i++) library.listMounts();
    console.log('"left"');
    process.exit(0);
  };
  expect(inChild(leave)).toBe('left');
});

test('calls leave no descriptor and no listener behind', async () => {
  const { signal } = new AbortController();
  async function work() {
    const all = fsinfoSync('/dev', 'FSINFO_ATTRIBUTES');
    await fsinfo('/dev', all, { signal, pid: process.pid });
    await fsinfo('/dev/missing', 'STATFS', { signal }).catch(() => {});
    listMountsSync();
    isMountPointSync('/dev/');
  }
  await work();
  const before = readdirSync('/proc/self/fd').length;
  for (let i = 0; i < 100; i++) await work();
  expect(readdirSync('/proc/self/fd').length).toBe(before);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('a signal that is already aborted starts nothing', async () => {
  const call = fsinfo('/missing', 'STATFS', { signal: AbortSignal.abort() });
  await expect(call).rejects.toMatchObject({ name: 'AbortError' });
});
