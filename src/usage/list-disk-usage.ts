import { callAsync, callSync } from '../addon/call.js';
import { onAbort } from '../core/abort.js';
import { checkDuration } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import { type ListOptions, type ListSyncOptions, planListing } from '../mounts/list-mounts.js';
import { type DiskUsageEntry, entryOf, phasesOf } from './phases.js';
import { type Reading, statfsMounts, statfsMountsSync } from './statfs-mounts.js';

/** `namespace` is left out: without a process there is no root from which to reach the mounts. */
export type ListDiskUsageOptions = Omit<ListOptions, 'namespace'>;
/** The options of `listDiskUsage()`, without `timeout` and `signal`. */
export type ListDiskUsageSyncOptions = Omit<ListSyncOptions, 'namespace'>;

/** In ms. A `timeout` that suits one mount may be too short for the table of a busy host. */
const LEAST_FOR_TABLE = 10_000;

/**
 * Tells how full every mount is, like `df -a`. A mount that fails has an error on its own entry, and
 * does not fail the call. Here `timeout` applies to each mount: one that is silent for that long
 * gets an `ETIMEDOUT` error. See [Disk usage](disk-usage.md#check-every-mount).
 *
 * @returns An entry for each mount that passes the filters, in the order of `listMounts()`.
 * @throws `ESRCH` if the process `pid` does not exist, or ends during the call.
 * @throws `ETIMEDOUT` if the mount table cannot be read within `timeout` or 10 seconds, whichever is
 * longer.
 * @throws `EMFILE` if the process has no free file descriptor.
 * @throws `EAGAIN` if no thread can be started.
 * @example
 * ```js
 * import { listDiskUsage } from 'fsinfo';
 *
 * for (const entry of await listDiskUsage({ under: '/mnt', timeout: 5000 })) {
 *   console.log(entry.mount.mountPoint, 'usage' in entry ? entry.usage.used : entry.error.code);
 * }
 * ```
 */
export async function listDiskUsage(options?: ListDiskUsageOptions): Promise<DiskUsageEntry[]> {
  const { call, choose } = planListing(options, 'promise');
  const { pid = 0, signal } = options ?? {};
  const timeout = checkDuration('options.timeout', options?.timeout) ?? Infinity;
  const table = await callAsync(call, { signal, timeout: Math.max(timeout, LEAST_FOR_TABLE) });
  const mounts = choose(table);
  const readings = new Map<Mount, Reading>();

  // When one call fails for all, those that wait for a hung mount must not keep the process alive.
  const calls = new AbortController();
  const abort = (): void => {
    calls.abort(signal?.reason);
  };
  if (signal?.aborted) abort();
  const stopListening = signal && onAbort(signal, abort);
  try {
    for (const request of phasesOf(mounts, table, readings)) {
      await statfsMounts(request, pid, { signal: calls.signal, timeout });
    }
  } catch (error) {
    abort();
    throw error;
  } finally {
    stopListening?.();
  }
  return mounts.map((mount) => entryOf(mount, readings));
}

/** The synchronous form of `listDiskUsage()`. */
export function listDiskUsageSync(options?: ListDiskUsageSyncOptions): DiskUsageEntry[] {
  const { call, choose } = planListing(options, 'sync');
  const table = callSync(call);
  const mounts = choose(table);
  const readings = new Map<Mount, Reading>();
  for (const request of phasesOf(mounts, table, readings)) {
    statfsMountsSync(request, options?.pid ?? 0);
  }
  return mounts.map((mount) => entryOf(mount, readings));
}
