import { invalidValue } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import { checkNamespace, type NamespaceReference } from '../namespaces/reference.js';
import { type Call, callAsync, callSync } from '../addon/call.js';
import { Context, type Selection } from '../addon/selection.js';
import {
  checkKeys,
  checkMaxAge,
  checkPid,
  type Form,
  type MaxAgeOptions,
} from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import { checkFilters, FILTER_KEYS, type MountFilter, selectionOf, testOf } from './filter.js';
import { keptTableCall, tableCall } from './table-call.js';

export interface ListSyncOptions extends MountFilter, MaxAgeOptions {
  /**
   * List the mounts as this process sees them.
   * @defaultValue The caller.
   */
  pid?: number | undefined;
  /** List the mounts of this namespace, which need have no process in it. Not with `pid`. */
  namespace?: NamespaceReference | undefined;
}

export interface ListOptions extends ListSyncOptions, WaitOptions {}

function scopeCall(options: ListSyncOptions | undefined, selection?: Selection): Call<Mount[]> {
  const { pid, namespace } = options ?? {};
  const maxAge = checkMaxAge(options?.maxAge);
  if (namespace === undefined) {
    // The objects of a kept table are made once for all calls, so nothing is saved by selecting.
    return maxAge > 0 ? keptTableCall(checkPid(pid), maxAge) : tableCall(checkPid(pid), selection);
  }
  if (pid !== undefined) throw invalidValue('options.pid', 'left out if namespace is given', pid);
  return checkNamespace('options.namespace', namespace)(selection);
}

interface Listing {
  call: Call<Mount[]>;
  /** Keeps those of the call's mounts that pass the filters. */
  choose: (mounts: Mount[]) => Mount[];
}

/**
 * The call gives at least the mounts that pass the filters and, by default, all that lie on the
 * path to one of them. `namespace` is refused unless it is among `scopeKeys`.
 */
export function planListing(
  options: ListOptions | undefined,
  form: Form,
  scopeKeys: readonly string[] = ['pid'],
  context = Context.Above,
): Listing {
  checkKeys(options, [...scopeKeys, ...FILTER_KEYS, 'maxAge'], form);
  const filters = checkFilters(options);
  const selection = selectionOf(filters);
  const test = testOf(filters);
  return {
    call: scopeCall(options, selection && { ...selection, context }),
    choose: (mounts) => (test ? mounts.filter(test) : mounts),
  };
}

/** Gives just the mounts that pass the filters. */
export function listMountsCall(
  options: ListOptions | undefined,
  form: Form,
  scopeKeys?: readonly string[],
): Call<Mount[]> {
  const { call, choose } = planListing(options, form, scopeKeys, Context.None);
  return { ...call, read: (reader) => choose(call.read(reader)) };
}

const ANY_SCOPE = ['pid', 'namespace'];

/**
 * Lists the mounts in the kernel's order, [covered](queries.md#covered-mounts) ones too. It asks no
 * filesystem, so a hung mount does not hold it up. On a host with thousands of mounts, `types`,
 * `under` and `source` are quicker than filtering the result.
 *
 * @returns The mounts that pass every filter. With `maxAge` they are frozen, but the array is not.
 * @throws `ESRCH` if there is no process `pid`.
 * @throws `EINVAL` if `namespace` is not a mount namespace.
 * @throws `EPERM` if the caller may not list `namespace`.
 * @throws `ESTALE` if `namespace` is an entry of `listMountNamespaces()` that has gone since.
 * @example
 * ```js
 * import { listMounts } from 'fsinfo';
 *
 * const [{ mountPoint }] = await listMounts({ under: '/mnt/share', types: 'tmpfs' });
 * console.log(mountPoint); // /mnt/share
 * ```
 */
export async function listMounts(options?: ListOptions): Promise<Mount[]> {
  return callAsync(listMountsCall(options, 'promise', ANY_SCOPE), options);
}

/** The synchronous form of `listMounts()`. */
export function listMountsSync(options?: ListSyncOptions): Mount[] {
  return callSync(listMountsCall(options, 'sync', ANY_SCOPE));
}
