// Which mount is at a path, while mounts come and go.
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import { toNativePath } from '../core/path-like.js';
import { type Call, callAsync } from '../addon/call.js';
import { readMount } from '../addon/records/mount.js';
import type { QueryOptions } from '../query/options.js';
import type { BasedPath } from '../query/based-path.js';

export function undefinedIfMissing(error: unknown): undefined {
  if (error instanceof FsinfoError && ['ENOENT', 'ENOTDIR'].includes(error.code)) return undefined;
  throw error;
}

function mountAtCall({ path, base }: BasedPath, pid = 0): Call<Mount | undefined> {
  return {
    syscall: 'statx',
    path,
    start: (binding, ticket) =>
      binding.mountAt(ticket, toNativePath('path', path), 0, pid, 0, base),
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
export function mountAt(based: BasedPath, options: QueryOptions): Promise<Mount | undefined> {
  return callAsync(mountAtCall(based, options.pid), options).catch(undefinedIfMissing);
}
