// Which mount is at a path, while mounts come and go.
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import { type Call, callAsync } from '../addon/call.js';
import { readMount } from '../addon/records/mount.js';
import type { NativePlace } from '../addon/operation.js';
import type { QueryOptions } from '../query/options.js';
import type { BasedPath } from '../query/based-path.js';

/** `base` is where the path starts if it is relative, or else its root if that is. */
export interface AwaitedPath extends BasedPath {
  value: NativePlace;
}

export function undefinedIfMissing(error: unknown): undefined {
  if (error instanceof FsinfoError && ['ENOENT', 'ENOTDIR'].includes(error.code)) return undefined;
  throw error;
}

function mountAtCall({ path, base, value }: AwaitedPath, pid = 0): Call<Mount | undefined> {
  return {
    syscall: 'statx',
    path,
    start: (binding, ticket) => binding.mountAt(ticket, value, 0, pid, 0, base),
    read(reader) {
      if (!reader.boolean()) return undefined;
      const mount = readMount(reader);
      if (mount) return mount;
      const reason = 'the mount is outside the root directory; for another namespace, give "pid"';
      throw new FsinfoError({ code: 'EXDEV', syscall: 'poll', path, reason });
    },
  };
}

/** Undefined if nothing is mounted there, or there is no such path. */
export function mountAt(based: AwaitedPath, options: QueryOptions): Promise<Mount | undefined> {
  return callAsync(mountAtCall(based, options.pid), options).catch(undefinedIfMissing);
}
