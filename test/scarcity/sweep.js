// Tries calls under each shortage, in a process that limits.js has started.
import { readdirSync, readFileSync } from 'node:fs';
import { inspect, isDeepStrictEqual } from 'node:util';
import { attempt, denyThreads, holdTimers, leaveFree, sleep } from './shortage.js';

export * as calls from './calls.js';
export * from './shortage.js';

const countOpen = () => readdirSync('/proc/self/fd').length;
const readTable = () => readFileSync('/proc/self/mountinfo', 'utf8');

/** The pipes of a program close after it has ended. Only a true leak waits the 20 s out. */
async function hasMoreOpenThan(count) {
  for (let tries = 0; tries < 2000 && countOpen() > count; tries++) await sleep(10);
  return countOpen() > count;
}

/** Gives the outcome of a call with so many free descriptors, and what it has left behind. */
async function tryOnce({ call, prepare, undo }, free, isTidy) {
  const open = isTidy && countOpen();
  prepare?.();
  const table = isTidy && readTable();
  const release = free === undefined ? undefined : leaveFree(free);
  const outcome = await attempt(call);
  release?.();
  const left = [];
  if (isTidy && outcome.code && readTable() !== table) left.push('a change');
  undo?.();
  if (isTidy && (await hasMoreOpenThan(open))) left.push('a descriptor');
  return { outcome, left };
}

/**
 * Tries each call with 0 to `most` free descriptors, with no thread, and again with all it needs.
 * `starved` has the names of those that were refused even with the most.
 */
export async function sweep(calls, most = 8) {
  const usual = new Map();
  const [faults, starved] = [[], []];
  const refused = { EMFILE: 0, EAGAIN: 0 };
  async function tryAll(situation, excuse, free) {
    for (const each of calls) {
      const { name, detail = '', mayFail } = each;
      const blame = (what) => faults.push(`${name} ${detail} with ${situation}: ${what}`);
      // A wait outlives a shortage, so it is its timeout that ends it, but only then.
      const isWait = name.startsWith('waitFor');
      const release = isWait && !excuse ? holdTimers() : undefined;
      // The first call may start what the process then keeps.
      const { outcome, left } = await tryOnce(each, free, each.isTidy && usual.has(each));
      await release?.();
      if (isWait && excuse && outcome.code === 'ETIMEDOUT') continue;
      if (!usual.has(each)) usual.set(each, outcome);
      if (left.length > 0) blame(`left ${left.join(' and ')}`);

      if (excuse && outcome.code === excuse) {
        refused[excuse]++;
        if (free === most) starved.push(name);
      } else if (!isDeepStrictEqual(outcome, usual.get(each)) || (outcome.code && !mayFail)) {
        blame(inspect(outcome).slice(0, 200));
      }
    }
  }

  await tryAll('plenty');
  for (let free = 0; free <= most; free++) await tryAll(`${free} free`, 'EMFILE', free);
  const release = await denyThreads();
  await tryAll('no thread', 'EAGAIN');
  release();
  await tryAll('plenty again');
  return { faults, refused, starved, swept: calls.map(({ name }) => name) };
}
