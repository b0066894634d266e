// A lack of descriptors or threads is an error, and never another answer.
import * as library from 'fsinfo';
import * as changing from 'fsinfo/context';
import * as syscalls from 'fsinfo/syscalls';
import { writeFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { SILENT_NEEDS, silentFuse } from '../support/fuse.js';
import { directory, loopMount, mount, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, mounting, needs, root, tool, unmet } from '../support/needs.js';
import { container } from '../watch/watching.js';
import { playground, withLimits } from './limits.js';

beforeEach((context) => needs(context, mounting, tool('prlimit')));

/** The names of all that can be called: functions, and the methods of a context. */
function publicFunctions() {
  const namesIn = (holder, prefix = '') =>
    Reflect.ownKeys(holder)
      .filter((key) => typeof Object.getOwnPropertyDescriptor(holder, key).value === 'function')
      .map((key) => prefix + String(key));
  const { FsContext } = changing;
  return [
    ...[library, syscalls, changing].flatMap((entry) => namesIn({ ...entry })),
    ...namesIn(FsContext, 'FsContext.'),
    ...namesIn(FsContext.prototype, 'FsContext.prototype.'),
  ].filter((name) => !/^(FsinfoError|FsContext(.prototype.constructor)?)$/.test(name));
}

function volume() {
  if (unmet(root, filesystem('ext4'), tool('mkfs.ext4'))) return tmpfs(`${scratch()}/volume`);
  return loopMount('ext4', ['mkfs.ext4', '-q', '-L', 'data'], { megabytes: 8 }).path;
}

test('every function gives its usual answer or says what it lacks, and works again', async () => {
  const path = volume();
  const bound = `${scratch()}/bound`;
  for (const file of [`${path}/file`, bound]) writeFileSync(file, '');
  mount('--bind', `${path}/file`, bound);
  const { pid } = await container();
  const { source, major } = library.fsinfoSync(path, 'MOUNT_INFO');
  const groups = {
    texts: [],
    devices: [path, major === 0 ? null : source],
    changes: [playground()],
  };
  // Only the queries differ much from one back end to the next, so the two extremes do for the rest.
  const isWhole = ['native', 'only-proc'].includes(process.env.TEST_BACKEND);

  const main = (_, { sweep, calls }, chosen) =>
    sweep(Object.entries(chosen).flatMap(([group, args]) => calls[group](...args)));
  const chosen = { ...(isWhole && groups), queries: [path, bound, pid] };
  const { faults, refused, swept } = withLimits(main, [chosen]);
  expect(faults).toEqual([]);
  expect(refused.EMFILE).toBeGreaterThan(swept.length);
  expect(refused.EAGAIN).toBeGreaterThan(10);
  if (isWhole) expect(new Set(swept), 'what calls.js has').toEqual(new Set(publicFunctions()));
}, 300_000);

test('support that was first probed in a shortage is not remembered as missing', () => {
  async function main(library, tools, free) {
    library.parseMountinfo(''); // The addon cannot be loaded without a descriptor.
    const release = tools.leaveFree(free);
    await tools.attempt(() => library.kernelSupport());
    await tools.attempt(() => library.listMountsSync());
    release();
    return [library.kernelSupport(), library.listMountsSync()[0]];
  }
  const [none, one, plenty] = [0, 1, 50].map((free) => withLimits(main, [free]));
  expect([none, one]).toEqual([plenty, plenty]);
});

test.for(['descriptors', 'threads'])('watchers and waits outlive a lack of %s', (lack) => {
  const home = scratch();
  const [coming, going] = [directory(`${home}/coming`), tmpfs(`${home}/going`)];
  async function main(library, tools, lack, coming, going) {
    const shell = await tools.startShell();
    const pids = [undefined, process.ppid];
    const watchers = pids.map((pid) => library.watchMounts({ pid, under: `${coming}/..` }));
    const waits = pids.flatMap((pid) => [
      library.waitForMount(coming, { pid }).then(({ mountPoint }) => mountPoint),
      library.waitForUnmount(going, { pid }).then(() => 'gone'),
    ]);
    await tools.settled();

    const release = lack === 'threads' ? await tools.denyThreads() : tools.leaveFree(0);
    await shell.run(`mount -n -t tmpfs tmpfs ${coming} && umount -nl ${going}`);
    const refreshes = watchers.map((watcher) => watcher.refresh());
    await tools.sleep(300);
    release();

    await Promise.all(refreshes);
    for (const each of [shell, ...watchers]) each.close();
    const tables = watchers.map(({ mounts }) =>
      mounts.slice(1).map(({ mountPoint }) => mountPoint),
    );
    return [...tables, ...(await Promise.all(waits))];
  }
  expect(withLimits(main, [lack, coming, going])).toEqual([
    ...[[coming], [coming]],
    ...[coming, 'gone', coming, 'gone'],
  ]);
});

test('a call behind a stuck one is answered or refused, though no thread can start', async (context) => {
  needs(context, ...SILENT_NEEDS);
  const hung = `${scratch()}/hung`;
  await silentFuse([hung]);
  async function main(library, tools, hung) {
    const healthy = () => tools.attempt(() => library.fsinfo('/', 'MOUNT_POINT_FULL'));
    const stick = () => library.diskUsage(hung, { timeout: 50 }).catch(() => {});
    const outcomes = [];
    tools.holdTimers();
    // The second time the pool has its watchdog, and so takes the call.
    for (let round = 0; round < 2; round++) {
      await stick();
      const release = await tools.denyThreads({ watchdogs: round });
      outcomes.push(await healthy());
      release();
      outcomes.push(await healthy());
    }
    return outcomes;
  }
  const [refusal, answer] = [{ code: 'EAGAIN' }, { value: '/' }];
  expect(withLimits(main, [hung])).toEqual([refusal, answer, refusal, answer]);
});
