import { diskUsage } from 'fsinfo';
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { expect, test, vi } from 'vitest';
import { compile } from '../support/compile.js';
import { FUSE_NEEDS } from '../support/fuse.js';
import { needs } from '../support/needs.js';
import { prepareLoad } from './load.js';

const DURATION = process.env.TEST_SOAK_SECONDS * 1000;
const FEWEST_ROUNDS = 30;
const MOST_GROWTH = { heap: 1024 * 1024, malloc: 512 * 1024, threads: 4, descriptors: 4 };

vi.setConfig({ testTimeout: DURATION + 600_000 });

const count = (folder) => readdirSync(`/proc/self/${folder}`).length;

function loadAllocated() {
  const addon = { exports: {} };
  process.dlopen(addon, compile(new URL('allocated.c', import.meta.url), '-shared', '-fPIC'));
  return addon.exports;
}

function measure(allocated) {
  globalThis.gc();
  const heap = process.memoryUsage().heapUsed;
  return { heap, malloc: allocated(), threads: count('task'), descriptors: count('fd') };
}

test('memory, threads and descriptors stay flat', async (context) => {
  needs(context, ...FUSE_NEEDS);
  const allocated = loadAllocated();
  await readFile('/proc/version'); // Starts libuv's threads.
  const { daemon, hung, runRound } = await prepareLoad();
  const atStart = measure(allocated);

  const samples = [];
  const end = performance.now() + DURATION;
  while (performance.now() < end || samples.length < FEWEST_ROUNDS) {
    await runRound(samples.length);
    samples.push(measure(allocated));
  }

  // The first third is for warming up. Work that is still under way lifts a sample, but only a
  // leak lifts the lowest of many.
  const third = Math.floor(samples.length / 3);
  const lowest = (part, key) => Math.min(...part.map((sample) => sample[key]));
  const growth = {};
  for (const [key, most] of Object.entries(MOST_GROWTH)) {
    growth[key] = lowest(samples.slice(-third), key) - lowest(samples.slice(third, -third), key);
    expect.soft(growth[key], `growth of ${key}`).toBeLessThanOrEqual(most);
  }
  console.log(`Growth in the last third of ${samples.length} rounds:`, growth);

  daemon.kill('SIGCONT');
  expect((await diskUsage(hung)).total).toBeGreaterThan(0);
  await vi.waitFor(() => {
    expect([count('task'), count('fd')]).toEqual([atStart.threads, atStart.descriptors]);
  }, 30_000);
});
