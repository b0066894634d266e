// Most of these need a hypervisor or a server, so a real tmpfs stands in under their names.
import { listMountsSync } from 'fsinfo';
import { beforeEach, expect, test } from 'vitest';
import { Paths } from '../../src/verify/paths.js';
import { directory, scratch, tmpfs } from '../support/mounts.js';
import { mounting, needs } from '../support/needs.js';

beforeEach((context) => needs(context, mounting));

test.for([
  ['virtiofs', 'unknown'],
  ['vboxsf', 'unknown'],
  ['fuse.anything', 'unknown'],
  ['fuseblk', 'unknown'],
  ['autofs', 'unknown'],
  ['9p', 'unknown'],
  ['nfs4', 'unknown'],
  ['ext4', 'found'],
])('a path below a %s mount is %s', ([fsType, state]) => {
  const point = tmpfs(`${scratch()}/share`);
  const table = listMountsSync().map((mount) =>
    mount.mountPoint === point ? { ...mount, fsType } : mount,
  );
  expect(new Paths(table).follow(directory(`${point}/below`)).state).toBe(state);
});
