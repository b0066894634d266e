// Questions with a small answer on a full host, in CPU time over that of reading mountinfo.
import {
  fsinfoSync,
  kernelSupport,
  listDiskUsageSync,
  listMountsSync,
  mountsOfDeviceSync,
  whereMountedSync,
} from 'fsinfo';
import { bindSync, mountSync, unmountSync } from 'fsinfo/context';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { contender, oneByOne, race } from './support/race.js';
import { duration, figure, mountsTitle, printTable } from './support/report.js';
import { unparsedRead } from './support/rivals.js';
import { alsoWithoutStatmount, countMounts, enterStage, growTo, mount } from './support/stage.js';

alsoWithoutStatmount();
const stage = enterStage();
const made = (path) => (mkdirSync(path, { recursive: true }), path);

function mountEleven(top) {
  mountSync('eleven', made(top), { type: 'ramfs' });
  for (let i = 0; i < 10; i++) mountSync('eleven', made(`${top}/${i}`), { type: 'ramfs' });
}

const counting = (name, work, count) => contender(name, work, (found) => found.length === count);

function unmounting(name, options) {
  const top = `${stage}/volumes/leaving`;
  return oneByOne(name, () => unmountSync(top, options), {
    before: () => mountEleven(top),
    check: () => !existsSync(`${top}/0`),
  });
}

/** Only root can make a loop device. It frees itself with the namespace. */
function ofDevice() {
  if (process.getuid() !== 0 || !existsSync('/dev/loop-control')) return [];
  const disk = made(`${stage}/disk`);
  execFileSync('mkfs.ext4', ['-q', `${stage}/image`, '8M']);
  mount('-o', 'loop', `${stage}/image`, disk);
  bindSync(disk, made(`${stage}/volumes/disk`));
  const device = fsinfoSync(disk, 'SOURCE');
  return [counting('mountsOfDevice, two results', () => mountsOfDeviceSync(device), 2)];
}

const volume = growTo(stage, 9985);
bindSync(volume, made(`${stage}/volumes/bind`));
const under = `${stage}/volumes/container`;
mountEleven(under);
const ofEleven = (name, list, filter) => counting(`${name}, 11 results`, () => list(filter), 11);

const questions = [
  unmounting('A recursive unmount of 11 mounts', { recursive: true }),
  unmounting('The same, lazy', { recursive: true, lazy: true }),
  ...ofDevice(),
  counting('whereMounted, one result', () => whereMountedSync(volume), 1),
  ofEleven('listMounts with under', listMountsSync, { under }),
  ofEleven('listMounts with types', listMountsSync, { types: 'ramfs', under: stage }),
  ofEleven('listMounts with source', listMountsSync, { source: 'eleven' }),
  ofEleven('listDiskUsage with under', listDiskUsageSync, { under }),
];
const mounts = countMounts();
const read = () => unparsedRead((lines) => lines === mounts);
const results = await race([read(), ...questions], true, 11);
// In a race of its own, since the unmounts change the table.
const kept = counting(
  'whereMounted with maxAge',
  () => whereMountedSync(volume, { maxAge: 60_000 }),
  1,
);
results.push((await race([read(), kept], true, 11))[1]);

const backend = kernelSupport().statmount ? 'with statmount' : 'without statmount';
printTable(
  `Small questions among ${mountsTitle(mounts)}, ${backend}`,
  ['', 'CPU time', 'Over the read'],
  results.map(({ name, cpu, cpuRatio, wrong }) => [
    name,
    duration(cpu),
    wrong === undefined ? `${figure(cpuRatio)}×` : '**wrong**',
  ]),
);
