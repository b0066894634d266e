import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { matchFsType, matchOptions } from 'fsinfo';
import { describe, expect, test } from 'vitest';
import { mountOptionsMatcher } from '../../src/options/match-mount.js';
import { temporaryDirectory } from '../support/mounts.js';
import { needs, tool } from '../support/needs.js';
import { fc } from '../support/property.js';

/** Holds `matches(row, pattern)` against findmnt's filter, for random patterns made of `items`. */
function compareWithFindmnt({ flag, items, rows, matches }) {
  const file = `${temporaryDirectory()}/mountinfo`;
  const line = ({ fsType = 'tmpfs', options = 'rw', superOptions = 'rw' }, index) =>
    `${index + 2} 1 0:1 / /${index} ${options} - ${fsType} source ${superOptions}\n`;
  writeFileSync(file, rows.map(line).join(''));
  const patterns = fc.array(fc.constantFrom(...items), { minLength: 1, maxLength: 3 }).map(String);
  const agrees = fc.property(patterns, (pattern) => {
    const { stdout } = spawnSync('findmnt', ['-F', file, '-rno', 'TARGET', flag, pattern]);
    const ours = rows.map((row, index) => (matches(row, pattern) ? `/${index}\n` : ''));
    expect(ours.join('')).toBe(String(stdout));
  });
  fc.assert(agrees, { numRuns: 60 });
}

describe('matchFsType', () => {
  test.for([
    ['bar', 'foo,bar', true],
    ['bar', 'nofoo,bar', false],
    ['bar', 'foo,nobar', false],
    ['baz', 'nofoo,bar', true],
    ['baz', 'foo,nobar', false],
    ['bar', 'bar,nobar', true],
    ['bar', 'foo,nobar,bar', false],
    ['ext4', 'EXT4', true],
    ['EXT4', 'noext4', false],
    ['\u212a', 'k', false],
    ['ext4', 'ext', false],
    ['fuse.sshfs', 'fuse', false],
    ['ext4', '', false],
    ['none', 'none', true],
    ['ext4', 'none', false],
    ['tmpfs', 'none,tmpfs', true],
    ['none', 'nonone', false],
    ['ext4', 'nonetfs', true],
  ])('%j against %j is %j', ([type, pattern, expected]) => {
    expect(matchFsType(type, pattern)).toBe(expected);
  });

  test('agrees with findmnt -t', (context) => {
    needs(context, tool('findmnt'));
    const types = ['ext4', 'EXT4', 'ext', 'nfs', 'nfs4', 'fuse', 'fuse.sshfs', 'nofs'];
    compareWithFindmnt({
      flag: '-t',
      items: [...types, ...types.map((type) => `no${type}`), 'NOext4', 'no'],
      rows: types.map((fsType) => ({ fsType })),
      matches: ({ fsType }, pattern) => matchFsType(fsType, pattern),
    });
  });
});

describe('matchOptions', () => {
  test.for([
    ['xxx,yyy,zzz', 'nozzz', false],
    ['xxx,yyy,zzz', 'xxx,noeee', true],
    ['xxx,yyy,zzz', 'xxx,eee', false],
    ['xxx', 'xx', false],
    ['xxx', 'XXX', false],
    ['nofoo,bar', 'nofoo', true],
    ['nofoo,bar', '+nofoo', true],
    ['bar', '+nofoo', false],
    ['size=1k', 'size', true],
    ['size=1k', 'size=', true],
    ['size=1k', 'size=1', false],
    ['size=1k', 'nosize=2k', true],
    ['lowerdir+=/a,lowerdir+=/b', 'lowerdir+=/b', true],
    ['context="a,ro,b"', 'ro', false],
    ['context="a,b"', 'context="a,b"', true],
    ['upperdir=/a\\040b', 'upperdir=/a b', true],
    ['', '', true],
    ['', 'foo', false],
    ['bar', '+', true],
    ['bar', 'no', false],
    ['no', '+no', true],
  ])('%j against %j is %j', ([options, pattern, expected]) => {
    expect(matchOptions(options, pattern)).toBe(expected);
    const mount = { options: 'rw', superOptions: `rw,${options}`, readOnly: false };
    expect(mountOptionsMatcher(pattern)(mount)).toBe(expected);
  });

  test("a mount's two strings agree with findmnt -O", (context) => {
    needs(context, tool('findmnt'));
    const names = ['ro', 'rw', 'nosuid', 'suid', 'size', 'size=1k', 'size=', 'relatime', 'atime'];
    compareWithFindmnt({
      flag: '-O',
      items: ['', 'no', '+'].flatMap((prefix) => names.map((name) => prefix + name)),
      rows: ['rw', 'ro,nosuid', 'rw,nosuid,relatime'].flatMap((options) =>
        ['rw,size=1k', 'ro,size=10k', 'rw,errors=remount-ro'].map((superOptions) => ({
          options,
          superOptions,
          readOnly: options.startsWith('ro') || superOptions.startsWith('ro'),
        })),
      ),
      matches: (mount, pattern) => mountOptionsMatcher(pattern)(mount),
    });
  });
});

test('an argument that is no string is named', () => {
  expect(() => matchFsType(null, 'ext4')).toThrow('"type"');
  expect(() => matchFsType('ext4', ['ext4'])).toThrow('"pattern"');
  expect(() => matchOptions(1, 'ro')).toThrow('"options"');
  expect(() => matchOptions('ro')).toThrow('"pattern"');
});
