// Usage: df-wrappers.js PACKAGE PATH
// The contenders that run `df`, in a process of their own. It talks as rivals.c does.
import checkDiskSpace from 'check-disk-space';
import mountPoint from 'mount-point';
import { createInterface } from 'node:readline';
import { fsSize } from 'systeminformation';
import { contender } from './support/race.js';

const [name, path] = process.argv.slice(2);
const WORK = {
  'mount-point': () => mountPoint(path),
  'check-disk-space': async () => (await checkDiskSpace(path)).size,
  systeminformation: async () => (await fsSize()).find(({ mount }) => mount === path)?.size,
};

const { turn } = contender(name, WORK[name]);
for await (const line of createInterface({ input: process.stdin })) {
  const { wall, cpu, answer } = await turn(Number(line));
  console.log(`${wall} ${cpu} ${answer}`);
}
