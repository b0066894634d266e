// The whole table while every core has other work.
import { listMountsSync } from 'fsinfo';
import { whileBusy } from './support/load.js';
import { contender, race } from './support/race.js';
import { mountsTitle, printRaces } from './support/report.js';
import { inC, unparsedRead } from './support/rivals.js';
import { enterStage, growTo } from './support/stage.js';

// A turn must hold many of the scheduler's slices, and its own share of garbage collection.
const TURN_NANOSECONDS = 250e6;

const stage = enterStage();
const races = {};
for (const size of [1000, 10_000]) {
  growTo(stage, size);
  const contenders = () => [
    unparsedRead(),
    contender('**fsinfo**', listMountsSync, (mounts) => mounts.length),
    inC('libmount', 'libmount-list'),
  ];
  races[mountsTitle(size)] = await whileBusy(() => race(contenders(), size, 9, TURN_NANOSECONDS));
}
printRaces('listMounts with a spinning process on every core', races, { cpu: true });
