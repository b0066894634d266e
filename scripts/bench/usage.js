// Disk usage, and the promise forms.
import { diskUsage, diskUsageSync, fsinfo, mountHealth, mountHealthSync } from 'fsinfo';
import { statfsSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { contender, race } from './support/race.js';
import { mountsTitle, printRaces } from './support/report.js';
import { dfWrapper, inC } from './support/rivals.js';
import { enterStage, growTo } from './support/stage.js';

const SIZE = 2 ** 20; // Of each tmpfs that mounts.c makes.
const stage = enterStage();
const path = growTo(stage, 100);
const ofStatfs = ({ blocks, bsize }) => blocks * bsize;
const ofUsage = ({ total }) => total;

const single = [
  contender('fs.statfsSync', () => statfsSync(path), ofStatfs),
  contender('**diskUsageSync**', () => diskUsageSync(path), ofUsage),
  inC('open + fstatfs + close in C', 'bare-usage', path),
  contender('**diskUsage**', () => diskUsage(path), ofUsage),
  contender('fs.promises.statfs', () => statfs(path), ofStatfs),
  dfWrapper('check-disk-space', path),
];
printRaces('The usage of one filesystem', { [mountsTitle(100)]: await race(single, SIZE) });

// Each kind of filesystem is asked in its own way, and the root's is as a rule on a disk.
const isHealthy = ({ problem }) => problem === null;
const hasSize = ({ total }) => total > 0;
const conditionOf = (target) =>
  race(
    [
      contender('diskUsage', () => diskUsage(target), hasSize),
      contender('**mountHealth**', () => mountHealth(target), isHealthy),
      contender('diskUsageSync', () => diskUsageSync(target), hasSize),
      contender('**mountHealthSync**', () => mountHealthSync(target), isHealthy),
    ],
    true,
  );
const { fsType } = await fsinfo('/', 'MOUNT_INFO');
printRaces('The condition of one filesystem', {
  'A tmpfs': await conditionOf(path),
  [`The root, on ${fsType}`]: await conditionOf('/'),
});

const inFlight = (name, call, isRight) =>
  contender(
    name,
    () => Promise.all(Array.from({ length: 1000 }, call)),
    (all) => all.filter(isRight).length,
  );
const thousands = [
  inFlight(
    'fs.promises.statfs',
    () => statfs(path),
    (answer) => ofStatfs(answer) === SIZE,
  ),
  inFlight(
    '**MOUNT_INFO**',
    () => fsinfo(path, 'MOUNT_INFO'),
    (mount) => mount.mountPoint === path,
  ),
  inFlight(
    '**diskUsage**',
    () => diskUsage(path),
    (usage) => usage.total === SIZE,
  ),
];
printRaces(
  'A thousand promises in flight',
  { [mountsTitle(100)]: await race(thousands, 1000) },
  { cpu: true },
);
