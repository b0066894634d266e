// What is the same for every mechanism: arguments, closing, workers and exit.
import { waitForMount, waitForUnmount, watchMounts } from 'fsinfo';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, symlinkSync } from 'node:fs';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { directory, scratch, temporaryDirectory, tmpfs } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';
import { eventually, watch } from './watching.js';

function runScript(script, ...flags) {
  const source = `import { watchMounts } from 'fsinfo'; ${script}`;
  const args = [...flags, '--input-type=module', '-e', source];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: 40_000,
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout.trim();
}

test.each([
  [null, /"options"/],
  [{ pdi: 1 }, /pdi/],
  [{ pid: -1 }, /options.pid/],
  [{ types: 4 }, /options.types/],
  [{ under: 'a\0' }, /options.under/],
  [{ userspace: 'yes' }, /options.userspace/],
  [{ interval: 0 }, /options.interval/],
  [{ signal: {} }, /options.signal/],
])('watchMounts(%j) names the fault', (options, message) => {
  expect(() => watchMounts(options)).toThrow(message);
});

test.each([waitForMount, waitForUnmount])('a wait rejects bad arguments', async (wait) => {
  for (const path of [7, '', 'a\0']) await expect(wait(path)).rejects.toThrow(/"path"/);
  await expect(wait('/', { timeout: -1 })).rejects.toThrow(/options.timeout/);
  await expect(wait('/', { under: '/' })).rejects.toThrow(/under/);
});

test('close, dispose and a signal each close it once', async () => {
  const controller = new AbortController();
  const watchers = [watch(), watch(), watch({ signal: controller.signal })];
  watchers.push(watch({ signal: AbortSignal.abort() }));
  const closed = vi.fn();
  for (const watcher of watchers) watcher.on('close', closed);
  const loops = watchers.map((watcher) => watcher[Symbol.asyncIterator]().next());
  watchers[0].close();
  watchers[0].close();
  watchers[1][Symbol.dispose]();
  controller.abort();

  const [ended, aborted] = [{ value: { done: true } }, { reason: { name: 'AbortError' } }];
  expect(await Promise.allSettled(loops)).toMatchObject([ended, ended, aborted, aborted]);
  await eventually(() => expect(closed).toHaveBeenCalledTimes(4));
  expect(watchers[0].ref().unref()).toBe(watchers[0]);
});

test.each([undefined, new Error('gone')])(
  'a stream of its events that is destroyed (%s) closes it, though no event comes',
  async (error) => {
    const closed = vi.fn();
    const stream = Readable.from(watch().on('close', closed)).resume();
    await setImmediate();
    stream.on('error', () => {}).destroy(error);
    await eventually(() => expect(closed).toHaveBeenCalled());
  },
);

test('a failure is an error event, and closes it', async () => {
  const utab = `${temporaryDirectory()}/utab`;
  vi.stubEnv('LIBMOUNT_UTAB', utab);
  onTestFinished(() => vi.unstubAllEnvs());
  const watcher = watch({ userspace: true });
  symlinkSync(utab, utab);
  const [error] = await once(watcher, 'error');
  expect(error).toMatchObject({ code: 'ELOOP', message: expect.stringContaining(utab) });
  await expect(watcher[Symbol.asyncIterator]().next()).rejects.toBe(error);
  expect(() => watchMounts({ userspace: true })).toThrow('ELOOP');
});

test('it keeps the process alive until unref(), and for a refresh even then', () => {
  const script = `
    const watcher = watchMounts().unref();
    await watcher.refresh();
    watcher.ref();
    setTimeout(() => console.log(watcher.unref() && 'alive'), 50).unref();`;
  expect(runScript(script)).toBe('alive');
  expect(runScript('watchMounts({ interval: 1 }); setTimeout(process.exit, 20)')).toBe('');
});

test('a listener that throws is an uncaught exception, and costs no event', (context) => {
  needs(context, mounting);
  const home = scratch();
  tmpfs(`${tmpfs(`${home}/a`)}/b`);
  const script = `
    import { execFileSync } from 'node:child_process';
    process.on('uncaughtException', (error) => console.log(error.message));
    const watcher = watchMounts().unref().on('change', ({ type }) => { throw new Error(type); });
    execFileSync('umount', ['-nl', '${home}/a']);
    await watcher.refresh();`;
  expect(runScript(script)).toBe('unmount\nunmount');
});

test('it works in a worker, and ends with it', async (context) => {
  needs(context, mounting);
  const home = scratch();
  const source = `
    const { parentPort } = require('node:worker_threads');
    const { watchMounts, waitForMount } = require('fsinfo');
    watchMounts({ interval: 1 }).on('change', ({ mount }) => parentPort.postMessage(mount));
    waitForMount('/nowhere');
    parentPort.postMessage('armed');`;
  const before = readdirSync('/proc/self/fd').length;
  for (const name of ['a', 'b', 'c']) {
    const worker = new Worker(source, { eval: true });
    await once(worker, 'message');
    const mountPoint = tmpfs(`${home}/${name}`);
    expect(await once(worker, 'message')).toMatchObject([{ mountPoint }]);
    await worker.terminate();
  }
  await eventually(() => expect(readdirSync('/proc/self/fd').length).toBeLessThanOrEqual(before));
});

test('one lasting mount of each burst does not keep the rest in memory', (context) => {
  needs(context, mounting);
  const home = scratch();
  const tree = tmpfs(`${home}/tree`);
  const long = 'x'.repeat(250);
  for (let i = 0; i < 25; i++) tmpfs(`${tree}/${`${long}/`.repeat(12)}${i}`);
  const copy = directory(`${home}/copy`);
  // Stopped, the watcher gets a burst as one reply: 75 KB of text.
  const burst = `kill -STOP $PPID; mount -n --rbind ${tree} ${copy}; mkdir ${home}/$0;
    mount -n -t tmpfs lasting ${home}/$0; kill -CONT $PPID`;
  const script = `
    import { execFileSync } from 'node:child_process';
    const watcher = watchMounts().unref().on('change', () => {});
    const sizes = [];
    for (let round = 0; round < 20; round++) {
      execFileSync('sh', ['-c', ${JSON.stringify(burst)}, round]);
      await watcher.refresh();
      execFileSync('umount', ['-nl', '${copy}']);
      await watcher.refresh();
      gc();
      sizes.push(process.memoryUsage().heapUsed);
    }
    console.log((sizes[19] - sizes[4]) / 15);`;
  expect(Number(runScript(script, '--expose-gc'))).toBeLessThan(25_000);
});
