// Asking about a mount must not make its unmount fail.
import { fsinfo, waitForUnmount, whereMounted } from 'fsinfo';
import { unmountSync } from 'fsinfo/context';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { inChild } from '../support/child.js';
import { churn, crowd } from '../support/crowd.js';
import { directory, mount, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';

beforeEach((context) => needs(context, mounting));

/** The reads of a mount table in a trace of `strace -y`, each with the files then open. */
function openDuringReads(trace) {
  const open = new Map();
  const reads = [];
  for (const line of trace.split('\n')) {
    const [, opened, name] = /open.* = (\d+)<(.*)>$/.exec(line) ?? [];
    if (opened) open.set(opened, name);
    open.delete(/close\((\d+)/.exec(line)?.[1]);
    if (/read\(\d+<[^>]*\/mount(info|stats)>/.test(line)) reads.push([...open.values()]);
  }
  return reads;
}

test('no file of the target is open while the table is read', (context) => {
  needs(context, tool('strace'));
  const home = scratch();
  const path = tmpfs(`${home}/volume`);
  for (const file of [`${path}/file`, `${home}/bound`]) writeFileSync(file, '');
  mount('--bind', `${path}/file`, `${home}/bound`);
  symlinkSync(path, `${home}/link`);

  async function main(library, home) {
    const all = library.fsinfoSync(home, 'FSINFO_ATTRIBUTE_INFO').map(({ name }) => name);
    for (const pid of [undefined, process.pid]) {
      for (const name of ['volume', 'volume/', 'volume/file', 'link', 'bound']) {
        const path = `${home}/${name}`;
        library.fsinfoSync(library.fsinfoSync(path, all, { pid }).MOUNT_INFO, all, { pid });
        await library.fsinfo(path, all, { pid });
        await library.isMountPoint(path, { pid });
        await library.whereMounted(path, { pid });
      }
      await library.waitForMount(`${home}/link/`, { pid });
    }
  }
  const strace = ['strace', '-f', '-y', '-o', `${home}/trace`, '-e', 'openat,openat2,close,read'];
  inChild(main, { args: [home], launcher: strace });
  const reads = openDuringReads(readFileSync(`${home}/trace`, 'utf8'));
  expect(reads.length).toBeGreaterThan(10);
  expect(reads.flat().filter((name) => name.startsWith(`${home}/`))).toEqual([]);
});

test('three in four unmounts succeed in the middle of waits and polls of a large table', async () => {
  const home = scratch();
  crowd(home, 5000);
  const asks = [
    (path) => waitForUnmount(`${path}/`),
    (path) => whereMounted(path),
    (path) => fsinfo(path, ['MOUNT_INFO', 'IDS', 'MOUNT_ALL']),
  ];
  const rounds = 30;
  let unmounted = 0;
  for (let n = 0; n < rounds; n++) {
    const path = `${home}/volume-${4999 - n}`;
    const asking = asks[n % 3](path);
    await sleep(2);
    try {
      unmountSync(path);
      unmounted++;
    } catch (error) {
      expect(error.code).toBe('EBUSY');
      unmountSync(path, { lazy: true });
    }
    await asking;
  }
  // Not all: any system call holds a mount for a moment, and may lose the CPU just then.
  expect(unmounted / rounds).toBeGreaterThanOrEqual(3 / 4);
});

test('a path is never given the mount that has taken over its ID', async () => {
  const home = scratch();
  const paths = ['a', 'b', 'c'].map((name) => directory(`${home}/${name}`));
  symlinkSync(paths[0], `${home}/link`);
  const spellings = [paths[0], `${home}/link`, `${paths[1]}/../a`];
  await churn(paths);
  const seen = new Set();
  for (let i = 0; i < 1000 || seen.size < 2; i++) {
    try {
      seen.add(await fsinfo(spellings[i % 3], 'MOUNT_POINT_FULL'));
    } catch (error) {
      // For any program, `..` leads nowhere from a mount that is detached at that moment.
      expect(error.path).toBe(spellings[2]);
      expect(error.message).toMatch(/^ENOENT: no such file or directory/);
    }
  }
  expect(seen).toEqual(new Set([home, paths[0]]));
});
