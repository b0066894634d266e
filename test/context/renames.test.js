// Calls on a directory tree in which another program keeps exchanging directories and links.
import { closeSync, constants, openSync, readdirSync, symlinkSync } from 'node:fs';
import { mountSync, unmountSync } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { resident } from '../namespaces/residents.js';
import { exchanging } from '../support/exchange.js';
import { directory, run, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs, tool } from '../support/needs.js';
import { allRoutes, descriptor } from './routes.js';
import { file, mountinfo, mountsBelow } from './support.js';

const ROUNDS = process.env.TEST_GUEST ? 8 : 20;
const TMPFS = { type: 'tmpfs' };
let home, root, out;

beforeEach((context) => {
  needs(context, mounting, tool('findmnt'), tool('busybox'));
  home = scratch();
  [root, out] = [directory(`${home}/root`), directory(`${home}/out`)];
  tmpfs(`${out}/m`, { source: 'host' });
  directory(`${root}/d/m`);
  symlinkSync(out, `${root}/abs`);
});

const linesWith = (text) =>
  mountinfo()
    .split('\n')
    .filter((line) => line.includes(text));

const hostSide = () => [linesWith(` ${out}`), readdirSync(out, { recursive: true })];

/** A path that leads to a directory whatever is renamed, from any process. */
function pinned(path) {
  const fd = openSync(path);
  onTestFinished(() => closeSync(fd));
  return `/proc/${process.pid}/fd/${fd}`;
}

const exchangeInRoot = () => exchanging([`${root}/d`, `${root}/abs`]);

describe.for(allRoutes())('%s', ([, route]) => {
  test('a recursive unmount removes its tree, and nothing else', async () => {
    const before = hostSide();
    const top = directory(`${home}/top`);
    // It renames through another view of the tree, and so keeps none of its mounts busy.
    await exchangeInRoot();
    for (let round = 0; round < 2 * ROUNDS; round++) {
      mountSync(root, top, { options: 'bind' });
      mountInside(top);
      await route.unmount(top, { recursive: true, followSymlinks: round % 2 === 0 });
      expect([linesWith(` ${top}`), hostSide()]).toEqual([[], before]);
    }
  });

  test('a mount on a descriptor has its propagation, and is the result', async () => {
    const [before, place] = [hostSide(), pinned(`${root}/d/m`)];
    await exchangeInRoot();
    for (let round = 0; round < ROUNDS; round++) {
      // A value that is too long for fsconfig takes mount(2) on any kernel.
      const options = ['shared', ...(round % 2 ? [`mode=${'0'.repeat(300)}755`] : [])];
      const at = round % 4 < 2 ? descriptor(place) : place;
      const made = await route.mount('inside', at, { ...TMPFS, options });
      expect(made).toMatchObject({ source: 'inside', propagation: 'shared' });
      expect(linesWith(' inside ')).toEqual([expect.stringMatching(`^${made.id} .* shared:`)]);
      unmountSync(place, { lazy: true });
      expect(hostSide()).toEqual(before);
    }
  });

  test('a recursive change of flags reaches its tree, and nothing else', async () => {
    const [before, top] = [hostSide(), directory(`${home}/top`)];
    mountSync(root, top, { options: 'bind' });
    mountInside(top);
    await exchangeInRoot();
    for (let round = 0; round < ROUNDS; round++) {
      const word = round % 2 ? 'rw' : 'ro';
      await route.setMountOptions(top, word, { recursive: true });
      const words = linesWith(` ${top}`).map((line) => line.split(' ')[5].slice(0, 2));
      expect([words, hostSide()]).toEqual([[word, word], before]);
    }
  });

  test('with root, nothing outside is made, mounted, changed or unmounted', async () => {
    const [before, source] = [hostSide(), file(`${home}/source`)];
    await exchangeInRoot();
    const create = { root, create: true };
    // The path leads to one of two places inside the root, and the other has no mount.
    const tolerating = (call) =>
      call.catch((error) => expect(error.code).toMatch(/^E(INVAL|NOENT)$/));
    for (let round = 0; round < ROUNDS; round++) {
      await route.mount('inside', '/d/m', { ...TMPFS, ...create, options: 'shared' });
      await route.bind(source, `/d/new${round}/file`, { ...create, options: 'ro' });
      await tolerating(route.setMountOptions('/d/m', 'noexec', { root }));
      await tolerating(route.mount(null, '/d/m', { root, options: 'remount,nodev' }));
      await tolerating(route.unmount('/d/m', { root, recursive: round % 2 === 0 }));
      await tolerating(route.unmount('/d/../d/m', { root, lazy: true }));
      expect(hostSide()).toEqual(before);
    }
  });

  test('with sourceRoot, no directory of the host is bound', async () => {
    const place = directory(`${home}/place`);
    directory(`${root}${out}/m`);
    await exchangeInRoot();
    for (let round = 0; round < ROUNDS; round++) {
      const made = await route.bind('d/m', place, { sourceRoot: root });
      expect(['/root/d/m', '/root/abs/m', `/root${out}/m`]).toContain(made.root);
      unmountSync(place);
    }
  });

  test('a recursive unmount takes no mount that is renamed into its place', async () => {
    const [data, etc] = [pinned(directory(`${root}/data`)), directory(`${root}/etc`)];
    tmpfs(`${etc}/in`, { source: 'mask' });
    directory(`${data}/in`);
    // It can rename the mount point only once the mount has gone.
    await exchanging([`${root}/data`, etc]);
    for (let round = 0; round < ROUNDS; round++) {
      mountSync('hidden', `${data}/in`, TMPFS);
      const { mountPoint } = mountSync('inside', data, TMPFS);
      const options = { root, recursive: true, lazy: true };
      const error = await route
        .unmount(mountPoint.slice(root.length), options)
        .catch((failure) => failure);
      expect([' mask ', ' inside ', ' hidden '].map((source) => linesWith(source).length)).toEqual([
        1,
        0,
        error ? 1 : 0,
      ]);
      if (error) unmountSync(`${data}/in`, { lazy: true });
    }
  });

  test('nor one that only seems hidden, since the mount point itself is renamed', async () => {
    const [data, mask] = [`${root}/data/in`, `${root}/etc/in`].map((path) =>
      pinned(directory(path)),
    );
    await exchanging([`${root}/data`, `${root}/etc`], ['unshare', '-m']);
    mountSync('mask', mask, TMPFS);
    for (let round = 0; round < ROUNDS; round++) {
      if (linesWith(' inside ').length === 0) mountSync('inside', `${data}/..`, TMPFS);
      await route.unmount('/data', { root, recursive: true, lazy: true }).catch(({ message }) => {
        expect(message).toMatch(/not a mount point|renamed/);
      });
      expect(linesWith(' mask ')).toHaveLength(1);
    }
  });

  // Only from another namespace, where it is none, can a mount point be renamed.
  test('a recursive unmount does not succeed while its renamed mount stays', async () => {
    const { pid } = await resident(['unshare', '-m']);
    const before = hostSide();
    const place = pinned(`${root}/d`);
    await exchanging([`${root}/d`, `${root}/abs`], ['nsenter', `--mount=/proc/${pid}/ns/mnt`]);
    for (let round = 0; round < ROUNDS; round++) {
      mountSync('inside', place, TMPFS);
      const options = { root, recursive: true, followSymlinks: false, lazy: round % 2 === 0 };
      const error = await route.unmount('/d', options).catch((failure) => failure);
      expect(linesWith(' inside ')).toHaveLength(error ? 1 : 0);
      if (!error) continue;
      expect(error.message).toMatch(/not a mount point|renamed/);
      run('umount', '-nlc', place);
    }
    expect([mountsBelow(root), hostSide()]).toEqual([[], before]);
  });
});

/** Mounts on the directory `m` below `top`, whichever name its parent has at the moment. */
function mountInside(top) {
  for (;;) {
    let fd;
    try {
      fd = openSync(`${top}/d`, constants.O_DIRECTORY | constants.O_NOFOLLOW);
    } catch {
      continue; // It is the link just now.
    }
    mountSync('inside', `/proc/self/fd/${fd}/m`, TMPFS);
    return closeSync(fd);
  }
}
