// What the mount table knows never depends on the filesystem, whatever error that gives.
import * as library from 'fsinfo';
import * as changing from 'fsinfo/context';
import { closeSync, openSync } from 'node:fs';
import { inspect, isDeepStrictEqual } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { fsinfo } from '../cli/command.js';
import { behind, LAUNCHERS } from '../context/routes.js';
import { file, findmnt, mountsBelow } from '../context/support.js';
import { failingFuse, shuttingDown } from '../health/volumes.js';
import { IS_EXHAUSTIVE } from '../support/backends.js';
import { directory, mount, run, scratch, tmpfs } from '../support/mounts.js';
import { container } from '../watch/watching.js';
import { changes, devices, queries, texts } from './calls.js';
import { playground } from './limits.js';

// What a back end cannot change is tried only once. statx treats EACCES apart from the other errors.
const isWhole = process.env.TEST_BACKEND === 'native' || IS_EXHAUSTIVE;
const TYPES = isWhole ? ['xfs', 'ext4'] : ['xfs'];
const CODES = isWhole ? ['EIO', 'ESTALE', 'ENOTCONN', 'EACCES', 'EUCLEAN'] : ['EACCES'];
const BREAKAGES = [
  ...TYPES.map((type) => [`${type} shuts down`, (context) => shuttingDown(context, type)]),
  ...CODES.map((code) => [`FUSE fails with ${code}`, (context) => failingFuse(context, code)]),
];

const O_PATH = 0o10000000;
const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity };

/** ext4 lists its shutdown among its options, and after ESTALE the kernel forgets a file's name. */
const unmarked = (value) =>
  inspect(value?.mntPoint ?? value, WHOLE).replace(/,shutdown| \(deleted\)/g, '');

async function outcomeOf({ prepare, call, undo }) {
  prepare?.();
  try {
    return { value: unmarked(await call()) };
  } catch (error) {
    return { error };
  } finally {
    undo?.();
  }
}

test.for(BREAKAGES)('when %s, the table gives its usual answers', async ([, make], context) => {
  const { path, device, fail } = await make(context);
  const bound = file(`${scratch()}/bound`);
  mount('--bind', `${path}/file`, bound);
  const start = process.cwd();
  onTestFinished(() => process.chdir(start));
  const { pid } = await container();
  const home = playground();
  // These also leave the working directory on the broken filesystem.
  const calls = [...queries(path, bound, pid), ...devices(path, device)];
  if (isWhole) calls.push(...texts(), ...changes(home));
  const usual = [];
  for (const each of calls) usual.push(await outcomeOf(each));

  await fail();
  const faults = [];
  for (const [index, each] of calls.entries()) {
    const { value, error } = await outcomeOf(each);
    // One that has to ask the filesystem may give its error, or less than it did.
    const isRight = each.asksFilesystem
      ? !error || error instanceof library.FsinfoError
      : isDeepStrictEqual([value, error?.code], [usual[index].value, usual[index].error?.code]);
    if (!isRight) faults.push(`${each.name} ${each.detail}: ${error ?? value.slice(0, 200)}`);
  }
  expect(faults).toEqual([]);
  expect(fsinfo('mounts', '-nro', 'TARGET', '-M', `${path}/`).stdout).toBe(`${path}\n`);
});

test.for(BREAKAGES)('when %s, its mounts can be changed and removed', async ([, make], context) => {
  const { path, fail } = await make(context);
  const routes = isWhole ? Object.values(LAUNCHERS).slice(1).map(behind) : [];
  onTestFinished(() => routes.forEach((route) => route.stop()));
  const homes = [changing, ...routes].map((route) => {
    const home = scratch();
    for (const name of ['plain', 'lazy', 'slash', 'tree/below']) {
      if (name === 'tree/below') tmpfs(`${home}/tree`);
      mount('--bind', path, directory(`${home}/${name}`));
    }
    mount('--bind', `${path}/file`, file(`${home}/file`));
    return [route, home];
  });

  await fail();
  for (const [{ bind, moveMount, setMountOptions, unmount }, home] of homes) {
    const going = library.waitForUnmount(`${home}/plain`);
    for (const name of ['plain', 'file', 'slash/']) {
      await setMountOptions(`${home}/${name}`, 'ro,nodev');
      expect(findmnt('VFS-OPTIONS', `${home}/${name.replace('/', '')}`)).toMatch(/^ro,.*nodev/);
    }
    await setMountOptions(`${home}/tree`, 'noexec', { recursive: true });
    expect(findmnt('VFS-OPTIONS', `${home}/tree/below`)).toContain('noexec');
    await unmount(`${home}/tree`, { recursive: true });
    await moveMount(`${home}/lazy`, directory(`${home}/moved`));
    await bind(`${home}/moved`, `${home}/lazy`, { options: 'ro' });
    await unmount(`${home}/moved`);
    await unmount(`${home}/lazy`, { lazy: true });
    await unmount(`${home}/slash/`);
    await unmount(`${home}/file`, { followSymlinks: false });
    await unmount(`${home}/plain`, { recursive: true });
    await going;
    expect(mountsBelow(home)).toEqual(['/']);
  }
});

test.for(BREAKAGES)(
  'when %s, so they can by root, pid or descriptor',
  async ([, make], context) => {
    const { path, fail } = await make(context);
    const root = scratch();
    for (const name of ['rooted', 'opened']) mount('--bind', path, directory(`${root}/${name}`));
    const [{ pid }, fd] = [await container(), openSync(`${root}/opened`, O_PATH)];
    onTestFinished(() => closeSync(fd));

    await fail();
    for (const [place, options, task = process.pid] of [
      ['../rooted', { root }],
      [fd, { lazy: true }],
      ['rooted', { root, pid }, pid],
      [`${root}/opened`, { pid }, pid],
    ]) {
      const count = (word) =>
        run('findmnt', '--task', String(task), '-nro', 'TARGET,VFS-OPTIONS')
          .split('\n')
          .filter((line) => line.startsWith(`${root}/`) && line.includes(word)).length;
      const before = count('');
      await changing.setMountOptions(place, 'noexec', { root: options.root, pid: options.pid });
      expect(count('noexec')).toBe(1);
      await changing.unmount(place, options);
      expect([count('noexec'), count('')]).toEqual([0, before - 1]);
    }
  },
);
