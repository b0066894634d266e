// Waiting for one path. It needs no copy of the table: each change is a reason to look again.
import { fsinfo } from '../attributes/fsinfo.js';
import { invalidValue } from '../core/arguments.js';
import { isShortage } from '../core/shortage.js';
import type { Mount } from '../core/mount.js';
import { checkPath, isPathLike, type PathLike } from '../core/path-like.js';
import { checkKeys, checkPid } from '../core/call-options.js';
import type { QueryOptions } from '../query/options.js';
import { followBase } from '../query/based-path.js';
import { checkRoot, inRoot, type RootOptions } from '../query/root.js';
import { checkPathTarget } from '../query/target.js';
import { type Deadline, type WaitOptions, withDeadline } from '../core/deadline.js';
import { openFeed } from './feed.js';
import { type AwaitedPath, mountAt, undefinedIfMissing } from './mount-at.js';

export interface WaitForMountOptions extends WaitOptions, RootOptions {
  /** Resolve the path as this process does. */
  pid?: number | undefined;
}

/** Gives undefined to go on waiting. */
type Look<Result> = (
  based: () => AwaitedPath,
  options: QueryOptions,
) => Promise<Result | undefined>;

const REST_AFTER_SHORTAGE = 20;

// Without statmount a look can cost a read of the table, so it is followed by a rest in proportion.
const restAfter = (start: number): number => Math.min(9 * (performance.now() - start), 1000);

/** Looks now and after each change, until `look` gives an answer or the deadline passes. */
function keepLooking<Result>(
  based: () => AwaitedPath,
  pid: number | undefined,
  look: Look<Result>,
  deadline: Deadline | undefined,
): Promise<Result> {
  const { path } = based();
  let release: (() => void) | undefined;
  return new Promise<Result>((resolve, reject: (error: Error) => void) => {
    if (deadline?.passed) throw deadline.errorFor({ syscall: 'poll', path });
    deadline?.onPassed(() => {
      reject(deadline.errorFor({ syscall: 'poll', path }));
    });

    const done = new AbortController();
    let rest: NodeJS.Timeout | undefined;
    let busy = false;
    let changed = false;

    const lookAgain = (): void => {
      changed = busy;
      if (busy) return;
      busy = true;
      const start = performance.now();
      look(based, { pid, signal: done.signal }).then(
        (result) => {
          if (result !== undefined) resolve(result);
          else restFor(restAfter(start));
        },
        (error: unknown) => {
          changed = true;
          if (isShortage(error)) restFor(REST_AFTER_SHORTAGE);
          else reject(error as Error);
        },
      );
    };
    const restFor = (time: number): void => {
      if (!done.signal.aborted) rest = setTimeout(endRest, time);
    };
    const endRest = (): void => {
      busy = false;
      if (changed) lookAgain();
    };

    const [feed] = openFeed({
      pid: pid ?? 0,
      keepTable: false,
      onDelta: lookAgain,
      onError: reject,
    });
    release = () => {
      feed.close();
      done.abort();
      clearTimeout(rest);
    };
    lookAgain();
  }).finally(() => release?.());
}

function waitUntil<Result>(
  path: PathLike,
  options: WaitForMountOptions | undefined,
  look: Look<Result>,
): Promise<Result> {
  const checked = checkPath('path', path);
  if (checked === '') throw invalidValue('path', 'a path that is not empty', path);
  checkKeys(options, ['pid', 'root'], 'promise');
  const [pid, root] = [checkPid(options?.pid), options?.root];
  const value = inRoot(checkPathTarget('path', checked), checkRoot(root, pid));
  // Below a root, only the root's own path can depend on the working directory.
  const outermost = root === undefined ? checked : isPathLike(root) ? checkPath('root', root) : '/';
  const start = followBase(outermost, pid);
  const based = (): AwaitedPath => ({ path: checked, value, base: start().base });
  return withDeadline(options, (deadline) => keepLooking(based, options?.pid, look, deadline));
}

/**
 * Waits until something is mounted at `path`, and resolves at once if that is so already.
 *
 * @param path - It need not exist yet. Symlinks are followed.
 * @returns The mount that is there.
 * @throws `ETIMEDOUT` if `timeout` runs out.
 * @throws `ESRCH` if the process `pid` ends.
 * @throws `EXDEV` if the path leads to a mount of another namespace. Use `pid` for that.
 * @example
 * ```ts
 * import { waitForMount } from 'fsinfo';
 *
 * const { source } = await waitForMount('/mnt/data', { timeout: 30_000 });
 * ```
 */
export async function waitForMount(path: PathLike, options?: WaitForMountOptions): Promise<Mount> {
  return waitUntil(path, options, async (based, query) => mountAt(based(), query));
}

/**
 * Waits until nothing is mounted at `path`, and resolves at once if that is so already or there is
 * no such path. Its errors are those of `waitForMount()`.
 */
export async function waitForUnmount(path: PathLike, options?: WaitForMountOptions): Promise<void> {
  let mount: Mount | undefined;
  await waitUntil(path, options, async (based, query) => {
    // While it stays we ask by ID: to look at the path could fail the very unmount with EBUSY.
    const now = mount && (await fsinfo(mount, 'MOUNT_POINT_FULL', query).catch(undefinedIfMissing));
    if (!now || now !== mount?.mountPoint) mount = await mountAt(based(), query);
    return mount ? undefined : true;
  });
}
