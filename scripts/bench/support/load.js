// What else the machine does during a race.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { compile } from '../../../test/support/compile.js';

async function beside(commands, work) {
  const children = commands.map(([program, ...args]) => spawn(program, args, { stdio: 'ignore' }));
  const exits = children.map((child) => once(child, 'exit'));
  try {
    const result = await work();
    if (children.some(({ exitCode }) => exitCode !== null)) throw new Error('The load ended early');
    return result;
  } finally {
    for (const child of children) child.kill('SIGKILL');
    await Promise.all(exits);
  }
}

function allowedCpus() {
  const [, list] = /^Cpus_allowed_list:\s*(\S+)/m.exec(readFileSync('/proc/self/status', 'utf8'));
  return list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  });
}

/**
 * Runs `work` with a spinning process on every core. Each is pinned, or the scheduler would at times
 * put two on one core, and leave another to the contender.
 */
export const whileBusy = (work) =>
  beside(
    allowedCpus().map((cpu) => ['taskset', '-c', cpu, 'sh', '-c', 'while :; do :; done']),
    work,
  );

/** Runs `work` at 100 changes a second, which use up the stage's first `count` volumes. */
export function whileChanging(stage, count, work) {
  const program = compile(new URL('../watch.c', import.meta.url));
  return beside([[program, 'change', `${stage}/volumes`, count]], work);
}
