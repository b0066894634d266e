// What the other threads of this process are doing, for tests that would otherwise have to guess how
// long they take. It does without vitest, so that a test's child can use it too.
import { readdirSync, readFileSync } from 'node:fs';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';

/** One file of /proc for each thread but the main one. */
export function ofEachThread(file) {
  return readdirSync('/proc/self/task').flatMap((thread) => {
    if (Number(thread) === process.pid) return [];
    try {
      return readFileSync(`/proc/self/task/${thread}/${file}`, 'utf8');
    } catch (error) {
      if (error.code === 'ENOENT' || error.code === 'ESRCH') return []; // It has just ended.
      throw error;
    }
  });
}

/** How many threads wait for a FUSE daemon. */
export const countStuck = () =>
  ofEachThread('wchan').filter((place) => /fuse|request_wait/.test(place)).length;

/**
 * A text that changes whenever a thread of the addon runs, or undefined if any thread can run now.
 * A new thread has the addon's name only once it has run.
 */
function activity() {
  const statuses = ofEachThread('status');
  if (statuses.some((status) => /^State:\tR/m.test(status))) return undefined;
  return statuses
    .filter((status) => status.startsWith('Name:\tfsinfo-'))
    .map((status) => status.match(/^(Pid|.*ctxt_switches):.*/gm))
    .join();
}

/** In ms. The pool's watchdog runs every 2 while there is a queue. */
const BETWEEN_LOOKS = 5;

/** Returns a function that tells whether no thread has had anything to do since its last call. */
function stillness() {
  let now;
  return () => {
    const before = now;
    now = activity();
    return now !== undefined && now === before;
  };
}

/** Resolves when the addon has done all it can: each thread is idle or stuck, and each reply is in. */
export async function settled() {
  for (const isStill = stillness(); !isStill();) {
    await sleep(BETWEEN_LOOKS);
    await setImmediate(); // Replies come between a timer and an immediate.
  }
}

/** The same with the event loop blocked, so that replies stay on their way. */
export function settledSync() {
  const never = new Int32Array(new SharedArrayBuffer(4));
  for (const isStill = stillness(); !isStill();) Atomics.wait(never, 0, 0, BETWEEN_LOOKS);
}

/**
 * From now on, a timer that is due fires only once the addon has `settled`. So a `timeout` ends just
 * the calls that are stuck, however long the others wait for a CPU. Returns what undoes that.
 */
export function holdTimers() {
  const { setTimeout, clearTimeout } = globalThis;
  const due = new Map();
  let settling;
  function fireAll() {
    settling = undefined;
    for (const [timer, callback] of due) {
      due.delete(timer);
      callback();
    }
  }
  globalThis.setTimeout = (callback, delay, ...args) => {
    const timer = setTimeout(() => {
      due.set(timer, () => callback(...args));
      settling ??= settled().then(fireAll);
    }, delay);
    return timer;
  };
  globalThis.clearTimeout = (timer) => {
    due.delete(timer);
    clearTimeout(timer);
  };
  return async () => {
    Object.assign(globalThis, { setTimeout, clearTimeout });
    await settling;
  };
}
