// A table that is shaped like a real node's, with statmount and without, idle and busy.
import { fsinfoSync, kernelSupport, listDiskUsage, listMountsSync } from 'fsinfo';
import { execFileSync } from 'node:child_process';
import { compile } from '../../test/support/compile.js';
import { whileBusy } from './support/load.js';
import { contender, race } from './support/race.js';
import { printRaces } from './support/report.js';
import { findByPath, inC, splitParser, unparsedRead } from './support/rivals.js';
import { alsoWithoutStatmount, countMounts, enterStage } from './support/stage.js';

alsoWithoutStatmount();
execFileSync(compile(new URL('node.c', import.meta.url)), [enterStage(), '198']);
const count = countMounts();
const path = listMountsSync().findLast(({ mountPoint }) =>
  mountPoint.endsWith('/mount'),
).mountPoint;

const length = (list) => list.length;
const ofPath = (name, find) => contender(name, find, (found) => found.mountPoint === path && count);
const contenders = () => [
  unparsedRead(),
  contender('**listMountsSync**', listMountsSync, length),
  inC('A list by libmount', 'libmount-list'),
  contender(
    '**listMountsSync**, under',
    () => listMountsSync({ under: path }),
    (found) => found.length === 1 && count,
  ),
  contender('**listMountsSync**, maxAge', () => listMountsSync({ maxAge: 60_000 }), length),
  contender('**listDiskUsage**', listDiskUsage, length),
  ofPath('**MOUNT_INFO**', () => fsinfoSync(path, 'MOUNT_INFO')),
  ofPath('**MOUNT_INFO**, maxAge', () => fsinfoSync(path, 'MOUNT_INFO', { maxAge: 60_000 })),
  ofPath('A look-up by the split parser', () => findByPath(splitParser(), path)),
];
const backend = kernelSupport().statmount ? 'with statmount' : 'without statmount';
printRaces(`A node with ${count.toLocaleString('en')} mounts, ${backend}`, {
  Idle: await race(contenders(), count, 9),
  Busy: await whileBusy(() => race(contenders(), count, 9)),
});
