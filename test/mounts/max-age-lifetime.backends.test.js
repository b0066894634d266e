// Whose a kept table is, and when it goes.
import { fsinfoSync, kernelSupport, listMountsSync } from 'fsinfo';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { beforeEach, expect, test, vi } from 'vitest';
import { background, inChild } from '../support/child.js';
import { compile } from '../support/compile.js';
import { crowd } from '../support/crowd.js';
import { directory, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, root, that, tool } from '../support/needs.js';
import { container } from '../watch/watching.js';

const KEEP = { maxAge: Infinity };

beforeEach((context) => needs(context, mounting));

const addon = (url) => compile(new URL(url, import.meta.url), '-shared', '-fPIC');

/** How often `main` opens mountinfo after it has asked for the file MARK. */
function opensAfterMark(main, ...args) {
  const trace = `${scratch()}/trace`;
  inChild(main, { args, launcher: ['strace', '-f', '-o', trace, '-e', 'openat,access,faccessat'] });
  const [, after] = readFileSync(trace, 'utf8').split('MARK');
  return after.match(/mountinfo/g)?.length ?? 0;
}

test('a table that stands still is read once, for every kind of call', (context) => {
  needs(context, tool('strace'));
  const home = scratch();
  crowd(home, 200);
  async function main(library, home, maxAge) {
    const scopes = [{ maxAge }, { maxAge, pid: process.ppid }];
    const { id } = scopes.map((options) => library.listMountsSync(options).at(-1))[0];
    process.getBuiltinModule('fs').existsSync('/MARK');
    for (const options of scopes) {
      for (const target of [home, `${home}/volume-7`, { id }]) {
        library.fsinfoSync(target, 'MOUNT_INFO', options);
        await library.fsinfo(target, ['MOUNT_POINT', 'MOUNT_CHILDREN', 'MOUNT_ALL'], options);
        await library.fsinfo(target, ['LIMITS', 'SOURCE', 'MOUNT_TOPOLOGY'], options);
      }
      await library.whereMounted(home, options);
      await library.listMounts(options);
    }
  }
  expect(opensAfterMark(main, home, 600_000)).toBe(0);
  expect(opensAfterMark(main, home, 0)).toBeGreaterThan(4);
});

test('without maxAge, what statmount can answer reads no table', (context) => {
  const { statmount, statx } = kernelSupport();
  needs(context, tool('strace'), that(statmount, 'statmount'), that(statx, 'statx'));
  const path = tmpfs(`${scratch()}/mount`);
  const names = ['MOUNT_PATH', 'MOUNT_POINT', 'MOUNT_POINT_FULL', 'MOUNT_TOPOLOGY', 'IDS'];
  names.push('MOUNT_CHILDREN', 'PARAM_SPECIFICATION');
  const hasModule = /\t(selinux|smack)fs$/m.test(readFileSync('/proc/filesystems', 'utf8'));
  if (kernelSupport().statmountOptions && !hasModule) {
    names.push('CONFIGURATION', 'PARAMETERS', 'LIMITS', 'FEATURES');
  }
  function main(library, path, names) {
    process.getBuiltinModule('fs').existsSync('/MARK');
    library.fsinfoSync(path, names);
    library.getValueSync(path, ':mnt:fsType');
  }
  expect(opensAfterMark(main, path, names)).toBe(0);
  const whole = fsinfoSync(path, [...names, 'MOUNT_INFO']);
  for (const name of names) expect(fsinfoSync(path, name), name).toEqual(whole[name]);
});

test.for(['chroot', 'unshare'])("the caller's own %s is followed", (change) => {
  const home = scratch();
  const inner = tmpfs(`${home}/root/inner`, { source: 'inner' });
  mount('--rbind', '/proc', directory(`${home}/root/proc`));
  const [url, path] = change === 'chroot' ? ['chroot.c', '/inner'] : ['../addon/unshare.c', inner];
  async function main(library, addon, path) {
    const ask = async (options) => [
      library.fsinfoSync(path, 'MOUNT_INFO', options),
      library.listMountsSync(options),
      await library.listMounts(options),
    ];
    const keep = { maxAge: 600_000 };
    const before = await library.listMounts(keep);
    process.dlopen({ exports: {} }, addon);
    return [before, await ask(keep), await ask()];
  }
  const env = { TEST_ROOT: `${home}/root`, TEST_OWN_MOUNT: inner };
  const [before, kept, fresh] = inChild(main, { args: [addon(url), path], env });
  expect(kept).toEqual(fresh);
  expect(kept[0]).toMatchObject({
    mountPoint: path,
    source: change === 'chroot' ? 'inner' : 'own',
  });
  expect(kept[1]).not.toEqual(before);
});

test('a process that enters another namespace is followed', async () => {
  const path = directory(`${scratch()}/mount`);
  const { pid, run, send } = await container();
  const first = listMountsSync({ pid, ...KEEP })[0].id;
  send('exec unshare -m sh\n');
  await expect.poll(() => listMountsSync({ pid, ...KEEP })[0].id).not.toBe(first);
  await run(`mount --no-mtab -t tmpfs new ${path}`);
  expect(listMountsSync({ pid, ...KEEP })).toEqual(listMountsSync({ pid }));
});

test("a dead container's mounts are not kept", async (context) => {
  needs(context, root, tool('losetup'), tool('mkfs.ext4'));
  const home = scratch();
  run('mkfs.ext4', '-q', `${home}/image`, '8M');
  const { pid, run: inside, stop } = await container();
  await inside(`mount --no-mtab -o loop ${home}/image ${directory(`${home}/disk`)}`);
  expect(listMountsSync({ pid, ...KEEP }).at(-1).fsType).toBe('ext4');
  await stop();
  await expect.poll(() => run('losetup', '--associated', `${home}/image`)).toBe('');
  expect(() => listMountsSync({ pid, ...KEEP })).toThrow(/ESRCH/);
});

test.for(['chroot', 'pivot_root'])(
  'a root that its process has left by %s is let go',
  async (way) => {
    const jail = tmpfs(`${scratch()}/jail`);
    tmpfs(`${jail}/inner`);
    const program = compile(new URL('leave-root.c', import.meta.url));
    const child = background(program, jail, way);
    await once(child.stdout, 'data');
    const { pid } = child;
    expect(listMountsSync({ pid, ...KEEP })).toHaveLength(2);
    child.kill('SIGUSR1');
    // It ends when it has unmounted the old root.
    expect(await once(child, 'exit')).toEqual([0, null]);
  },
);

test("with no age at which they go, a dead container's objects are still let go", async () => {
  const { pid, stop } = await container();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const mount = new WeakRef(listMountsSync({ pid, ...KEEP })[0]);
  vi.advanceTimersByTime(60_000);
  vi.useRealTimers();
  await stop();
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  expect(mount.deref()).toBeUndefined();
});

test('what is kept goes when it is too old, and keeps no process alive', () => {
  async function main(library) {
    const { readdirSync } = process.getBuiltinModule('fs');
    const held = () => ['fd', 'task'].map((name) => readdirSync(`/proc/self/${name}`).length);
    library.listMountsSync();
    const before = held();
    const mount = new WeakRef(library.listMountsSync({ maxAge: 1000 })[0]);
    const during = held();
    while (String(held()) !== String(before) || mount.deref()) {
      await new Promise((resolve) => setTimeout(resolve, 50));
      globalThis.gc();
    }
    library.listMountsSync({ maxAge: Infinity });
    return during.map((count, at) => count - before[at]);
  }
  expect(inChild(main, { env: { NODE_OPTIONS: '--expose-gc' } })).toEqual([1, 1]);
});
