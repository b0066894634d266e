// The options in the OCI runtime specification's table for Linux mounts.
import { chownSync } from 'node:fs';
import { bind, bindSync, mountSync, setMountOptions } from 'fsinfo/context';
import { beforeEach, describe, expect, test } from 'vitest';
import { CONTAINER_NEEDS } from '../namespaces/container.js';
import { furnish } from '../namespaces/residents.js';
import { directory, loopMount, run, scratch, tmpfs } from '../support/mounts.js';
import { filesystem, mounting, needs, root as superuser, tool } from '../support/needs.js';
import { routes } from './routes.js';
import { comparable, mountinfoUnderRunc } from './runc.js';
import { failure, findmnt, mountinfo, mountsBelow } from './support.js';

const words = (text) => text.split(' ');
const SETTING = words('ro nosuid nodev noexec nosymfollow nodiratime noatime strictatime');
const CLEARING = words('rw suid dev exec symfollow diratime relatime');
const DEFAULT_ATIME = words('atime norelatime nostrictatime');
const SUPERBLOCK = words('sync async dirsync lazytime nolazytime nomand');
const PROPAGATION = words('shared slave private unbindable');
const IDLE = words('silent loud iversion noiversion');
const withR = (list) => list.map((word) => `r${word}`);

let home;

beforeEach((context) => {
  needs(context, mounting, tool('findmnt'));
  home = scratch();
});

const flagsOf = (...paths) => paths.map((path) => findmnt('VFS-OPTIONS', path));

describe.for(routes().filter(([name]) => name !== 'Sync'))('%s', ([, route]) => {
  test('each word gives what it gives under runc', async (context) => {
    needs(context, ...CONTAINER_NEEDS);
    const [loose, tight] = [directory(`${home}/loose`), directory(`${home}/tight`)];
    const restricted = 'nosuid,nodev,noexec,nosymfollow,nodiratime,noatime';
    const prepare = `
      for each in ${loose}:rw ${tight}:${restricted}; do
        top=\${each%:*}
        mount -nt tmpfs -o \${each#*:} top $top; mkdir $top/below
        mount -nt tmpfs -o \${each#*:} below $top/below
      done
      for each in ${tight} ${tight}/below; do mount -no remount,bind,ro,${restricted} none $each; done`;
    // runc 1.1 lacks `symfollow` and `defaults`, and fails on the three words that only take a rule for atime back.
    // Of a tmpfs it drops the recursive flags, and leaves the filesystem writable under `ro`.
    const plain = [...SETTING, ...CLEARING, ...DEFAULT_ATIME].filter(
      (word) => word !== 'symfollow' && word !== 'ro',
    );
    const anywhere = [...PROPAGATION, ...withR([...PROPAGATION, ...SETTING, ...CLEARING])];
    const mounts = [
      { type: 'proc', source: 'proc', destination: '/proc', options: [] },
      ...[...plain, ...SUPERBLOCK, ...IDLE, ...PROPAGATION].map((word) => ({
        type: 'tmpfs',
        source: 'tmpfs',
        destination: `/new/${word}`,
        options: ['size=1m', ...word.split(',')],
      })),
      ...[...SETTING.filter((word) => word !== 'strictatime'), ...anywhere, 'rro,rw'].map(
        (word) => ({
          type: 'bind',
          source: loose,
          destination: `/loose/${word}`,
          options: ['rbind', ...word.split(',')],
        }),
      ),
      ...withR(CLEARING).map((word) => ({
        type: 'bind',
        source: tight,
        destination: `/tight/${word}`,
        options: ['rbind', word],
      })),
    ];
    const [theirs, root] = [furnish(`${home}/theirs`), directory(`${home}/ours`)];
    chownSync(theirs, 65534, 65534);
    const expected = comparable(mountinfoUnderRunc(theirs, mounts, prepare)).slice(1);

    run('sh', '-ec', prepare);
    for (const { type, source, destination, options } of mounts) {
      await route.mount(source, destination, { type, options, root, create: true });
    }
    expect(expected.length).toBeGreaterThan(mounts.length);
    expect(comparable(mountinfo(), root).sort()).toEqual(expected.sort());
  });

  test('for a new mount, a recursive flag is for the mount and not its filesystem', async () => {
    for (const [options, expected] of [
      ['rro,rw', 'ro,relatime rw'],
      ['ro,rrw', 'rw,relatime ro'],
      ['rnosuid,rnoatime,rnosymfollow', 'rw,nosuid,noatime,nosymfollow rw'],
    ]) {
      const place = directory(`${home}/${options}`);
      await route.mount('x', place, { type: 'tmpfs', options });
      expect(findmnt('VFS-OPTIONS,FS-OPTIONS', place)).toMatch(new RegExp(`^${expected}`));
    }
  });

  test('the words that take a rule for atime back leave the default', async () => {
    const source = tmpfs(`${home}/source`, { options: 'noatime' });
    tmpfs(`${source}/below`, { options: 'strictatime' });
    for (const word of withR(DEFAULT_ATIME)) {
      const place = directory(`${home}/${word}`);
      await route.mount(source, place, { options: ['rbind', word] });
      expect(flagsOf(place, `${place}/below`)).toEqual(['rw,relatime', 'rw,relatime']);
    }
  });

  test('bind, setMountOptions and a remount take the recursive words too', async () => {
    const [source, place] = [tmpfs(`${home}/source`), directory(`${home}/place`)];
    tmpfs(`${source}/below`);
    const both = () =>
      flagsOf(place, `${place}/below`).map((flags) => flags.replace(',relatime', ''));
    await route.bind(source, place, { recursive: true, options: 'rro,rw' });
    expect(both()).toEqual(['ro', 'ro']);
    await route.setMountOptions(place, 'rnosuid,rw');
    expect(both()).toEqual(['rw,nosuid', 'ro,nosuid']);
    await route.mount(null, place, { options: 'remount,rnodev,rro' });
    expect(both()).toEqual(['ro,nosuid,nodev', 'ro,nosuid,nodev']);
    expect(findmnt('FS-OPTIONS', source)).toMatch(/^rw/);
  });
});

test('what cannot be done is refused by name, and never passed over', async () => {
  const [source, place] = [tmpfs(`${home}/source`), directory(`${home}/place`)];
  for (const word of ['tmpcopyup', 'idmap', 'ridmap', 'rro=1']) {
    const refusal = failure('ERR_INVALID_ARG_VALUE', `'${word.replace('=1', '')}`);
    for (const how of ['rbind', 'move', 'remount', 'size=1m']) {
      expect(() => mountSync(source, place, { type: 'tmpfs', options: [how, word] })).toThrow(
        refusal,
      );
    }
    expect(() => bindSync(source, place, { options: word })).toThrow(refusal);
    await expect(setMountOptions(source, word)).rejects.toThrow(refusal);
  }
  expect(() => mountSync(source, place, { options: 'bind,idmap=uids=0-1-1' })).toThrow("'idmap'");
  expect(mountsBelow(home)).toEqual(['/', '/source']);
});

test('beside a map, idmap is for the top mount and ridmap for all', async (context) => {
  needs(context, superuser, filesystem('ext4'), tool('mkfs.ext4'));
  const { path } = loopMount('ext4', ['mkfs.ext4', '-q'], { megabytes: 8 });
  bindSync(path, directory(`${path}/below`));
  const range = [{ first: 0, mapped: 1000, count: 1 }];
  const mapped = async (options) => {
    const place = directory(`${home}/${options}`);
    await bind(path, place, { recursive: true, idmap: { uid: range, gid: range }, options });
    return flagsOf(place, `${place}/below`).map((flags) => flags.includes('idmapped'));
  };
  expect([await mapped('idmap'), await mapped('ridmap')]).toEqual([
    [true, false],
    [true, true],
  ]);
});
