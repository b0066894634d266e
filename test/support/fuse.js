import { readdirSync, readFileSync, statfsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { background } from './child.js';
import { directory } from './mounts.js';
import { filesystem, root, tool } from './needs.js';

const FUSE_MAGIC = 0x65735546;

export const FUSE_NEEDS = [root, filesystem('fuse'), tool('bindfs')];

/** Mounts a real FUSE filesystem that mirrors `source`, and returns its daemon. */
export async function bindfs(source, target, ...options) {
  const daemon = background('bindfs', '-f', ...options, directory(source), directory(target));
  while (statfsSync(target).type !== FUSE_MAGIC) {
    if (daemon.exitCode !== null) throw new Error(`bindfs exited with ${daemon.exitCode}`);
    await sleep(10);
  }
  return daemon;
}

/** Stops a daemon, and waits until none of its threads can answer. */
export async function hang(daemon) {
  const threads = `/proc/${daemon.pid}/task`;
  const isStopped = (thread) => / T /.test(readFileSync(`${threads}/${thread}/stat`, 'utf8'));
  daemon.kill('SIGSTOP');
  while (!readdirSync(threads).every(isStopped)) await sleep(10);
}
