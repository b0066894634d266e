import { closeSync, openSync, rmSync, symlinkSync } from 'node:fs';
import { mountSync, unmount, unmountSync } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { resident } from '../namespaces/residents.js';
import { fc } from '../support/property.js';
import { directory, mount, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';
import { failure, file, findmnt, mountsBelow } from './support.js';

beforeEach((context) => needs(context, mounting, tool('findmnt')));

const target = () => `${scratch()}/target`;

test('refuses a busy mount, unless it is lazy', async () => {
  const path = tmpfs(target());
  const fd = openSync(path);
  onTestFinished(() => closeSync(fd));
  await expect(unmount(path)).rejects.toMatchObject({ code: 'EBUSY', syscall: 'umount', path });
  await unmount(path, { lazy: true });
  expect(findmnt('SOURCE', path)).toBe(null);
});

test('follows a link unless told not to, and takes only the topmost mount', () => {
  const path = tmpfs(tmpfs(target(), { source: 'lower' }), { source: 'upper' });
  symlinkSync(path, `${path}-link`);
  expect(() => unmountSync(`${path}-link`, { followSymlinks: false })).toThrow(failure('EINVAL'));
  unmountSync(`${path}-link`);
  expect(findmnt('SOURCE', path)).toBe('lower');
});

describe.for([
  ['promise', unmount],
  ['Sync', async (...args) => unmountSync(...args)],
])('recursive, %s', ([, call]) => {
  const recursive = true;

  test('clears any heap of stacks and covers, and nothing beside it', async () => {
    const home = scratch();
    tmpfs(`${home}/topmost`);
    const paths = fc.constantFrom('', '/a', '/b', '/a/a', '/a/b', '/a/b/c');
    const cleared = async (heap, lazy) => {
      for (const path of [...heap, '']) {
        mountSync('heap', directory(`${home}/top${path}`), { type: 'tmpfs' });
      }
      await call(`${home}/top`, { recursive, lazy });
      expect(mountsBelow(home)).toEqual(['/', '/topmost']);
    };
    await fc.assert(fc.asyncProperty(fc.array(paths), fc.boolean(), cleared), { numRuns: 40 });
  });

  test('clears a deep stack, in which each mount has a child', async () => {
    const top = directory(target());
    for (let layer = 0; layer < 120; layer++) {
      for (const path of [top, `${top}/child`])
        mountSync('x', path, { type: 'tmpfs', create: true });
    }
    await call(top, { recursive });
    expect(mountsBelow(top)).toEqual([]);
  });

  test('leaves what has the same path under a cover further up', async () => {
    const home = scratch();
    tmpfs(`${home}/a/top/hidden`);
    tmpfs(`${tmpfs(`${tmpfs(`${home}/a`)}/top`)}/seen`);
    await call(`${home}/a/top`, { recursive });
    expect(mountsBelow(home).sort()).toEqual(['/', '/a', '/a/top/hidden']);
  });

  test('copes with mounts that go with their peers', async () => {
    const top = tmpfs(target());
    mount('--make-shared', tmpfs(`${top}/a`));
    mount('--bind', `${top}/a`, directory(`${top}/b`));
    tmpfs(`${tmpfs(`${top}/a/x`)}/y`);
    await call(top, { recursive });
    expect(mountsBelow(top)).toEqual([]);
  });

  test('names the mount that is busy, and follows no link of its cover', async () => {
    const home = scratch();
    const top = tmpfs(`${home}/top`);
    tmpfs(`${top}/a/way/x`);
    tmpfs(`${home}/outside/x`);
    symlinkSync(`${home}/outside`, `${tmpfs(`${top}/a`)}/way`);
    const fd = openSync(`${top}/a`);
    await expect(call(top, { recursive })).rejects.toMatchObject({
      code: 'EBUSY',
      path: `${top}/a`,
    });
    closeSync(fd);
    await call(top, { recursive });
    expect(mountsBelow(home)).toEqual(['/', '/outside/x']);
  });

  test('takes a link, a file whose source is deleted, and no plain directory', async () => {
    const home = scratch();
    mount('--bind', file(`${home}/source`), file(`${home}/file`));
    rmSync(`${home}/source`);
    symlinkSync('file', `${home}/link`);
    tmpfs(`${home}/plain/below`);
    for (const [path, followSymlinks] of [
      ['plain', true],
      ['link', false],
    ]) {
      await expect(call(`${home}/${path}`, { recursive, followSymlinks })).rejects.toThrow(
        failure('EINVAL', 'not a mount point'),
      );
    }
    await call(`${home}/link`, { recursive });
    expect(mountsBelow(home)).toEqual(['/', '/plain/below']);
  });
});

test('a recursive unmount refuses a mount of another namespace', async (context) => {
  needs(context, tool('busybox'));
  const path = tmpfs(target());
  const { pid } = await resident(['unshare', '-m']);
  await expect(unmount(`/proc/${pid}/root${path}`, { recursive: true })).rejects.toThrow(
    failure('EINVAL'),
  );
  expect(mountsBelow(path)).toEqual(['/']);
});

test('a recursive unmount copes with another that takes the same mounts', async () => {
  const top = tmpfs(target());
  const paths = Array.from({ length: 100 }, (_, index) => directory(`${top}/${index}`));
  for (const path of paths) mountSync('x', path, { type: 'tmpfs' });
  const rivals = paths.toReversed().map((path) => unmount(path, { lazy: true }));
  await Promise.all([unmount(top, { recursive: true }), Promise.allSettled(rivals)]);
  expect(mountsBelow(top)).toEqual([]);
});
