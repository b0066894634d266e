import type { PathLike } from '../core/path-like.js';
import { type Call, callAsync, callSync } from '../addon/call.js';
import type { Form } from '../core/call-options.js';
import { checkQueryOptions, type QueryOptions, type QuerySyncOptions } from './options.js';
import { inRoot } from './root.js';
import { checkPathTarget } from './target.js';

function isMountPointCall(
  path: PathLike,
  options: QueryOptions | undefined,
  form: Form,
): Call<boolean> {
  const target = checkPathTarget('path', path);
  const { flags, pid, maxAge, root } = checkQueryOptions(options, form);
  return {
    syscall: 'statx',
    path: target.path,
    start: (binding, ticket) =>
      binding.isMountPoint(ticket, inRoot(target, root), flags, pid, maxAge),
    read: (reader) => reader.boolean(),
  };
}

/**
 * Tells whether something is mounted at `path`. A bind mount counts, of a file too. It answers even
 * if the mounted filesystem is broken.
 *
 * @param path - The file or directory.
 * @returns Whether it is the root of a mount.
 * @throws `ENOENT` if the path does not exist.
 * @throws `EXDEV` if the mount is detached or in another namespace, and statx cannot tell.
 * @example
 * ```js
 * import { isMountPoint } from 'fsinfo';
 *
 * console.log(await isMountPoint('/proc')); // true
 * console.log(await isMountPoint('/proc/self')); // false
 * ```
 */
export async function isMountPoint(path: PathLike, options?: QueryOptions): Promise<boolean> {
  return callAsync(isMountPointCall(path, options, 'promise'), options);
}

/** The synchronous form of `isMountPoint()`. */
export function isMountPointSync(path: PathLike, options?: QuerySyncOptions): boolean {
  return callSync(isMountPointCall(path, options, 'sync'));
}
