// The whole table.
import procfs from '@stroncium/procfs';
import { kernelSupport, listMountsSync } from 'fsinfo';
import { execFileSync } from 'node:child_process';
import { contender, race } from './support/race.js';
import { mountsTitle, printRaces } from './support/report.js';
import { inC, splitParser, unparsedRead } from './support/rivals.js';
import { countMounts, enterStage, growTo, mount, runAgain } from './support/stage.js';

const stage = enterStage();
const count = (mounts) => mounts.length;
const { statmount } = kernelSupport();
const countComplete = (mounts) =>
  count(mounts.filter((each) => !statmount || (each.uniqueId && each.parentUniqueId)));

function listing() {
  const contenders = [
    unparsedRead(),
    contender('**fsinfo**', listMountsSync, countComplete),
    inC('libmount', 'libmount-list'),
    inC('listmount + statmount in C', 'bare-list'),
    contender('Split parser in JS', splitParser, count),
    contender('@stroncium/procfs', () => procfs.procfs.processMountinfo(), count),
  ];
  return race(contenders, countMounts(), 11);
}

const variant = process.env.BENCH_VARIANT;
if (variant) {
  const races = { [mountsTitle(countMounts())]: await listing() };
  printRaces(`listMounts ${variant}`, races);
} else {
  const races = {};
  for (const size of [100, 1000, 10_000]) {
    growTo(stage, size);
    races[mountsTitle(size)] = await listing();
  }
  printRaces('listMounts', races);
  process.exitCode ||= runAgain([], {
    BENCH_VARIANT: 'without statmount',
    FSINFO_BACKEND: 'mountinfo',
  });

  // As in a container with rslave volumes: binds of one shared mount are all peers.
  execFileSync('umount', ['--no-mtab', '--lazy', stage]);
  mount('-t', 'tmpfs', 'stage', stage);
  const shared = growTo(stage, 5000);
  mount('--make-shared', shared);
  growTo(stage, 10_000, shared);
  process.exitCode ||= runAgain(['unshare', '-m', '--propagation', 'slave'], {
    BENCH_VARIANT: 'in a slave namespace, half of the mounts in one peer group',
  });
}
