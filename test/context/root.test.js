// The options root, sourceRoot, create and pid, and an unmount by a descriptor.
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, statSync, symlinkSync } from 'node:fs';
import { bind, bindSync, mount, mountSync, moveMountSync } from 'fsinfo/context';
import { setMountOptionsSync, unmount, unmountSync } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { AS_NOBODY, chroot, furnish, JAIL_NEEDS, resident } from '../namespaces/residents.js';
import { SILENT_NEEDS, silentFuse } from '../support/fuse.js';
import { directory, loopMount, mount as runMount, run, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, linux, needs, root as superuser, that, tool } from '../support/needs.js';
import { countStuck, holdTimers } from '../support/threads.js';
import { allRoutes, behind, descriptor } from './routes.js';
import {
  eventually,
  failure,
  file,
  findmnt,
  mountinfo,
  mountsBelow,
  tryUnmount,
} from './support.js';

const TMPFS = { type: 'tmpfs' };
let home, root, out, source;

beforeEach((context) => {
  needs(context, ...JAIL_NEEDS);
  home = scratch();
  [root, out] = [directory(`${home}/root`), tmpfs(`${home}/out`, { source: 'host' })];
  source = tmpfs(`${home}/source`, { source: 'volume' });
  symlinkSync(out, `${root}/absolute`);
  symlinkSync('../out', `${root}/relative`);
});

const tableOf = (pid) => run('findmnt', '-N', String(pid), '-nro', 'TARGET,SOURCE,VFS-OPTIONS');

function opened(path) {
  const fd = openSync(path);
  onTestFinished(() => closeSync(fd));
  return fd;
}

describe.for(allRoutes())('%s', ([, route]) => {
  test('no link, dot or magic link leads any call out of the root', async () => {
    runMount('--rbind', '/proc', directory(`${root}/proc`));
    tmpfs(`${root}/movable`);
    const before = mountinfo();
    const magic = `/proc/${process.pid}/root${out}`;
    for (const path of ['/absolute', 'relative', '/../out', 'absolute/.', 'absolute/', magic]) {
      for (const call of [
        () => route.bind(source, path, { root }),
        () => route.bind(path, source, { sourceRoot: root }),
        () => route.mount('x', path, { ...TMPFS, root }),
        () => route.mount(null, path, { root, options: 'remount,ro' }),
        () => route.mount(null, path, { root, options: 'shared' }),
        () => route.mount(path, '/movable', { root, options: 'move' }),
        () => route.moveMount('/movable', path, { root }),
        () => route.moveMount(path, '/movable', { root }),
        () => route.setMountOptions(path, 'ro', { root }),
        () => route.unmount(path, { root }),
        () => route.unmount(path, { root, lazy: true }),
        () => route.unmount(path, { root, recursive: true }),
      ]) {
        await expect(call()).rejects.toThrow(failure(path === magic ? 'ELOOP' : 'ENOENT', path));
      }
    }
    expect(mountinfo()).toBe(before);
  });

  test('each call follows links inside the root, and reports the mount point as we see it', async () => {
    symlinkSync('/run', `${directory(`${root}/var`)}/run`);
    directory(`${root}/run/a`);
    symlinkSync('../../../run/b', `${root}/var/last`);
    const at = `${directory(`${root}/run/b`)}`;
    expect((await route.mount('x', '/var/run/a', { ...TMPFS, root })).mountPoint).toBe(
      `${root}/run/a`,
    );
    expect((await route.moveMount('var/run/a', 'var/last', { root })).mountPoint).toBe(at);
    await route.setMountOptions('/var/last', 'noexec', { root });
    const remounted = await route.mount(null, '/var/last', { root, options: 'remount,size=1m' });
    expect(remounted.superOptions).toContain('size=1024k');
    await route.mount(source, '/var/last', { root, options: 'bind' });
    expect(findmnt('SOURCE,VFS-OPTIONS', at)).toBe('x rw,noexec,relatime\nvolume rw,relatime');
    await expect(route.unmount('/var/last', { root, followSymlinks: false })).rejects.toThrow(
      failure('EINVAL'),
    );
    await route.unmount('/var/last', { root });
    await route.unmount('/var/last/.', { root });
    expect(mountsBelow(root)).toEqual([]);
  });

  test('the root itself can be mounted on and torn down', async () => {
    await route.mount('x', '/', { ...TMPFS, root });
    await route.mount('y', '/inner', { ...TMPFS, root, create: true });
    expect(mountsBelow(root)).toEqual(['/', '/inner']);
    await route.unmount('/..', { root, recursive: true });
    expect(mountsBelow(home)).toEqual(['/', '/out', '/source']);
  });

  test('a path that ends at the root takes nothing that the root covers', async () => {
    const disk = tmpfs(`${home}/disk`, { source: 'host' });
    tmpfs(`${disk}/kept`);
    symlinkSync('/', `${tmpfs(disk)}/data`);
    await route.unmount('/data', { root: disk, recursive: true });
    expect([mountsBelow(disk), findmnt('SOURCE', disk)]).toEqual([['/', '/kept'], 'host']);
  });

  test('a recursive unmount takes stacks and covered mounts, as without a root', async () => {
    for (const lazy of [false, true]) {
      for (const path of ['data/a/b', 'data/a', 'data/c', 'data', 'data/d', 'data'])
        tmpfs(`${root}/${path}`);
      await route.unmount('/data', { root, recursive: true, lazy });
      expect(mountsBelow(root)).toEqual([]);
    }
  });

  test('create makes what is missing, inside the root', async () => {
    const options = { root, create: true };
    await route.bind(source, '/absolute/a/b', options);
    await route.bind(file(`${source}/file`, 'text'), '/relative', options);
    await route.bind('/dev/null', '/dev/null', options);
    await route.mount('x', '/absolute/c', { ...TMPFS, root, options: 'X-mount.mkdir' });
    expect(mountsBelow(root)).toEqual([`${out}/a/b`, '/out', '/dev/null', `${out}/c`]);
    expect([readFileSync(`${root}/out`, 'utf8'), readdirSync(out)]).toEqual(['text', []]);
    await expect(route.bind(`${source}/file`, '/new/', options)).rejects.toThrow(
      failure('ENOTDIR'),
    );
    await expect(route.bind(source, '/a', { ...options, root: `${home}/none` })).rejects.toThrow(
      failure('ENOENT', 'the root'),
    );
    expect(existsSync(`${home}/none`)).toBe(false);
  });

  test('without a root, only create makes the target of a dangling link', async () => {
    symlinkSync(`${home}/target`, `${home}/link`);
    symlinkSync('root', `${home}/good`);
    const mkdir = { ...TMPFS, options: 'X-mount.mkdir' };
    await expect(route.mount('x', `${home}/link/a`, mkdir)).rejects.toThrow(failure('ENOENT'));
    expect((await route.mount('x', `${home}/good/a/b`, mkdir)).mountPoint).toBe(`${root}/a/b`);
    expect((await route.bind(source, `${home}/link`, { create: true })).mountPoint).toBe(
      `${home}/target`,
    );
  });

  test('with pid, every call acts in that namespace alone', async () => {
    furnish(root);
    tmpfs(`${tmpfs(`${root}/data`, { source: 'data' })}/below`, { source: 'below' });
    directory(`${root}/moved`);
    const { pid } = await resident(['unshare', '-m'], chroot(root, 'cd /bin'));
    const before = mountinfo();
    await route.setMountOptions('/data', 'noexec', { pid, recursive: true });
    expect((await route.moveMount('../data', '/moved', { pid })).mountPoint).toBe('/moved');
    await route.mount(null, '/moved/below', { pid, options: 'remount,bind,ro' });
    await route.mount(null, '/moved', { pid, options: 'remount,nodev' });
    expect(tableOf(pid)).toBe(
      '/moved data rw,nodev,noexec,relatime\n/moved/below below ro,noexec,relatime\n',
    );
    await expect(route.unmount('/moved', { pid })).rejects.toThrow(failure('EBUSY', "'/moved'"));
    await expect(route.unmount('/absolute', { pid })).rejects.toThrow(failure('ENOENT'));
    await route.unmount('/moved', { pid, recursive: true });
    expect(readFileSync(`/proc/${pid}/mountinfo`, 'utf8')).toBe('');

    // A value that is too long for fsconfig takes mount(2).
    for (const options of ['mode=755', `mode=${'0'.repeat(300)}755`]) {
      const mounting = route.mount('shm', '/dev/shm', { ...TMPFS, pid, create: true, options });
      if (route.detaches)
        expect(await mounting).toMatchObject({ mountPoint: '/dev/shm', source: 'shm' });
      else await expect(mounting).rejects.toThrow('the mount API');
    }
    expect(mountinfo()).toBe(before);
  });

  test('a descriptor unmounts that very mount, wherever it is by now', async () => {
    const [first, moved] = [tmpfs(`${home}/a/first`), directory(`${home}/moved`)];
    const mount = descriptor(first);
    tmpfs(`${first}/below`);
    await expect(route.unmount(mount)).rejects.toThrow(failure('EBUSY', 'lies below'));
    await expect(
      route.unmount(descriptor(directory(`${first}/plain`)), { lazy: true }),
    ).rejects.toThrow(failure('EINVAL', 'not a mount point'));
    await route.unmount(mount, { recursive: true });
    expect(mountsBelow(`${home}/a`)).toEqual([]);

    const held = descriptor(`/proc/${process.pid}/fd/${opened(tmpfs(first))}`);
    renameSync(`${home}/a`, `${home}/b`);
    runMount('--move', `${home}/b/first`, moved);
    tmpfs(first, { source: 'decoy' });
    tmpfs(moved, { source: 'upper' });
    for (const options of [{ lazy: true }, { lazy: true, recursive: true }]) {
      await expect(route.unmount(held, options)).rejects.toThrow(failure('EBUSY', 'stacked'));
    }
    tryUnmount(moved);
    await route.unmount(held, { lazy: true });
    expect([findmnt('SOURCE', moved), findmnt('SOURCE', first)]).toEqual([null, 'decoy']);
    await expect(route.unmount(held, { lazy: true })).rejects.toThrow(failure('EINVAL'));
  });
});

test('an unmount by a descriptor is refused while anything else uses the mount', async () => {
  const fd = opened(source);
  const user = openSync(file(`${source}/file`));
  await expect(unmount(fd)).rejects.toThrow(failure('EBUSY', `uses '${source}/file'`));
  closeSync(user);
  await unmount(fd);
  expect(findmnt('ID', source)).toBe(null);
});

test('create gives its modes whatever the umask, and X-mount.mkdir obeys that', async () => {
  const modeOf = (path) => (statSync(root + path).mode & 0o777).toString(8);
  const mask = process.umask(0o077);
  onTestFinished(() => process.umask(mask));
  await bind(file(`${source}/file`), '/a/file', { root, create: true });
  mountSync('x', '/b/c', { ...TMPFS, root, options: 'X-mount.mkdir' });
  unmountSync('/a/file', { root });
  expect(['/a', '/a/file', '/b'].map(modeOf)).toEqual(['755', '644', '700']);
});

test('a root may be a descriptor, which can be closed at once', async () => {
  const [fd, from] = [openSync(root), openSync(source)];
  directory(`${source}/logs`);
  const calls = [
    mount('x', '/a', { ...TMPFS, root: fd, create: true, options: 'uid=root' }),
    bind('/logs', '/b', { root: fd, sourceRoot: from, create: true }),
  ];
  closeSync(fd);
  closeSync(from);
  expect(await Promise.all(calls)).toMatchObject([
    { mountPoint: `${root}/a` },
    { mountPoint: `${root}/b`, root: '/logs' },
  ]);
});

test('from a hook before the pivot, root is a path as the process sees it', async () => {
  const { pid } = await resident(
    ['unshare', '-m'],
    `mount -nt tmpfs rootfs ${root}; ln -s ${out} ${root}/dev`,
  );
  const made = await mount('shm', '/dev/shm', { ...TMPFS, pid, root, create: true });
  expect(made.mountPoint).toBe(`${root}${out}/shm`);
  expect(tableOf(pid)).toContain(`${made.mountPoint} shm `);
  expect([mountsBelow(root), readdirSync(out)]).toEqual([[], []]);
});

test('a working directory outside the root of a process is no way out', async (context) => {
  needs(context, tool('perl'));
  tmpfs(`${out}/m`);
  const script = `cd ${out}; exec perl -e '$| = 1; chroot "${root}" or die; print "ready\\n"; sleep 600'`;
  const { pid } = await resident([], script);
  const before = mountinfo();
  for (const call of [
    () => unmountSync('m', { pid }),
    () => setMountOptionsSync('m', 'ro', { pid }),
    () => setMountOptionsSync('/', 'ro', { pid, root: 'm' }),
    () => bindSync(source, 'made', { pid, create: true }),
  ]) {
    expect(call).toThrow(failure('ENOENT', 'outside its root'));
  }
  expect([mountinfo(), readdirSync(out)]).toEqual([before, ['m']]);
});

test('a link on a nosymfollow mount is not followed for another process', async (context) => {
  needs(context, linux('5.10'));
  const flat = tmpfs(`${home}/flat`, { options: 'nosymfollow' });
  symlinkSync(source, `${flat}/link`);
  const { pid } = await resident(['unshare', '-m']);
  for (const options of [{ pid }, { root: '/' }]) {
    expect(() => bindSync(out, `${flat}/link`, options)).toThrow(failure('ELOOP'));
    expect(() => unmountSync(`${flat}/link`, options)).toThrow(failure('ELOOP'));
  }
});

test("a container's proc never shows our processes", async (context) => {
  needs(context, superuser, linux('6.18'));
  const parent = await resident(['unshare', '-mp', '--kill-child']);
  const pid = Number(readFileSync(`/proc/${parent.pid}/task/${parent.pid}/children`));
  await mount('proc', '/proc', { type: 'proc', pid, root, create: true });
  const pids = readdirSync(`/proc/${pid}/root${root}/proc`).filter((name) => /^\d+$/.test(name));
  expect(pids).toEqual(['1']);
});

test('the owner of a rootless container is told how to enter it', async (context) => {
  const mayUnshare =
    spawnSync(AS_NOBODY[0], [...AS_NOBODY.slice(1), 'unshare', '-Ur', 'true']).status === 0;
  needs(context, superuser, tool('setpriv'), that(mayUnshare, 'user namespaces'));
  needs(
    context,
    that(
      spawnSync(AS_NOBODY[0], [...AS_NOBODY.slice(1), 'test', '-r', import.meta.filename])
        .status === 0,
      'a checkout that nobody can read',
    ),
  );
  const { pid } = await resident([...AS_NOBODY, 'unshare', '-Urm']);
  const advice = `nsenter -t ${pid} -U --preserve-credentials unshare -m`;
  const [bare, advised] = [[], advice.split(' ')].map((words) =>
    behind(() => [...AS_NOBODY, ...words]),
  );
  onTestFinished(() => [bare, advised].forEach((route) => route.stop()));
  const refusal = failure('EPERM', advice.replace(String(pid), 'PID'));
  await expect(bare.bind(source, root, { pid })).rejects.toThrow(refusal);
  await expect(bare.unmount(out, { pid })).rejects.toThrow(refusal);
  await advised.bind(source, root, { pid });
  expect(tableOf(pid)).toContain(`${root} volume`);
});

test('misuse names the argument', () => {
  const fd = opened(root);
  for (const [call, name] of [
    [() => bindSync(source, fd, { root }), 'place'],
    [() => bindSync(fd, root, { sourceRoot: root }), 'source'],
    [() => bindSync(source, '/a', { root: '' }), 'options.root'],
    [() => bindSync(source, '/a', { root: fd, pid: process.pid }), 'options.root'],
    [() => bindSync(source, '/a', { sourceRoot: {} }), 'options.sourceRoot'],
    [() => bindSync(source, '/a', { root, create: 1 }), 'options.create'],
    [() => mountSync('x', fd, { ...TMPFS, root }), 'place'],
    [() => mountSync('x', '/a', { ...TMPFS, sourceRoot: root }), 'options'],
    [() => moveMountSync(fd, '/a', { root }), 'from'],
    [() => setMountOptionsSync(fd, 'ro', { pid: process.pid }), 'place'],
    [() => unmountSync(fd, { root }), 'path'],
    [() => unmountSync('/a', { root, create: true }), 'options'],
  ]) {
    expect(call).toThrow(
      expect.objectContaining({ name: 'TypeError', message: expect.stringContaining(`"${name}"`) }),
    );
  }
});

describe('beside a hung mount', () => {
  let hung, daemon;

  beforeEach(async (context) => {
    needs(context, ...SILENT_NEEDS);
    hung = directory(`${root}/hung`);
    daemon = await silentFuse([hung]);
    onTestFinished(holdTimers());
  });

  test('calls into it time out, keep nothing else busy, and leave nothing', async () => {
    const options = { root, timeout: 20 };
    const calls = [
      bind(source, '/hung/a', { ...options, create: true }),
      bind('/hung/b', out, { sourceRoot: root, timeout: 20 }),
      mount('x', '/hung/c', { ...TMPFS, ...options, create: true }),
      unmount('/hung/d', options),
    ];
    await Promise.all(calls.map((call) => expect(call).rejects.toThrow(failure('ETIMEDOUT'))));
    expect([tryUnmount(source), tryUnmount(out)]).toEqual([0, 0]);
    await unmount('/hung', { ...options, recursive: true, lazy: true });
    daemon.kill('SIGKILL');
    await eventually(countStuck).toBe(0);
    expect(mountsBelow(home)).toEqual(['/']);
  });

  test('remounts by a descriptor that are stuck on one filesystem hold up no other', async (context) => {
    needs(context, filesystem('btrfs'), tool('mkfs.btrfs'), linux('6.8'));
    const disk = opened(loopMount('btrfs', ['mkfs.btrfs', '-q']).path);
    const remount = (place, word) =>
      mount(null, place, { options: ['remount', word], timeout: 20 });
    const stuck = Array.from({ length: 8 }, () => remount(disk, `device=${hung}/disk`));
    await Promise.all(stuck.map((call) => expect(call).rejects.toThrow(failure('ETIMEDOUT'))));
    expect(await remount(opened(source), 'nodev')).toMatchObject({ options: 'rw,nodev,relatime' });
  });
});
