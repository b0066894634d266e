// Answers from a kept table, without statmount and then with it.
import { fsinfo, fsinfoSync, kernelSupport, listMountsSync } from 'fsinfo';
import { mkdirSync } from 'node:fs';
import { whileChanging } from './support/load.js';
import { contender, race } from './support/race.js';
import { printRaces } from './support/report.js';
import { findByPath, inC, splitParser, unparsedRead } from './support/rivals.js';
import { alsoWithoutStatmount, countMounts, enterStage, growTo, mount } from './support/stage.js';

alsoWithoutStatmount();
const stage = enterStage();
const KEEP = { maxAge: 60_000 };
const backend = kernelSupport().statmount ? 'with statmount' : 'without statmount';

const parent = `${stage}/parent`;
for (const path of [parent, `${parent}/a`, `${parent}/b`, `${parent}/c`]) {
  mkdirSync(path);
  mount('-t', 'tmpfs', 'tmpfs', path);
}
const last = growTo(stage, 10_000);

const lookUp = (path) => (options) => fsinfoSync(path, 'MOUNT_INFO', options).mountPoint;
const children = (options) => fsinfoSync(parent, 'MOUNT_CHILDREN', options).length;
const kept = (call) => contender('**fsinfo**', () => call(KEEP));

printRaces(`MOUNT_INFO with maxAge, ${backend}`, {
  'The last of 10,000': await race(
    [
      inC('statx + poll in C', 'bare-poll', last),
      kept(lookUp(last)),
      contender('Split parser in JS', () => findByPath(splitParser(), last).mountPoint),
    ],
    last,
  ),
});

printRaces(`Lists with maxAge, ${backend}`, {
  MOUNT_CHILDREN: await race([kept(children), unparsedRead(() => 3)], 3),
  listMountsSync: await race(
    [kept((options) => listMountsSync(options).length), unparsedRead()],
    countMounts(),
  ),
});

const calls = {
  'MOUNT_INFO, early': [lookUp(parent), parent],
  'MOUNT_INFO, last': [lookUp(last), last],
  'Its promise': [(options) => fsinfo(parent, 'SOURCE', options), 'tmpfs'],
  MOUNT_CHILDREN: [children, 3],
  listMountsSync: [(options) => listMountsSync(options).length > 9900, true],
};
await whileChanging(stage, 5000, async () => {
  const races = {};
  for (const [name, [call, answer]] of Object.entries(calls)) {
    // Turns that are long enough to hold several reads of the table.
    const both = [contender('Without', () => call()), contender('**With**', () => call(KEEP))];
    races[name] = await race(both, answer, 5, 200e6);
  }
  printRaces(`maxAge at 100 changes a second, ${backend}`, races);
});
