// The usage of filesystems, exact however large.
import {
  diskUsage,
  type DiskUsage,
  type DiskUsageEntry,
  fsinfo,
  FsinfoError,
  isPseudoFs,
  listDiskUsage,
  type ListDiskUsageOptions,
  type Mount,
  type QueryOptions,
} from '../../index.js';

/** `DiskUsage` with exact counts. */
export interface Usage {
  total: bigint;
  used: bigint;
  free: bigint;
  available: bigint;
  usedPercent: number | null;
  inodes: { total: bigint; used: bigint; free: bigint } | null;
}

export type Reading = { mount: Mount } & ({ usage: Usage } | { error: FsinfoError });

/** The code of the error for a mount that no path leads to. */
export const COVERED = 'EXDEV';

async function exactUsage(mount: Mount, usage: DiskUsage, query: QueryOptions): Promise<Usage> {
  const { usedPercent, inodes } = usage;
  let [total, free, available] = [BigInt(usage.total), BigInt(usage.free), BigInt(usage.available)];
  let [files, filesFree] = [BigInt(inodes?.total ?? 0), BigInt(inodes?.free ?? 0)];
  if ([total, free, available, files, filesFree].some((count) => count > Number.MAX_SAFE_INTEGER)) {
    const statfs = await fsinfo(mount, 'STATFS', query);
    total = statfs.blocks * statfs.fragmentSize;
    free = statfs.blocksFree * statfs.fragmentSize;
    available = statfs.blocksAvailable * statfs.fragmentSize;
    ({ files, filesFree } = statfs);
  }
  const counts = inodes && { total: files, used: files - filesFree, free: filesFree };
  return { total, used: total - free, free, available, usedPercent, inodes: counts };
}

async function reading(
  mount: Mount,
  usage: DiskUsage | Promise<DiskUsage>,
  query: QueryOptions,
): Promise<Reading> {
  try {
    return { mount, usage: await exactUsage(mount, await usage, query) };
  } catch (error) {
    if (!(error instanceof FsinfoError)) throw error;
    return { mount, error };
  }
}

/** As for df, a tmpfs or an overlay is no pseudo filesystem: it has a size, and can fill up. */
function holdsData(entry: DiskUsageEntry): boolean {
  const isReal = !isPseudoFs(entry.mount.fsType);
  if ('usage' in entry) return isReal || entry.usage.total > 0;
  return entry.error.code !== COVERED && (isReal || entry.error.code !== 'EACCES');
}

/** Of two mounts of one filesystem: the one that answers, shows more of it, has the shorter path. */
function isBetter(a: DiskUsageEntry, b: DiskUsageEntry): boolean {
  const order =
    Number('error' in a) - Number('error' in b) ||
    a.mount.root.length - b.mount.root.length ||
    a.mount.mountPoint.length - b.mount.mountPoint.length;
  return order < 0;
}

function withoutRepeats(entries: readonly DiskUsageEntry[]): DiskUsageEntry[] {
  const best = new Map<string, DiskUsageEntry>();
  for (const entry of entries) {
    const key = `${entry.mount.major}:${entry.mount.minor}`;
    const rival = best.get(key);
    if (!rival || isBetter(entry, rival)) best.set(key, entry);
  }
  return [...best.values()];
}

/** Every mount, or one for each filesystem that holds data. */
export async function readAll(options: ListDiskUsageOptions, all: boolean): Promise<Reading[]> {
  const entries = await listDiskUsage(options);
  const query = { pid: options.pid, timeout: options.timeout };
  const chosen = all ? entries : withoutRepeats(entries.filter(holdsData));
  return Promise.all(
    chosen.map(async (entry) =>
      'error' in entry ? entry : reading(entry.mount, entry.usage, query),
    ),
  );
}

/** The mount that holds a path. Rejects if there is none to name. */
export async function readPath(path: string, query: QueryOptions): Promise<Reading> {
  return reading(await fsinfo(path, 'MOUNT_INFO', query), diskUsage(path, query), query);
}
