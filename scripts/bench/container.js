// The life of a container: set up 11 mounts, ask about each, and tear them down.
import { fsinfoSync } from 'fsinfo';
import { bindSync, mountSync, unmountSync } from 'fsinfo/context';
import { existsSync, mkdirSync } from 'node:fs';
import { compile } from '../../test/support/compile.js';
import { contender, race } from './support/race.js';
import { mountsTitle, printRaces } from './support/report.js';
import { inProcess } from './support/rivals.js';
import { enterStage, growTo } from './support/stage.js';

// container.c does the same: a bind of the image, and in that four of tmpfs and six binds.
const [MOUNTS, OF_TMPFS] = [11, 4];
const stage = enterStage();
const [image, volume, rootfs] = ['image', 'volume', 'rootfs'].map((name) => `${stage}/${name}`);
const inner = Array.from({ length: MOUNTS - 1 }, (_, index) => `${rootfs}/${index}`);
for (const path of [volume, rootfs, ...inner.map((_, index) => `${image}/${index}`)]) {
  mkdirSync(path, { recursive: true });
}

function live() {
  bindSync(image, rootfs);
  for (const [index, path] of inner.entries()) {
    if (index < OF_TMPFS) mountSync('tmpfs', path, { type: 'tmpfs', options: 'nosuid,size=1m' });
    else bindSync(volume, path, { options: 'ro' });
  }
  const found = [rootfs, ...inner].filter(
    (path) => fsinfoSync(path, 'MOUNT_INFO').mountPoint === path,
  );
  unmountSync(rootfs, { recursive: true });
  return existsSync(inner[0]) ? 0 : found.length;
}

const program = compile(new URL('container.c', import.meta.url), '-lmount');
const races = {};
for (const size of [100, 1000, 10_000]) {
  growTo(stage, size);
  const contenders = [
    contender('**fsinfo**', live),
    inProcess('libmount', [program, 'libmount', stage]),
    inProcess('Running mount, findmnt and umount', [program, 'programs', stage]),
  ];
  races[mountsTitle(size)] = await race(contenders, MOUNTS, 5);
}
printRaces('The life of a container', races, { cpu: true });
