import { isNetworkFs, isPseudoFs } from 'fsinfo';
import { expect, test } from 'vitest';
import { fsNameOfMagic } from '../../src/filesystems/magic.ts';
import { run, temporaryDirectory } from '../support/mounts.js';
import { needs, tool } from '../support/needs.js';
import { readFileSync, writeFileSync } from 'node:fs';

test("this kernel's types are pseudo where findmnt says so", (context) => {
  needs(context, tool('findmnt'));
  const kernel = readFileSync('/proc/filesystems', 'utf8').match(/(?<=\t).+/g);
  // libmount learnt of pidfs late.
  const types = [...kernel, 'fuse.lxcfs', 'fuse.sshfs', 'fuse.homemade', 'nfs4', 'homemade'].filter(
    (type) => type !== 'pidfs',
  );
  const table = `${temporaryDirectory()}/fstab`;
  writeFileSync(table, types.map((type, n) => `source /${n} ${type} defaults\n`).join(''));
  const pseudo = run('findmnt', '-F', table, '--pseudo', '-nro', 'FSTYPE').trim().split('\n');
  expect(types.filter((type) => isPseudoFs(type))).toEqual(pseudo);
});

test.for([
  'nfs',
  'nfs4',
  'cifs',
  'smb3',
  'ceph',
  'afs',
  '9p',
  'lustre',
  'fuse.sshfs',
  'fuse.rclone',
])('%s is on a network', (type) =>
  expect([isNetworkFs(type), isPseudoFs(type)]).toEqual([true, false]),
);

test.for([
  'nfsd',
  'ext4',
  'tmpfs',
  'virtiofs',
  'fuse',
  'fuse.homemade',
  'fuseblk.x',
  '',
  'constructor',
])('"%s" is not known to be on a network', (type) => expect(isNetworkFs(type)).toBe(false));

test.for([isPseudoFs, isNetworkFs])('%o refuses what is not a string', (classify) => {
  expect(() => classify(undefined)).toThrow(/"type" argument must be a string/);
});

test('a magic number names a type only if it has just one', () => {
  const magics = [0x9123683e, 0x50495045, 0xef53, 0x65735546, 0x6969, 1];
  expect(magics.map(fsNameOfMagic)).toEqual(['btrfs', 'pipefs', null, null, null, null]);
});
