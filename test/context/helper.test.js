// mount.TYPE: scripts that are laid over /usr/sbin in this namespace, and a real FUSE helper.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { realpathSync, symlinkSync } from 'node:fs';
import { inspect } from 'node:util';
import { mount, mountSync } from 'fsinfo/context';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { FUSE_NEEDS } from '../support/fuse.js';
import { directory, run, scratch, tmpfs, umount } from '../support/mounts.js';
import { filesystem, needs, root, tool } from '../support/needs.js';
import { resident } from '../namespaces/residents.js';
import { eventually, failure, file, findmnt, mountinfo } from './support.js';

const MOUNT = 'mount -nit tmpfs made "$2"';
let home, place;

beforeEach((context) => {
  needs(context, root, filesystem('overlay'), tool('findmnt'));
  home = scratch();
  place = directory(`${home}/place`);
});

/** Installs a helper, which first writes down its arguments. Returns a function that reads them. */
function install(type, script = MOUNT) {
  const layer = directory(`${home}/${type}`);
  const text = `#!/bin/sh\nprintf '%s\\n' "$@" > ${home}/arguments\n${script}\n`;
  chmodSync(file(`${layer}/mount.${type}`, text), 0o755);
  const sbin = realpathSync('/sbin');
  run('mount', '-nt', 'overlay', '-o', `lowerdir=${layer}:${sbin}`, 'helpers', sbin);
  onTestFinished(() => umount('--lazy', sbin));
  return () => readFileSync(`${home}/arguments`, 'utf8').split('\n').slice(0, -1);
}

describe.for([
  ['promise', mount],
  ['Sync', async (...args) => mountSync(...args)],
])('%s', ([, call]) => {
  test('a helper is told what mount(8) tells it, and no shell reads that', async () => {
    const told = install('demo');
    const source = `host:/a b;$(touch ${home}/ran)`;
    const options = 'defaults,noauto,x-a=b,vers=4,nosuid,_netdev,user=ann,ro,shared,a=$HOME `b`';
    const sorted = () => told().map((word) => word.split(',').sort().join());
    run(
      'env',
      `LIBMOUNT_UTAB=${home}/utab`,
      'mount',
      '-t',
      'demo.sub',
      '-o',
      options,
      source,
      place,
    );
    umount(place);
    const theirs = sorted();
    const made = await call(source, place, { type: 'demo.sub', options });
    expect(sorted()).toEqual(theirs);
    expect(made).toMatchObject({ source: 'made', mountPoint: place, propagation: 'shared' });
    expect(existsSync(`${home}/ran`)).toBe(false);
  });

  test('no source or option can become a flag, or another option', async () => {
    install('demo');
    for (const [source, options, words] of [
      ['-f', '', 'taken for a flag'],
      ['x', '--fake', 'taken for a flag'],
      ['x', [{ key: 'name', value: 'a,suid' }], 'another option'],
      ['m\udcfcll', '', 'UTF-8'],
    ]) {
      await expect(call(source, place, { type: 'demo', options })).rejects.toThrow(
        failure('EINVAL', words),
      );
    }
    install('fuse');
    await expect(call('program#-f', place, { type: 'fuse' })).rejects.toThrow('taken for a flag');
    expect(existsSync(`${home}/arguments`)).toBe(false);
  });

  test('a helper gets a password as it was written, and each flag as a plain word', async () => {
    const told = install('demo');
    await call('x', place, { type: 'demo', options: 'nosuid=recursive,password=a\\101' });
    expect(told()[3]).toBe('rw,nosuid,password=a\\101');
  });

  test('helper: false, and a bind, go to the kernel', async () => {
    install('tmpfs');
    expect((await call('own', place, { type: 'tmpfs', helper: false })).source).toBe('own');
    expect((await call(home, place, { type: 'tmpfs', options: 'bind' })).source).toBe('scratch');
    expect((await call('own', place, { type: 'tmpfs' })).source).toBe('made');
  });

  test("a failure has the helper's words, and no password", async () => {
    install('demo', 'echo "no route to $1"; echo "bad: $4" | tr , " " >&2; exit 32');
    const options = 'username=ann%Heron,password=Otter,Pw77,vers=3,secret=k+y';
    const error = await call('//bob:Stoat@host/s', place, { type: 'demo', options }).catch(
      (e) => e,
    );
    expect(error).toEqual(
      failure('EIO', 'mount.demo exited with 32: no route to //bob:***@host/s'),
    );
    expect(error.message).toContain('vers=3');
    expect(inspect(error)).not.toMatch(/Heron|Otter|Pw77|Stoat|k\+y/);
  });

  test('one that mounts nothing has failed, and one that crashes is cleaned up after', async () => {
    install('idle', 'true');
    install('crash', `${MOUNT}; kill -KILL $$`);
    await expect(call('x', place, { type: 'idle' })).rejects.toThrow('mounted nothing');
    await expect(call('x', place, { type: 'crash' })).rejects.toThrow('ended by SIGKILL');
    expect(findmnt('ID', place)).toBe(null);
  });

  test('one that succeeds with nothing mounted may yet mount, and the error says so', async () => {
    install('idle', 'true');
    await expect(call('x', place, { type: 'idle' })).rejects.toThrow('may still come');
  });

  test('a helper never sees a path that a container controls', async (context) => {
    needs(context, tool('busybox'));
    const told = install('demo');
    symlinkSync('/inner', `${place}/link`);
    const options = { type: 'demo', root: place, create: true, options: 'rro,shared' };
    const made = await call('x', '/link', options);
    expect(made).toMatchObject({
      mountPoint: `${place}/inner`,
      propagation: 'shared',
      readOnly: true,
    });
    expect(told().slice(1)).toEqual([expect.not.stringContaining(home), '-o', 'rw']);

    const { pid } = await resident(['unshare', '-m']);
    const before = mountinfo();
    await call('x', home, { type: 'demo', pid });
    expect(run('findmnt', '-N', String(pid), '-nro', 'SOURCE', '-M', home)).toBe('scratch\nmade\n');
    await expect(call('x', '/link', { ...options, options: 'remount' })).rejects.toThrow(
      failure('EINVAL', 'helper: false'),
    );
    expect(mountinfo()).toBe(before);
  });

  test('a remount goes to the helper, and its recursive words to the tree', async () => {
    const told = install('demo', 'mount -nio remount,size=1m "$2"');
    tmpfs(`${tmpfs(place)}/below`);
    const made = await call('x', place, { type: 'demo', options: 'remount,rro,shared' });
    expect(told().slice(1)).toEqual([place, '-o', 'rw,remount']);
    expect(made).toMatchObject({ propagation: 'shared', superOptions: 'rw,size=1024k' });
    expect(findmnt('VFS-OPTIONS', `${place}/below`)).toBe('ro,relatime');
  });

  test("another's mount is not taken for the helper's", async () => {
    install('demo', `${MOUNT}; mount -nit tmpfs rival "$2"`);
    await expect(call('x', place, { type: 'demo', options: 'shared' })).rejects.toThrow(
      failure('EBUSY', 'stays'),
    );
    install('crash', `${MOUNT}; mount -nit tmpfs -o X-mount.mkdir rival "$2/below"; kill -KILL $$`);
    const warning = once(process, 'warning');
    await expect(call('x', place, { type: 'crash' })).rejects.toThrow('ended by SIGKILL');
    expect(await warning).toEqual([failure('EBUSY', 'lies below')]);
    expect(mountinfo().match(/ (\S+) - tmpfs rival /g)).toEqual(
      Array(2).fill(' rw,relatime - tmpfs rival '),
    );
  });

  test('after a crash, only what the helper has mounted is removed', async () => {
    install('crash', 'kill -KILL $$');
    install('late', `${MOUNT}; kill -KILL $$`);
    const fd = openSync(place);
    onTestFinished(() => closeSync(fd));
    tmpfs(place, { source: 'earlier' });
    const before = mountinfo();
    for (const type of ['crash', 'late']) {
      for (const at of [fd, place, `/proc/self/fd/${fd}`]) {
        await expect(call('x', at, { type })).rejects.toThrow('ended by SIGKILL');
        expect(mountinfo()).toBe(before);
      }
    }
  });

  test('a daemon that keeps its output open is not waited for', async () => {
    install('demo', `${MOUNT}; sleep 600 & echo $! > ${home}/daemon`);
    await call('x', place, { type: 'demo' });
    expect(process.kill(Number(readFileSync(`${home}/daemon`)), 'SIGKILL')).toBe(true);
  });

  test('a FUSE filesystem is mounted by the real helper', async (context) => {
    needs(context, ...FUSE_NEEDS, tool('mount.fuse'));
    file(`${directory(`${home}/behind`)}/file`, 'mirrored');
    const made = await call(`${home}/behind`, place, { type: 'fuse.bindfs', options: 'ro' });
    onTestFinished(() => umount(place));
    expect([made.readOnly, readFileSync(`${place}/file`, 'utf8')]).toEqual([true, 'mirrored']);
  });
});

test('an abort ends the helper and its children, and removes what it had mounted', async () => {
  install(
    'demo',
    `${MOUNT}; sleep 600 & echo $! > ${home}/partial; mv ${home}/partial ${home}/child; wait`,
  );
  const before = mountinfo();
  const controller = new AbortController();
  const mounting = mount('x', place, { type: 'demo', signal: controller.signal });
  await eventually(() => existsSync(`${home}/child`)).toBe(true);
  controller.abort();
  await expect(mounting).rejects.toMatchObject({ name: 'AbortError' });
  await eventually(mountinfo).toBe(before);
  const stat = `/proc/${Number(readFileSync(`${home}/child`))}/stat`;
  await eventually(() => String(spawnSync('cat', [stat]).stdout)).not.toMatch(/\) [RS] /);
});

test('a mount of a helper that cannot be told from another stays, with a warning', async () => {
  install('demo', `${MOUNT}; mount -nit tmpfs rival "$2"; kill -KILL $$`);
  const warning = once(process, 'warning');
  await expect(mount('x', place, { type: 'demo' })).rejects.toThrow('ended by SIGKILL');
  expect(await warning).toEqual([failure('EBUSY', 'stays')]);
  expect(findmnt('SOURCE', place)).toBe('made\nrival');
});
