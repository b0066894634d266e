// Read-only formats: the claims are tried by making an image of files that go to the limits.
import * as fs from 'node:fs';
import { fsinfoSync } from 'fsinfo';
import { expect, test } from 'vitest';
import { directory, mount, run, scratch } from '../support/mounts.js';
import { filesystem, needs, root, tool } from '../support/needs.js';
import { attempt, can, succeeds } from './attempt.js';
import { blkid } from './fixtures.js';

const SECONDS = 2n ** 32n - 1n;
const FORMATS = {
  squashfs: (tree, image) => ['mksquashfs', tree, image, '-quiet'],
  erofs: (tree, image) => ['mkfs.erofs', '--quiet', '--preserve-mtime', image, tree],
};

function fill(tree) {
  const file = `${tree}/file`;
  fs.writeFileSync(file, 'text');
  fs.chownSync(file, 2 ** 32 - 2, 2 ** 32 - 2);
  fs.linkSync(file, `${tree}/link`);
  fs.symlinkSync('file', `${tree}/symlink`);
  attempt('device', `${tree}/device`, 4095, 2 ** 20 - 1);
  attempt('fifo', `${tree}/fifo`);
  attempt('utimes', file, SECONDS, 1);
  return tree;
}

test.for(Object.keys(FORMATS))('%s holds what it claims to', (type, context) => {
  needs(context, root, filesystem(type), tool(FORMATS[type]()[0]), tool('blkid'));
  const home = scratch();
  const [image, path] = [`${home}/image`, directory(`${home}/mount`)];
  run(...FORMATS[type](fill(directory(`${home}/tree`)), image));
  mount('-t', type, '-o', 'loop,ro', image, path);
  const file = `${path}/file`;
  const status = fs.statSync(file, { bigint: true });
  const [major, minor] = run('stat', '-c', '0x%t 0x%T', `${path}/device`).split(' ').map(BigInt);

  const info = fsinfoSync(path, ['LIMITS', 'FEATURES', 'TIMESTAMP_INFO', 'VOLUME_UUID']);
  expect(info.LIMITS).toMatchObject({
    maxUid: status.uid,
    maxGid: status.gid,
    maxDevMajor: major,
    maxDevMinor: minor,
  });
  expect(info.FEATURES).toMatchObject({
    isBlockFs: true,
    hardLinks: status.nlink === 2n,
    symlinks: fs.lstatSync(`${path}/symlink`).isSymbolicLink(),
    unixSpecials: fs.statSync(`${path}/fifo`).isFIFO(),
    advLocks: can('lock', file),
    leases: can('lease', file),
    hasBtime: run('stat', '-c', '%w', file) !== '-\n',
  });
  if (info.FEATURES.oDirect !== null) {
    const direct = () => fs.closeSync(fs.openSync(file, fs.constants.O_DIRECT));
    expect(succeeds(direct)).toBe(info.FEATURES.oDirect);
  }

  const { mtime, ...others } = info.TIMESTAMP_INFO;
  expect(others).toEqual({ atime: null, ctime: null, btime: null });
  expect(mtime.maximum).toBeGreaterThanOrEqual(SECONDS);
  const nanoseconds = mtime.granularityExponent === -9 ? 1n : 0n;
  expect(attempt('times', file).values.slice(2)).toEqual([SECONDS, nanoseconds]);

  // erofs tells its UUID only through the generic call of Linux 6.9, which tmpfs answers too.
  const canTell = fsinfoSync(home, 'VOLUME_UUID') !== null;
  expect(info.VOLUME_UUID).toBe(canTell ? blkid(image, 'UUID') : null);
});
