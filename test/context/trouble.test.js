// Calls that are given up, or overtaken by a chdir.
import { once } from 'node:events';
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { diskUsage } from 'fsinfo';
import { bind, FsContext, mount, moveMount, setMountOptions, unmount } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { bindfs, FUSE_NEEDS, hang } from '../support/fuse.js';
import { directory, run, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, mounting, needs, root, tool } from '../support/needs.js';
import { countStuck, settled } from '../support/threads.js';
import { eventually, failure, file, image, loopsOf, mountinfo, tryUnmount } from './support.js';
import { findmnt, mountsBelow, openContexts, opened } from './support.js';

const DISK_NEEDS = [root, filesystem('ext4'), tool('mkfs.ext4')];
let home;

beforeEach((context) => {
  needs(context, mounting, tool('findmnt'));
  home = scratch();
});

describe('a context is disposed', () => {
  const aborting = (context) => {
    const controller = new AbortController();
    const disposing = context.dispose({ signal: controller.signal });
    controller.abort();
    return disposing;
  };

  test.for([
    [
      'with a signal that is aborted',
      (context) => context.dispose({ signal: AbortSignal.abort() }),
    ],
    ['with a signal that aborts while it is queued', aborting],
    ['with a timeout of 0', (context) => context.dispose({ timeout: 0 })],
    ['with options that are wrong', (context) => context.dispose({ timeout: 'soon' })],
    [
      'by a step that is aborted',
      (context) => context.mount(home, { signal: AbortSignal.abort() }),
    ],
  ])('%s, and its device is free', async ([, dispose], testContext) => {
    needs(testContext, ...DISK_NEEDS);
    const device = run('losetup', '--find', '--show', image(`${home}/image`)).trim();
    onTestFinished(() => run('losetup', '--detach', device));
    const isInUse = () => existsSync(`/sys/fs/ext4/${basename(device)}`);
    const context = opened('ext4');
    context.setSync('source', device);
    context.createSync();
    expect(isInUse()).toBe(true);
    await Promise.allSettled([dispose(context)]);
    expect(context.phase).toBe('disposed');
    await eventually(() => [isInUse(), openContexts()]).toEqual([false, 0]);
  });
});

describe('a relative path means what it meant at the call', () => {
  /** Makes a call in `home`, and leaves for a directory with the same names before it can run. */
  function beforeLeaving(call) {
    process.chdir(home);
    const calling = call();
    process.chdir(`${home}/decoy`);
    return calling;
  }

  beforeEach(() => {
    const start = process.cwd();
    onTestFinished(() => process.chdir(start));
    for (const name of ['a', 'b', 'c', 'decoy/a', 'decoy/b', 'decoy/c'])
      directory(`${home}/${name}`);
  });

  test('for a place', async () => {
    for (let round = 0; round < 10; round++) {
      await beforeLeaving(() => mount('x', 'a', { type: 'tmpfs', options: 'X-mount.mkdir' }));
      await beforeLeaving(() => bind('a', 'b'));
      await beforeLeaving(() => moveMount('b', 'c'));
      await beforeLeaving(() => setMountOptions('c', 'ro'));
      await beforeLeaving(() => mount(null, 'a', { options: 'remount,nodev' }));
      await (await beforeLeaving(() => FsContext.pick('a'))).dispose();
      const context = opened('tmpfs');
      context.createSync();
      await beforeLeaving(() => context.mount('b'));
      expect(mountsBelow(home).sort()).toEqual(['/', '/a', '/b', '/c']);
      await beforeLeaving(() =>
        Promise.all([unmount('a', { recursive: true }), unmount('b'), unmount('c')]),
      );
    }
    expect(mountsBelow(home)).toEqual(['/']);
  });

  test('for a source, and among the options', async (testContext) => {
    needs(testContext, ...DISK_NEEDS, filesystem('overlay'));
    image(`${home}/image`);
    const { source } = await beforeLeaving(() => mount('image', 'a'));
    await beforeLeaving(() => mount('x', 'c', { type: 'overlay', options: 'lowerdir=a:b' }));
    expect(readdirSync(`${home}/c`)).toEqual(['lost+found']);

    run('ln', '-s', source, `${home}/disk`);
    const context = opened('ext4');
    beforeLeaving(() => context.setSync('source', 'disk'));
    await context.create();
    context.mountSync(`${home}/b`);
    expect(readdirSync(`${home}/b`)).toEqual(['lost+found']);
  });
});

test('a call that races its abort has either mounted and succeeded, or neither', async () => {
  const source = tmpfs(`${home}/source`);
  const made = [];
  for (let round = 0; round < 150; round++) {
    const controller = new AbortController();
    const [place, { signal }] = [directory(`${home}/${round}`), controller];
    const calling =
      round % 2 ? bind(source, place, { signal }) : mount('x', place, { type: 'tmpfs', signal });
    for (const end = performance.now() + round / 100; performance.now() < end;);
    controller.abort();
    await calling.then(
      () => made.push(`/${round}`),
      (error) => expect(error.name).toBe('AbortError'),
    );
  }
  await eventually(() => mountsBelow(home)).toEqual(['/', '/source', ...made]);
});

describe('on a hung mount', () => {
  let hung, daemon;

  beforeEach(async (context) => {
    needs(context, ...FUSE_NEEDS, ...DISK_NEEDS, filesystem('overlay'));
    hung = `${home}/hung`;
    directory(`${home}/behind/directory`);
    image(`${home}/behind/image`);
    daemon = await bindfs(`${home}/behind`, hung);
  });

  test('calls that time out leave nothing, even once it answers again', async () => {
    await hang(daemon);
    const [place, before] = [directory(`${home}/place`), mountinfo()];
    const descriptors = () => readdirSync('/proc/self/fd').length;
    const [open, wait] = [descriptors(), { timeout: 200 }];
    const calls = [
      bind(`${hung}/directory`, place, wait),
      bind(place, `${hung}/directory`, wait),
      mount('x', `${hung}/directory`, { type: 'tmpfs', ...wait }),
      mount(`${hung}/image`, place, wait),
      mount(image(`${home}/image`), `${hung}/directory`, { type: 'ext4', ...wait }),
    ];
    await Promise.all(calls.map((call) => expect(call).rejects.toThrow(failure('ETIMEDOUT'))));
    daemon.kill('SIGCONT');
    file(`${hung}/directory/answers`);
    await eventually(() => [descriptors() <= open, loopsOf(`${home}/image`)]).toEqual([true, []]);
    expect(mountinfo()).toBe(before);
  });

  test('one that is given up keeps its loop device while it may yet open that', async () => {
    const disk = image(`${home}/image`);
    await hang(daemon);
    const controller = new AbortController();
    const [options, { signal }] = [`journal_path=${hung}/journal`, controller];
    const mounting = mount(disk, directory(`${home}/place`), { type: 'ext4', options, signal });
    await eventually(openContexts).toBe(1);
    controller.abort();
    await expect(mounting).rejects.toMatchObject({ name: 'AbortError' });
    await settled();
    expect(loopsOf(disk)).toHaveLength(1);
    daemon.kill('SIGCONT');
    await eventually(() => loopsOf(disk)).toEqual([]);
  });

  describe('a mount(2) that ends after its call was given up', () => {
    /** Resolves once the call has been rejected, with the mount still under way. */
    async function giveUp(place, more) {
      await hang(daemon);
      // A value that is too long for fsconfig takes mount(2).
      const options = `lowerdir=${hung}/directory:${directory(`${home}/${'a'.repeat(250)}`)}`;
      const controller = new AbortController();
      const mounting = mount('late', place, {
        type: 'overlay',
        options,
        signal: controller.signal,
        ...more,
      });
      await eventually(countStuck).toBe(1);
      controller.abort();
      await expect(mounting).rejects.toMatchObject({ name: 'AbortError' });
    }

    test.for([{}, { root: '/' }])('is taken back (%o)', async (more) => {
      const before = mountinfo();
      await giveUp(directory(`${home}/place`), more);
      daemon.kill('SIGCONT');
      await eventually(countStuck).toBe(0);
      await settled();
      await eventually(mountinfo).toBe(before);
    });

    test('stays, with a warning, if it cannot be told from another', async () => {
      const place = directory(`${home}/place`);
      await giveUp(place);
      tmpfs(place, { source: 'rival' });
      const warning = once(process, 'warning');
      daemon.kill('SIGCONT');
      expect(await warning).toEqual([failure('EBUSY', 'its mount stays')]);
      expect(findmnt('SOURCE', place)).toBe('rival\nlate');
    });
  });

  test('an unmount that is given up during its look-up never happens', async () => {
    tmpfs(`${hung}/directory`);
    symlinkSync(`${hung}/directory`, `${home}/behind/link`);
    await hang(daemon);
    const controller = new AbortController();
    const unmounting = unmount(`${hung}/link`, { signal: controller.signal });
    await eventually(countStuck).toBe(1);
    controller.abort();
    await expect(unmounting).rejects.toMatchObject({ name: 'AbortError' });
    daemon.kill('SIGCONT');
    await eventually(countStuck).toBe(0);
    await settled();
    expect(mountsBelow(hung)).toEqual(['/', '/directory']);
  });

  test('a call that is stuck there keeps no other mount busy', async () => {
    const [source, parent] = [tmpfs(`${home}/source`), tmpfs(`${home}/parent`)];
    const [place, wait] = [directory(`${parent}/place`), { timeout: 300 }];
    await hang(daemon);
    const calls = [
      mount('x', place, { type: 'overlay', options: `lowerdir=${hung}/a:${hung}/b`, ...wait }),
      bind(source, place, { idmap: { namespace: `${hung}/c` }, ...wait }),
      bind(source, `${hung}/d`, wait),
      bind(`${hung}/e`, place, wait),
      moveMount(source, `${hung}/f`, wait),
    ];
    await Promise.all(calls.map((call) => expect(call).rejects.toThrow(failure('ETIMEDOUT'))));
    for (const path of [source, parent]) await eventually(() => tryUnmount(path)).toBe(0);
  });

  test('an unmount of the tree does not wait behind the queries that are stuck there', async () => {
    tmpfs(`${hung}/directory`);
    await hang(daemon);
    const stuck = Array.from({ length: 40 }, (_, index) =>
      diskUsage(index % 2 ? hung : `${hung}/${index}`, { timeout: 300 }),
    );
    await Promise.allSettled(stuck);
    await unmount(hung, { recursive: true, lazy: true, timeout: 20_000 });
    expect(mountsBelow(home)).toEqual(['/']);
  });
});
