// No call changes or removes more than it was asked to, and each error blames the right thing.
import { closeSync, openSync, readFileSync, rmdirSync, statSync, symlinkSync } from 'node:fs';
import { bind, bindSync, mount, mountSync, setMountOptionsSync } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { inChild } from '../support/child.js';
import { compile } from '../support/compile.js';
import { directory, mount as runMount, scratch, tmpfs, umount } from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';
import { descriptor, LAUNCHERS, routes } from './routes.js';
import { failure, file, findmnt, mountinfo, writeError } from './support.js';

const CONTEXT_URL = new URL('../../dist/context.js', import.meta.url).href;
let home, place;

beforeEach((context) => {
  needs(context, mounting, tool('findmnt'));
  home = scratch();
  place = directory(`${home}/place`);
});

describe.for(routes())('%s', ([, route]) => {
  const both = (path) => findmnt('VFS-OPTIONS,FS-OPTIONS', path).replace(/,\S*/g, '');

  test("a remount keeps a mount's ro apart from its filesystem's", async () => {
    runMount('--bind', tmpfs(place), directory(`${home}/other`));
    setMountOptionsSync(place, 'ro');
    await route.mount(null, place, { options: 'remount,nodev' });
    expect([both(place), both(`${home}/other`)]).toEqual(['ro rw', 'rw rw']);
    await route.mount(null, place, { options: 'remount,rw=vfs' });
    expect([both(place), writeError(place), writeError(`${home}/other`)]).toEqual([
      'rw rw',
      null,
      null,
    ]);
    runMount('-o', 'remount,ro', '--options-mode=ignore', `${home}/other`);
    await route.mount(null, place, { options: 'remount,size=1m' });
    expect(both(place)).toBe('rw ro');
  });

  test('a move obeys its flags, and leaves them alone if it fails', async () => {
    const from = tmpfs(`${home}/from`);
    tmpfs(`${from}/below`);
    const before = mountinfo();
    await expect(route.mount(from, `${from}/below`, { options: 'move,ro' })).rejects.toThrow(
      failure('ELOOP'),
    );
    expect(mountinfo()).toBe(before);
    await route.mount(from, place, { options: 'move,ro,rnoexec' });
    expect([place, `${place}/below`].map((path) => findmnt('VFS-OPTIONS', path))).toEqual([
      'ro,noexec,relatime',
      'rw,noexec,relatime',
    ]);
  });

  test('a change of flags that fails has loosened nothing', async () => {
    const writing = openSync(`${tmpfs(`${tmpfs(place)}/below`)}/file`, 'w');
    onTestFinished(() => closeSync(writing));
    setMountOptionsSync(place, 'ro,nosuid,nodev');
    const before = mountinfo();
    for (const call of [
      () => route.mount('x', place, { options: 'remount,bind,rro,rnosuid' }),
      () => route.setMountOptions(place, 'suid,rro', { recursive: true }),
      () => route.setMountOptions(place, 'dev,rro'),
    ]) {
      await expect(call()).rejects.toThrow(failure('EBUSY'));
      expect(mountinfo()).toBe(before);
    }
  });

  test('X-mount.mkdir makes a file for the bind of one, and nothing for a missing source', async () => {
    const options = 'bind,X-mount.mkdir';
    await expect(route.mount(`${home}/none`, `${home}/a/b`, { options })).rejects.toThrow(
      failure('ENOENT', `'${home}/none'`),
    );
    expect(statSync(`${home}/a`, { throwIfNoEntry: false })).toBe(undefined);
    await route.mount(file(`${home}/file`, 'text'), `${home}/a/b`, { options });
    expect(statSync(`${home}/a/b`).size).toBe(4);
  });

  test('a place that has been unmounted or deleted is blamed', async () => {
    const parent = tmpfs(`${home}/parent`);
    const fds = [directory(`${parent}/inner`), place].map((path) => openSync(path));
    onTestFinished(() => fds.forEach((fd) => closeSync(fd)));
    umount('--lazy', parent);
    rmdirSync(place);
    for (const fd of fds) {
      const gone = descriptor(`/proc/${process.pid}/fd/${fd}`);
      await expect(route.mount('x', gone, { type: 'tmpfs' })).rejects.toThrow('the place has been');
      await expect(route.bind(home, gone)).rejects.toThrow('the place has been');
    }
  });
});

test.for(Object.entries(LAUNCHERS))(
  'of two binds on one place, an abort takes only its own, %s',
  ([, launcher]) => {
    for (const name of ['first', 'second']) tmpfs(`${home}/${name}`, { source: name });
    async function race(library, { bind, unmountSync }, home, place) {
      const faults = [];
      for (let round = 0; round < 600; round++) {
        const controller = new AbortController();
        const calls = [
          bind(`${home}/first`, place, { signal: controller.signal }),
          bind(`${home}/second`, place),
        ];
        for (const end = performance.now() + (round % 100) / 400; performance.now() < end;);
        controller.abort();
        const [first, second] = await Promise.allSettled(calls);
        const told = [first, second].flatMap(({ value }) => (value ? value.source : []));
        const stack = library.listMountsSync({ under: place }).map(({ source }) => source);
        const isAsTold = String(stack.toSorted()) === String(told) && second.value;
        if (!isAsTold) faults.push({ told, stack, error: second.reason?.message });
        while (library.isMountPointSync(place)) unmountSync(place, { lazy: true });
      }
      return faults;
    }
    // However long a mount that is being attached has to wait for a CPU.
    const env = {
      NODE_OPTIONS: `--import=${new URL('../support/hold-timers.js', import.meta.url)}`,
    };
    const options = { args: [home, place], env, launcher: launcher(), tools: CONTEXT_URL };
    expect(inChild(race, options)).toEqual([]);
  },
);

test("the caller's own root is refused however it is named, and stays as it is", () => {
  const jail = tmpfs(`${home}/jail`);
  runMount('--rbind', '/proc', directory(`${jail}/proc`));
  symlinkSync('/', `${jail}/link`);
  tmpfs(`${jail}/below`);
  function tryAll({ listMountsSync }, { unmountSync }, addon, jail) {
    listMountsSync();
    const outside = process.getBuiltinModule('fs').openSync(`${jail}/..`);
    process.dlopen({ exports: {} }, addon);
    const ways = ['/', '.', '/below/..', '/link', `/proc/self/fd/${outside}/jail`];
    const options = [{}, { force: true }, { recursive: true }];
    const calls = ways.flatMap((path) => options.map((each) => [path, each]));
    return [...calls, ['/link', { root: '/' }], ['/', { pid: process.pid }]].map((args) => {
      try {
        return unmountSync(...args);
      } catch (error) {
        return /^EBUSY: .*own root/.test(error.message) || error.message;
      }
    });
  }
  const addon = compile(new URL('../mounts/chroot.c', import.meta.url), '-shared', '-fPIC');
  const before = mountinfo();
  const options = { args: [addon, jail], env: { TEST_ROOT: jail }, tools: CONTEXT_URL };
  expect(inChild(tryAll, options)).toEqual(Array(17).fill(true));
  expect(mountinfo()).toBe(before);
});

// A descriptor of the mount would be copied by any fork of that moment, and keep it busy.
test('an unmount does not open its mount', (context) => {
  needs(context, tool('strace'));
  const unmountBoth = (library, { unmountSync }, home) => {
    unmountSync(`${home}/plain`);
    unmountSync('/confined', { root: home });
  };
  for (const name of ['plain', 'confined']) tmpfs(`${home}/${name}`);
  const launcher = ['strace', '-o', `${home}/log`, '-e', 'trace=open,openat,openat2,umount2'];
  inChild(unmountBoth, { args: [home], tools: CONTEXT_URL, launcher });
  expect(readFileSync(`${home}/log`, 'utf8').match(/^\w+(?=.*(plain|confined)")/gm)).toEqual([
    'umount2',
    'umount2',
  ]);
});

test('a descriptor that is closed is named, and no other stands in for it', async () => {
  const closed = openSync(place);
  const open = openSync(home);
  onTestFinished(() => closeSync(open));
  closeSync(closed);
  const before = mountinfo();
  for (const [call, name] of [
    [() => bindSync(closed, place), 'source'],
    [() => bindSync(closed, place, { pid: process.pid }), 'source'],
    [() => bindSync(open, closed), 'place'],
    [() => bindSync('a', open, { sourceRoot: closed }), 'options.sourceRoot'],
  ]) {
    expect(call).toThrow(failure('EBADF', `"${name}"`));
    expect(call).not.toThrow(place);
  }
  await expect(bind(closed, place)).rejects.toThrow(failure('EBADF', '"source"'));
  expect(mountinfo()).toBe(before);
});

test('a mount of several steps lets its caller close the descriptor at once', async () => {
  const fd = openSync(place);
  const mounting = mount('x', fd, { type: 'tmpfs', options: 'uid=root' });
  closeSync(fd);
  expect((await mounting).mountPoint).toBe(place);
});

test('setMountOptions blames its own argument', () => {
  for (const words of ['size=1m', 7]) {
    expect(() => setMountOptionsSync(place, words)).toThrow('"words"');
  }
});

test('more options than any mount takes are refused, with the limit', () => {
  const many = Array(200_000).fill('size=1m');
  for (const options of [many, many.join(), [many.join()]]) {
    expect(() => mountSync('x', place, { type: 'tmpfs', options })).toThrow(
      failure('ERR_OUT_OF_RANGE', '10000 options'),
    );
  }
});
