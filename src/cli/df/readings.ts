// The usage of filesystems, exact however large.
import { isShortage, throwIfShortage } from '../../core/shortage.js';
import {
  diskUsage,
  type DiskUsage,
  fsinfo,
  FsinfoError,
  listDiskUsage,
  type ListDiskUsageOptions,
  type Mount,
  type MountHealth,
  type QueryOptions,
} from '../../index.js';
import { exactUsageOf, type Usage } from '../../usage/usage.js';
import { troubleOf } from '../health.js';
import { onePerFilesystem } from './choose.js';

/** A broken filesystem can still give figures. Only such a one has `health`. */
export type Reading = { mount: Mount } & (
  { usage: Usage<bigint>; health?: MountHealth } | { error: FsinfoError }
);

async function exactUsage(
  mount: Mount,
  usage: DiskUsage,
  query: QueryOptions,
): Promise<Usage<bigint>> {
  const { total, used, free, available, usedPercent, inodes } = usage;
  if (![total, free, available, inodes?.total ?? 0].every(Number.isSafeInteger)) {
    return exactUsageOf(await fsinfo(mount, 'STATFS', query));
  }
  return {
    total: BigInt(total),
    used: BigInt(used),
    free: BigInt(free),
    available: BigInt(available),
    usedPercent,
    inodes: inodes && {
      total: BigInt(inodes.total),
      used: BigInt(inodes.used),
      free: BigInt(inodes.free),
    },
  };
}

async function reading(
  mount: Mount,
  usage: DiskUsage | Promise<DiskUsage>,
  query: QueryOptions,
  examine = () => troubleOf(mount.mountPoint, query),
): Promise<Reading> {
  try {
    const exact = await exactUsage(mount, await usage, query);
    const health = await examine();
    return { mount, usage: exact, ...(health && { health }) };
  } catch (error) {
    if (!(error instanceof FsinfoError) || isShortage(error)) throw error;
    return { mount, error };
  }
}

/** Every mount, or one for each filesystem that holds data. */
export async function readAll(options: ListDiskUsageOptions, all: boolean): Promise<Reading[]> {
  const entries = await listDiskUsage(options);
  for (const entry of entries) if ('error' in entry) throwIfShortage(entry.error);
  const query = { pid: options.pid, timeout: options.timeout };
  const chosen = all ? entries : onePerFilesystem(entries);
  return Promise.all(
    chosen.map(async (entry) =>
      'error' in entry ? entry : reading(entry.mount, entry.usage, query),
    ),
  );
}

/** The mount that holds a path. Rejects if there is none to name. */
export async function readPath(path: string, query: QueryOptions): Promise<Reading> {
  const { pid, timeout } = query;
  const mount = await fsinfo(path, 'MOUNT_INFO', query);
  return reading(mount, diskUsage(path, query), { pid, timeout }, () => troubleOf(path, query));
}
