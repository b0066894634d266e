import { Symptom } from '../addon/records/symptoms.js';
import { type Call, callSync, callWithin } from '../addon/call.js';
import { ask, runAsync, runSync, type Steps, take } from '../addon/steps.js';
import type { Form } from '../core/call-options.js';
import { type WaitOptions, withDeadline } from '../core/deadline.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Unplaced } from '../core/mount.js';
import { isLinuxAtLeast } from '../core/versions.js';
import { listMountsCall } from '../mounts/list-mounts.js';
import { coveredError, Need } from '../query/facts.js';
import {
  type CheckedOptions,
  checkQueryOptions,
  type QueryOptions,
  type QuerySyncOptions,
} from '../query/options.js';
import { QueryCall } from '../query/query-call.js';
import { type CheckedTarget, checkTarget, type Target } from '../query/target.js';
import {
  type MountHealth,
  problemOfDriver,
  problemOfError,
  problemOfMount,
  readOnlyAfterError,
} from './diagnosis.js';

/**
 * Before Linux 6.6, ext4 answers an error by making its superblock read-only, with no other mark. A
 * mount that is still `rw` shows that it was not mounted that way.
 */
function* wasForcedReadOnly(mount: Unplaced, pid: number | undefined): Steps<boolean> {
  if (!mount.superOptions.startsWith('ro') || isLinuxAtLeast('6.6')) return false;
  if (mount.options.startsWith('rw')) return true;
  const others = yield* ask(listMountsCall({ pid, types: mount.fsType }, 'sync'));
  return others.some(
    ({ major, minor, options }) =>
      major === mount.major && minor === mount.minor && options.startsWith('rw'),
  );
}

/**
 * Gives null if the timeout passes. Each question has all of it, or the second would count as hung
 * after the event loop has been busy.
 */
function askUnlessHung<Result>(call: Call<Result>, wait?: WaitOptions): Steps<Result | null> {
  return take({
    now: () => callSync(call),
    within: () =>
      withDeadline(wait, (deadline) =>
        callWithin(call, deadline).catch((error: unknown) => {
          if (deadline?.passed && error instanceof FsinfoError && error.code === 'ETIMEDOUT')
            return null;
          throw error;
        }),
      ),
  });
}

function* look(
  target: CheckedTarget,
  options: CheckedOptions,
  wait: WaitOptions | undefined,
  needs: number,
) {
  const call = new QueryCall(target, options, Need.Symptoms | needs, (all) => all);
  const facts = yield* askUnlessHung(call, wait);
  if (!facts) return null;
  const { symptoms, superblock: mount, path } = facts;
  if (!symptoms) throw coveredError(facts.mount?.mountPoint);
  const error = symptoms.failure && new FsinfoError({ ...symptoms.failure, path });
  // A failed look-up can make the table call a bind's source deleted, so an error comes first.
  const found = problemOfDriver(symptoms) ?? (error ? problemOfError(error) : undefined);
  return { symptoms, mount, error, found };
}

function* examine(
  target: Target,
  options: QueryOptions | undefined,
  form: Form,
): Steps<MountHealth> {
  const checked = [checkTarget(target), checkQueryOptions(options, form), options] as const;
  // Without statmount the mount costs a read of the table, which a healthy filesystem is spared.
  const first = yield* look(...checked, 0);
  const needsMount = first?.error
    ? !problemOfError(first.error)
    : first && !first.found && first.symptoms.flags & Symptom.WantsMount;
  const last = needsMount ? yield* look(...checked, Need.Mount) : first;
  if (!last) {
    return {
      problem: 'hung',
      message: `The filesystem gave no answer within ${options?.timeout ?? 0} ms.`,
    };
  }

  const { symptoms, mount, error, found } = last;
  const health = found ?? (mount && problemOfMount(mount, symptoms));
  if (health) return health;
  if (mount && symptoms.flags & Symptom.HasErrors) {
    if (yield* wasForcedReadOnly(mount, options?.pid)) return readOnlyAfterError();
  }
  if (error) throw error;
  return { problem: null, message: null };
}

/** For an error on the way to the target, which lies below a mount that has failed. */
function problemOrThrow(error: unknown): MountHealth {
  const health = error instanceof FsinfoError && problemOfError(error);
  if (health) return health;
  throw error;
}

/**
 * Tells whether the filesystem that holds `target` works and, if it does not, why. It writes nothing.
 * Give it a `timeout`, or a filesystem that hangs keeps it waiting. See
 * [Storage drivers](storage-drivers.md#a-volumes-condition).
 *
 * @param target - A path, a descriptor or a mount.
 * @returns The problem and a sentence about it, or null for both. When `timeout` passes, the problem
 * is `'hung'`.
 * @throws `ENOENT` if the path does not exist, or sysfs is needed and not mounted.
 * @throws `EXDEV` if the target is a mount that another covers.
 * @throws `EACCES` if the caller may not ask the filesystem.
 * @throws `ENOTDIR` for a file of btrfs or f2fs, if no directory of that filesystem is in sight.
 * @throws `EIO`, or whatever else the filesystem says, if that proves none of the problems.
 * @example
 * ```js
 * import { mountHealth } from 'fsinfo';
 *
 * const { problem, message } = await mountHealth('/mnt/share', { timeout: 5000 });
 * console.log(problem === null ? 'healthy' : message); // healthy
 * ```
 */
export async function mountHealth(target: Target, options?: QueryOptions): Promise<MountHealth> {
  const steps = examine(target, options, 'promise');
  return runAsync(steps, { signal: options?.signal }).catch(problemOrThrow);
}

/** The synchronous form of `mountHealth()`. */
export function mountHealthSync(target: Target, options?: QuerySyncOptions): MountHealth {
  try {
    return runSync(examine(target, options, 'sync'));
  } catch (error) {
    return problemOrThrow(error);
  }
}
