// For a process that limits.js has started, with few descriptors and no-threads.c.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, rmdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { countStuck, ofEachThread } from '../support/threads.js';

export { holdTimers, settled } from '../support/threads.js';
export { sleep };

/** Takes all descriptors but `count`, and returns what gives them back. */
export function leaveFree(count) {
  const taken = [];
  try {
    for (;;) taken.push(openSync('/dev/null'));
  } catch (error) {
    if (error.code !== 'EMFILE') throw error;
  }
  for (const fd of taken.splice(0, count)) closeSync(fd);
  return () => taken.forEach((fd) => closeSync(fd));
}

const countPoolThreads = () =>
  ofEachThread('comm').filter((name) => name === 'fsinfo-pool\n').length;

/** Lets no thread start, once the pool's idle ones have ended. Returns what allows them again. */
export async function denyThreads({ watchdogs = 0 } = {}) {
  const flag = process.env.TEST_NO_THREADS;
  mkdirSync(flag);
  // An idle thread ends after a second, but a stuck one stays, and so does a watchdog beside it.
  while (countPoolThreads() > countStuck() + watchdogs) await sleep(20);
  return () => rmdirSync(flag);
}

export async function attempt(call) {
  try {
    return { value: await call() };
  } catch (error) {
    return { code: error.code ?? inspect(error) };
  }
}

/** A shell that was started in good time. */
export async function startShell() {
  const shell = spawn('sh', { stdio: ['pipe', 'pipe', 'inherit'] });
  async function run(command) {
    shell.stdin.write(`${command}; echo\n`);
    await once(shell.stdout, 'data');
  }
  await run('true');
  return { run, close: () => shell.stdin.end() };
}
