// Hundreds of filesystems that never answer. Nothing here may touch one with a Sync form.
import { diskUsage, fsinfo, listDiskUsage, listMounts } from 'fsinfo';
import { unmount } from 'fsinfo/context';
import { readdirSync, symlinkSync } from 'node:fs';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { inChild } from '../support/child.js';
import { compile } from '../support/compile.js';
import { bindfs, FUSE_NEEDS, hang, SILENT_NEEDS, silentFuse } from '../support/fuse.js';
import { directory, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { needs, tool } from '../support/needs.js';
import { countStuck, holdTimers } from '../support/threads.js';
import { container } from '../watch/watching.js';

const HUNG = 500;
// Only a failing test waits this long.
const AMPLE = { timeout: 30_000 };
const SHORT = { timeout: 100 };

const count = (folder) => readdirSync(`/proc/self/${folder}`).length;
const codeOf = (call) => call.then(() => 'answered').catch(({ code }) => code);
const outcomeOf = ({ usage, error }) => error?.code ?? usage.total;

beforeEach(async (context) => {
  needs(context, ...SILENT_NEEDS);
  await diskUsage('/');
  const threads = count('task');
  // After the daemon has gone, so that each test starts with nothing stuck.
  onTestFinished(() => vi.waitUntil(() => count('task') <= threads + 4, AMPLE));
  return holdTimers();
});

async function crowdOfHung() {
  const home = scratch();
  const hung = Array.from({ length: HUNG }, (_, n) => `${home}/hung-${n}`);
  await silentFuse(hung);
  return { home, hung, healthy: tmpfs(`${home}/healthy`, { options: 'size=1m' }) };
}

test('each costs one thread however it is polled, and all else answers', async () => {
  const { home, hung, healthy } = await crowdOfHung();
  const before = { threads: count('task'), descriptors: count('fd') };

  const end = Date.now() + Number(process.env.TEST_SOAK_SECONDS ?? 0) * 1000;
  for (let round = 0; round < 4 || Date.now() < end; round++) {
    const polls = hung.flatMap((path) => [`${path}/name-${round}`, path]);
    const codes = Promise.all(polls.map((path) => codeOf(diskUsage(path, SHORT))));
    const fresh = directory(`${healthy}/${round}`);
    expect((await diskUsage(fresh, AMPLE)).total).toBe(2 ** 20);
    expect(await codeOf(diskUsage(`${fresh}/missing`, AMPLE))).toBe('ENOENT');
    expect(await fsinfo('/proc/self', 'MOUNT_POINT_FULL', AMPLE)).toBe('/proc');
    expect(await listMounts({ under: home, ...AMPLE })).toHaveLength(HUNG + 2);
    expect(new Set(await codes)).toEqual(new Set(['ETIMEDOUT']));

    const entries = await listDiskUsage({ under: home, ...SHORT });
    expect(entries.filter(({ error }) => error?.code === 'ETIMEDOUT').length).toBeGreaterThan(
      HUNG - 1,
    );
  }
  await vi.waitUntil(() => count('task') - before.threads < HUNG + 50, AMPLE);
  expect(count('fd') - before.descriptors).toBeLessThan(HUNG + 50);

  await unmount(hung[0], { force: true, lazy: true, ...AMPLE });
  expect(await listMounts({ under: hung[0] })).toEqual([]);
});

test('a timeout that runs out behind stuck calls counts again from the turn', async () => {
  const { hung, healthy } = await crowdOfHung();
  for (const path of hung) codeOf(diskUsage(path));
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const answer = diskUsage(healthy, AMPLE);
  // More than the pool starts with, so it knows that they are stuck. Hundreds are yet to start.
  while (countStuck() < 8);
  vi.advanceTimersByTime(AMPLE.timeout);
  vi.useRealTimers();
  expect((await answer).total).toBe(2 ** 20);
});

test('a healthy mount at the end of the queue is not called hung', async () => {
  const { home, hung, healthy } = await crowdOfHung();
  const polls = Promise.all(hung.map((path) => codeOf(diskUsage(path, SHORT))));
  const listing = listDiskUsage({ under: home, ...SHORT });
  expect((await diskUsage(healthy, SHORT)).total).toBe(2 ** 20);
  const outcomes = (await listing).slice(1).map(outcomeOf);
  expect(outcomes).toEqual([...hung.map(() => 'ETIMEDOUT'), 2 ** 20]);
  await polls;
});

test('automounts that hang hold up no other name in their directory', () => {
  const home = scratch();
  symlinkSync(tmpfs(`${home}/healthy`, { options: 'size=1m' }), `${home}/link`);
  async function main({ diskUsage }, home) {
    const ask = (name, options) =>
      diskUsage(`${home}/${name}`, options).then(
        ({ total }) => total,
        ({ code }) => code,
      );
    const polls = Array.from({ length: 200 }, (_, n) =>
      ask(`stalled-${n % 50}/${n}`, { timeout: 200 }),
    );
    const codes = new Set(await Promise.all(polls));
    const healthy = [undefined, process.pid].flatMap((pid) =>
      ['link', 'missing'].map((name) => ask(name, { pid, timeout: 60_000 })),
    );
    return [...codes, ...(await Promise.all(healthy))];
  }
  const shim = compile(new URL('stalled-automounts.c', import.meta.url), '-shared', '-fPIC');
  const env = { LD_PRELOAD: `${process.env.LD_PRELOAD ?? ''} ${shim}` };
  const answers = [2 ** 20, 'ENOENT'];
  expect(inChild(main, { args: [home], env })).toEqual(['ETIMEDOUT', ...answers, ...answers]);
});

test('a mount that a hung one covers is covered, not hung', async () => {
  const home = scratch();
  const covered = [tmpfs(`${home}/same`), tmpfs(`${home}/above/deep/mount`)];
  await silentFuse([`${home}/same`, `${home}/above`]);

  for (const pid of [undefined, process.pid]) {
    const entries = (await listDiskUsage({ under: home, pid, ...SHORT })).slice(1);
    expect(entries.map(outcomeOf)).toEqual(['EXDEV', 'EXDEV', 'ETIMEDOUT', 'ETIMEDOUT']);
    for (const { mount } of entries.slice(0, covered.length)) {
      expect(await codeOf(diskUsage(mount, { pid, ...AMPLE }))).toBe('EXDEV');
    }
  }
});

test('a local filesystem that hangs on its layer costs only its own entry', async (context) => {
  const home = scratch();
  needs(context, ...FUSE_NEEDS);
  const daemon = await bindfs(`${home}/source`, `${home}/fuse`);
  const layers = `lowerdir=${home}/fuse:${directory(`${home}/second`)}`;
  mount('-t', 'overlay', '-o', layers, 'overlay', directory(`${home}/mounts/a`));
  tmpfs(`${home}/mounts/b`, { options: 'size=1m' });
  await hang(daemon);
  const entries = await listDiskUsage({ under: `${home}/mounts`, ...SHORT });
  expect(entries.map(outcomeOf)).toEqual(['ETIMEDOUT', 2 ** 20]);
});

test("a stuck call keeps none of a dead container's other mounts", async (context) => {
  needs(context, tool('losetup'), tool('mkfs.ext4'));
  const home = scratch();
  const image = `${home}/image`;
  run('mkfs.ext4', '-q', image, '8M');
  await silentFuse([`${home}/hung`]);
  const { pid, run: inside, stop } = await container();
  await inside(`mount --no-mtab -o loop ${image} ${directory(`${home}/disk`)}`);
  const hung = (await listMounts({ pid, under: `${home}/hung` }))[0];

  const short = { pid, ...SHORT };
  const calls = [
    diskUsage(`${home}/hung`, short),
    diskUsage(`${home}/hung/below`, short),
    diskUsage(hung, short),
    fsinfo(`${home}/hung`, ['MOUNT_INFO', 'LIMITS'], short),
  ];
  expect(new Set(await Promise.all(calls.map(codeOf)))).toEqual(new Set(['ETIMEDOUT']));

  // A loop device frees itself with the last mount of it.
  expect(run('losetup', '--associated', image)).not.toBe('');
  await stop();
  await vi.waitUntil(() => run('losetup', '--associated', image) === '', AMPLE);
});
