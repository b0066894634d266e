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

/** Whether something is mounted at `path`: a bind mount counts, of a file too. */
export async function isMountPoint(path: PathLike, options?: QueryOptions): Promise<boolean> {
  return callAsync(isMountPointCall(path, options, 'promise'), options);
}

/** `isMountPoint` on the calling thread. */
export function isMountPointSync(path: PathLike, options?: QuerySyncOptions): boolean {
  return callSync(isMountPointCall(path, options, 'sync'));
}
