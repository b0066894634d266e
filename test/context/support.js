import { spawnSync } from 'node:child_process';
import { readdirSync, readlinkSync } from 'node:fs';
import { FsContext } from 'fsinfo/context';
import { expect, onTestFinished } from 'vitest';

/** One column of findmnt about a mount point; null if it is none. */
export function findmnt(column, path) {
  const { status, stdout } = spawnSync('findmnt', ['-nro', column, '-C', '-M', path]);
  return status === 0 ? String(stdout).trim() : null;
}

/** How many contexts this process has open. */
export function openContexts() {
  return readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).includes('fscontext');
    } catch {
      return false; // The listing's own descriptor is closed by now.
    }
  }).length;
}

/** A context that is disposed when the test ends. */
export function opened(type) {
  const context = FsContext.openSync(type);
  onTestFinished(() => context.disposeSync());
  return context;
}

export const failure = (code, message = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });
