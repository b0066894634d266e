// What a listing holds on to, and whether look-ups leak.
import { fsinfo, fsinfoSync, listMountsSync } from 'fsinfo';
import { readdirSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { figure, printTable } from './support/report.js';
import { enterStage, growTo } from './support/stage.js';

const path = growTo(enterStage(), 10_000);
setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

function snapshot() {
  collect();
  collect();
  const { heapUsed, external, rss } = process.memoryUsage();
  return { held: heapUsed + external, rss, descriptors: readdirSync('/proc/self/fd').length };
}

async function growthOver(work) {
  await work(200_000); // The young generation takes a while to reach its size.
  const before = snapshot();
  await work(1_000_000);
  const after = snapshot();
  const change = (key) => Math.round((after[key] - before[key]) / 1024);
  return `heap ${change('held')} KiB, resident ${change('rss')} KiB, ${after.descriptors - before.descriptors} descriptors`;
}

function lookUp(count) {
  for (let i = 0; i < count; i++) fsinfoSync(path, i % 2 ? 'MOUNT_INFO' : ['MOUNT_INFO', 'STATFS']);
}

async function lookUpLater(count) {
  for (let done = 0; done < count; done += 100) {
    await Promise.all(Array.from({ length: 100 }, () => fsinfo(path, 'MOUNT_INFO')));
  }
}

listMountsSync();
const empty = snapshot();
const mounts = listMountsSync();
const perMount = (snapshot().held - empty.held) / mounts.length;

printTable(
  'Memory',
  ['', 'Measured'],
  [
    ['Held for each listed mount', `${figure(perMount)} bytes`],
    ['Growth over a million Sync look-ups', await growthOver(lookUp)],
    ['Growth over a million promises', await growthOver(lookUpLater)],
  ],
);
