// Which mount is at a path, while mounts come and go.
import { fsinfo } from '../attributes/fsinfo.js';
import { FsinfoError } from '../errors/fsinfo-error.js';
import type { Mount } from '../mount/mount.js';
import { locateCall } from '../namespaces/locate.js';
import { callAsync } from '../native/call.js';
import { isMountPoint } from '../query/is-mount-point.js';
import type { QueryOptions } from '../query/options.js';

export function undefinedIfMissing(error: unknown): undefined {
  if (error instanceof FsinfoError && ['ENOENT', 'ENOTDIR'].includes(error.code)) return undefined;
  throw error;
}

/** The real path of a mount's root. */
const pathOf = ({ mountPoint, root }: Mount): string =>
  root.endsWith('//deleted') ? `${mountPoint} (deleted)` : mountPoint;

// A mount can go between any two calls, and the path then leads to its parent. So one counts only
// if its mount point is the path: as spelt or, at the cost of reading the table, as resolved.
async function findMountAt(path: string, options: QueryOptions): Promise<Mount | undefined> {
  if (!(await isMountPoint(path, options))) return undefined;
  const mount = await fsinfo(path, 'MOUNT_INFO', options).catch(undefinedIfMissing);
  if (mount?.mountPoint === path) return mount;

  const { holder, realPath } = await callAsync(locateCall(path, options.pid ?? 0), options);
  if (holder) return [holder.mountPoint, pathOf(holder)].includes(realPath) ? holder : undefined;
  if (!(await isMountPoint(path, options))) return undefined;
  const reason = 'the mount is outside the root directory; for another namespace, give "pid"';
  throw new FsinfoError({ code: 'EXDEV', syscall: 'poll', path, reason });
}

/** Undefined if nothing is mounted at `path`, or there is no such path. */
export function mountAt(path: string, options: QueryOptions): Promise<Mount | undefined> {
  return findMountAt(path, options).catch(undefinedIfMissing);
}
