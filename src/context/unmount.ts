import { checkBoolean } from '../core/arguments.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import { isWithin } from '../core/path-spelling.js';
import { runAsync, runSync, type Steps } from '../addon/steps.js';
import type { Holder } from '../busy/holder.js';
import { whyBusySteps } from '../busy/why-busy.js';
import { checkKeys, type Form } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import { localTypes } from '../filesystems/catalogue.js';
import type { Place } from '../query/target.js';
import { Attempt } from './attempt.js';
import { checkDestination, PLACE_KEYS, type PlaceOptions } from './place.js';

/** How to unmount. */
export interface UnmountOptions extends PlaceOptions {
  /**
   * Detaches the mount and all below it now, even if it is busy.
   * @defaultValue `false`
   */
  lazy?: boolean | undefined;
  /**
   * First ends the requests that a network or FUSE filesystem is waiting on.
   * @defaultValue `false`
   */
  force?: boolean | undefined;
  /**
   * Whether to follow a symlink at the end of the path.
   * @defaultValue `true`
   */
  followSymlinks?: boolean | undefined;
  /**
   * Removes every mount at or below the path, stacked and covered ones too.
   * @defaultValue `false`
   */
  recursive?: boolean | undefined;
}

/** The flags of umount2. */
const enum UnmountFlag {
  Force = 1,
  Detach = 2,
  NoFollow = 8,
}

/** The caller's descriptor keeps the mount busy, so the kernel cannot tell whether anything else does. */
function* checkIsIdle(attempt: Attempt): Steps<void> {
  const mount = yield* attempt.keepMount({ syscall: 'umount' });
  const isOwnHandle = ({ kind, pid, path }: Holder): boolean =>
    kind === 'file' &&
    pid === process.pid &&
    (path === mount.mountPoint || !isWithin(mount.mountPoint, path));
  const { holders } = yield* whyBusySteps(mount);
  const holder = holders.find((each) => each.kind !== 'mount' && !isOwnHandle(each));
  if (!holder) return;
  const user = holder.pid === null ? `a ${holder.kind} device` : `process ${holder.pid}`;
  const reason = `${user} uses '${holder.path}'`;
  throw new FsinfoError({ code: 'EBUSY', syscall: 'umount', reason });
}

function unmountSteps(given: Place, options: UnmountOptions | undefined, form: Form): Steps<void> {
  checkKeys(options, ['lazy', 'force', 'followSymlinks', 'recursive', ...PLACE_KEYS], form);
  const place = checkDestination('path', given, options);
  const { lazy = false, force = false, followSymlinks = true, recursive = false } = options ?? {};
  const flags =
    (checkBoolean('options.force', force) ? UnmountFlag.Force : 0) |
    (checkBoolean('options.lazy', lazy) ? UnmountFlag.Detach : 0) |
    (checkBoolean('options.followSymlinks', followSymlinks) ? 0 : UnmountFlag.NoFollow);
  const types = checkBoolean('options.recursive', recursive) ? localTypes() : null;
  return Attempt.at(place, function* (attempt) {
    if (place.path === undefined && !lazy) yield* checkIsIdle(attempt);
    yield* attempt.run(
      { path: place.path, syscall: 'umount' },
      (binding, ticket, handle) => binding.unmount(ticket, handle, flags, types),
      () => undefined,
    );
  });
}

/**
 * Removes the topmost mount at a path. It never waits behind the queries that are stuck on a hung
 * mount. One that times out may still take effect.
 *
 * @param path - A mount point; or a descriptor of a mount's root, to remove [that very
 * mount](mounting.md#unmount-by-a-descriptor) wherever it is by now.
 * @throws `EINVAL` if it is not a mount point.
 * @throws `EBUSY` if the mount is in use, which `whyBusy()` explains; or is the caller's own root.
 * @throws `EPERM` if the caller lacks `CAP_SYS_ADMIN`.
 * @example
 * ```js
 * import { unmount } from 'fsinfo/context';
 *
 * await unmount('/mnt/share', { recursive: true, timeout: 10_000 });
 * ```
 */
export async function unmount(path: Place, options?: UnmountOptions & WaitOptions): Promise<void> {
  return runAsync(unmountSteps(path, options, 'promise'), options);
}

/** The synchronous form of `unmount()`. */
export function unmountSync(path: Place, options?: UnmountOptions): void {
  runSync(unmountSteps(path, options, 'sync'));
}
