// The catalogue says what may hang, and all that must know follow it.
import { listMountsSync } from 'fsinfo';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isOnOneOf } from '../../src/busy/by-path.js';
import { entries } from '../../src/filesystems/catalogue.js';
import { Paths } from '../../src/verify/paths.js';
import { directory, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';

// Most of these need a hypervisor or a server, so a real tmpfs stands in under their names.
test.for([
  ['virtiofs', 'unknown'],
  ['vboxsf', 'unknown'],
  ['fuse.anything', 'unknown'],
  ['fuseblk', 'unknown'],
  ['autofs', 'unknown'],
  ['9p', 'unknown'],
  ['nfs4', 'unknown'],
  ['ext4', 'found'],
])('a path below a %s mount is %s to verifyFstab and whyBusy', ([fsType, state], context) => {
  needs(context, mounting);
  const point = tmpfs(`${scratch()}/share`);
  const table = listMountsSync().map((mount) =>
    mount.mountPoint === point ? { ...mount, fsType } : mount,
  );
  const path = directory(`${point}/below`);
  expect(new Paths(table).follow(path).state).toBe(state);
  const answersWithoutLooking = isOnOneOf([], path, table).next().done;
  expect(answersWithoutLooking).toBe(state === 'unknown');
});

test("the walker's magic numbers are those of the catalogue's daemons", () => {
  const source = readFileSync(new URL('../../native/path/walker.cc', import.meta.url), 'utf8');
  const walker = /kDaemonMagics\{(.*?)\}/s.exec(source)[1].split(',');
  const catalogue = entries()
    .filter(({ storage }) => storage === 'daemon' || storage === 'automounter')
    .flatMap(({ magics = {} }) => Object.keys(magics));
  expect(new Set(walker.map(Number))).toEqual(new Set(catalogue.map(Number)));
});
