import { addon } from '../native/addon.js';
import { type Call, callAsync, callSync } from '../native/call.js';
import { ReplyReader } from '../native/reply.js';
import { coveredError, Need } from '../query/facts.js';
import {
  checkQueryOptions,
  type Form,
  type QueryOptions,
  type QuerySyncOptions,
} from '../query/options.js';
import { asNumber, readStatfs, type StatfsRecord } from '../query/statfs-record.js';
import { checkTarget, type Target } from '../query/target.js';

/** Space in bytes, as `df -B1` gives it. Past 2^53 it is rounded; `STATFS` is exact. */
export interface DiskUsage {
  total: number;
  used: number;
  free: number;
  /** Free to a user without privilege. */
  available: number;
  /** `used / (used + available)`, unrounded; null where there is no size. */
  usedPercent: number | null;
  /** Null where the filesystem does not count them. */
  inodes: { total: number; used: number; free: number } | null;
}

/** What -1 comes to, with which a filesystem says that it does not know. */
const UNKNOWN_COUNT = 2 ** 64;

function inodesOf({ files, filesFree }: StatfsRecord<number>): DiskUsage['inodes'] {
  // Ceph and vboxsf, for two, report more free inodes than they have.
  if (files === 0 || files === UNKNOWN_COUNT || filesFree > files) return null;
  return { total: files, used: files - filesFree, free: filesFree };
}

export function usageOf(statfs: StatfsRecord<number>): DiskUsage {
  const { fragmentSize } = statfs;
  const used = (statfs.blocks - statfs.blocksFree) * fragmentSize;
  const available = statfs.blocksAvailable * fragmentSize;
  return {
    total: statfs.blocks * fragmentSize,
    used,
    free: statfs.blocksFree * fragmentSize,
    available,
    usedPercent:
      statfs.blocks > 0 && used + available > 0 ? (100 * used) / (used + available) : null,
    inodes: inodesOf(statfs),
  };
}

/** Reads the statfs section of a query, without the cost of bigints. */
export function readUsage(reader: ReplyReader): DiskUsage {
  if (!reader.boolean()) throw coveredError(undefined);
  return usageOf(readStatfs(reader, asNumber));
}

function diskUsageCall(
  target: Target,
  options: QueryOptions | undefined,
  form: Form,
): Call<DiskUsage> {
  const { kind, value, path } = checkTarget(target);
  const { flags, pid } = checkQueryOptions(options, form);
  return {
    syscall: 'statfs',
    path,
    start: (binding, ticket) => binding.query(ticket, value, kind | flags | Need.Statfs, pid),
    read: readUsage,
  };
}

/** The space and inodes of the filesystem that holds `target`. */
export async function diskUsage(target: Target, options?: QueryOptions): Promise<DiskUsage> {
  return callAsync(diskUsageCall(target, options, 'promise'), options);
}

/** `diskUsage` on the calling thread, which a hung filesystem then blocks. */
export function diskUsageSync(target: Target, options?: QuerySyncOptions): DiskUsage {
  if (typeof target === 'string' && options === undefined && addon().quickStatfs(target)) {
    return usageOf(readStatfs(new ReplyReader(''), asNumber));
  }
  return callSync(diskUsageCall(target, options, 'sync'));
}
