import { addon } from '../addon/addon.js';
import { type Call, callAsync, callSync } from '../addon/call.js';
import { ReplyReader } from '../addon/reply.js';
import { coveredError, Need } from '../query/facts.js';
import type { Form } from '../core/call-options.js';
import {
  checkQueryOptions,
  loneMaxAge,
  type QueryOptions,
  type QuerySyncOptions,
} from '../query/options.js';
import { readCounts } from '../addon/records/statfs.js';
import { inRoot } from '../query/root.js';
import { checkTarget, type Target } from '../query/target.js';
import { type DiskUsage, usageOf } from './usage.js';

/** Reads the statfs section of a query, without the cost of bigints. */
function readUsage(reader: ReplyReader): DiskUsage {
  if (!reader.boolean()) throw coveredError(undefined);
  return usageOf(readCounts(reader));
}

function diskUsageCall(
  target: Target,
  options: QueryOptions | undefined,
  form: Form,
): Call<DiskUsage> {
  const checked = checkTarget(target);
  const { flags, pid, maxAge, root } = checkQueryOptions(options, form);
  const { kind, path } = checked;
  const value = inRoot(checked, root);
  return {
    syscall: 'statfs',
    path,
    start: (binding, ticket) =>
      binding.query(ticket, value, kind | flags | Need.Statfs, pid, maxAge),
    read: readUsage,
  };
}

/**
 * Tells how full the filesystem that holds `target` is, with the numbers of `df -B1` and `df -i`. It
 * asks the filesystem, so give it a `timeout` if that [may hang](hung-mounts.md).
 *
 * @param target - A path, a file descriptor or a mount. See [Targets](queries.md#targets).
 * @returns The space in bytes, and the inodes.
 * @throws `ENOENT` if the path or the mount does not exist.
 * @throws `EXDEV` if the target is a mount that another [covers](queries.md#covered-mounts).
 * @throws `ENOTCONN` if the filesystem's FUSE daemon has died.
 * @throws `ETIMEDOUT` if the filesystem does not answer within `timeout`.
 * @example
 * ```js
 * import { diskUsage } from 'fsinfo';
 *
 * const { available, total } = await diskUsage('/var', { timeout: 2000 });
 * console.log(`${available} of ${total} bytes are available`);
 * ```
 */
export async function diskUsage(target: Target, options?: QueryOptions): Promise<DiskUsage> {
  return callAsync(diskUsageCall(target, options, 'promise'), options);
}

/** The synchronous form of `diskUsage()`. */
export function diskUsageSync(target: Target, options?: QuerySyncOptions): DiskUsage {
  const isPlain = options === undefined || loneMaxAge(options) !== undefined;
  if (typeof target === 'string' && isPlain && addon().quickStatfs(target)) {
    return usageOf(readCounts(new ReplyReader('')));
  }
  return callSync(diskUsageCall(target, options, 'sync'));
}
