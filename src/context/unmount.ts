import { checkBoolean } from '../errors/arguments.js';
import { checkPath, type PathLike, toNativePath } from '../names/path.js';
import { type Call, callAsync, callSync } from '../native/call.js';
import { checkKeys, type Form } from '../query/options.js';
import type { WaitOptions } from '../waiting/deadline.js';
import { readOutcome, throwIfFailed } from './outcome.js';

/** How to unmount. */
export interface UnmountOptions {
  /** Detach the mount and all below it now, even if it is busy. */
  lazy?: boolean | undefined;
  /** First end the requests that a network or FUSE filesystem is waiting on. */
  force?: boolean | undefined;
  /** Whether to follow a symlink at the end of the path. True by default. */
  followSymlinks?: boolean | undefined;
}

const MNT_FORCE = 1;
const MNT_DETACH = 2;
const UMOUNT_NOFOLLOW = 8;

function unmountCall(given: PathLike, options: UnmountOptions | undefined, form: Form): Call<void> {
  const path = checkPath('path', given);
  checkKeys(options, ['lazy', 'force', 'followSymlinks'], form);
  const { lazy = false, force = false, followSymlinks = true } = options ?? {};
  const flags =
    (checkBoolean('options.force', force) ? MNT_FORCE : 0) |
    (checkBoolean('options.lazy', lazy) ? MNT_DETACH : 0) |
    (checkBoolean('options.followSymlinks', followSymlinks) ? 0 : UMOUNT_NOFOLLOW);
  return {
    syscall: 'umount',
    path,
    start: (binding, ticket) => binding.unmount(ticket, toNativePath('path', path), flags),
    read(reader) {
      throwIfFailed(readOutcome(reader), { path });
    },
  };
}

/** Removes the topmost mount at a path. One that times out may still take effect. */
export async function unmount(
  path: PathLike,
  options?: UnmountOptions & WaitOptions,
): Promise<void> {
  return callAsync(unmountCall(path, options, 'promise'), options);
}

/** `unmount` on the calling thread. */
export function unmountSync(path: PathLike, options?: UnmountOptions): void {
  callSync(unmountCall(path, options, 'sync'));
}
