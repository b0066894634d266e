// The other side of native/namespaces/locate.h.
import type { Mount } from '../core/mount.js';
import type { PathLike } from '../core/path-like.js';
import type { Call } from '../addon/call.js';
import { readMounts } from '../addon/records/mount.js';
import { type CheckedRoot, inRoot } from '../query/root.js';
import { checkPathTarget } from '../query/target.js';

/** Where a path leads, all learnt from one open file. */
export interface Location {
  /** The mount that holds it. */
  holder: Mount;
  /** Its path within that mount's filesystem. */
  directory: string;
  /** The mounts that show any of it, and all that could cover them. */
  mounts: Mount[];
}

export function locateCall(
  path: PathLike,
  pid: number,
  maxAge: number,
  root: CheckedRoot,
): Call<Location> {
  const target = checkPathTarget('path', path);
  return {
    syscall: 'fsinfo',
    path: target.path,
    start: (binding, ticket) => binding.locate(ticket, inRoot(target, root), pid, maxAge),
    read(reader) {
      const [holder] = readMounts(reader) as [Mount];
      return { holder, directory: reader.name(), mounts: readMounts(reader) };
    },
  };
}
