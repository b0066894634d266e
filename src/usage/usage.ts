// What the counts of statfs come to. A FUSE daemon or a server may send any numbers at all.
import type { Counts } from '../addon/records/statfs.js';

/**
 * How full a filesystem is. Space is in bytes, as `df -B1` gives it, and a count that the filesystem
 * does not know is 0. Past 2^53 the numbers are rounded; the attribute `STATFS` is exact.
 */
export interface DiskUsage {
  /** The size of the filesystem. */
  total: number;
  /** The space that is taken. */
  used: number;
  /** The space that is not taken, including what is reserved for root. */
  free: number;
  /**
   * What a user without privilege can still write. It is negative where a server counts what root
   * has used of its reserve.
   */
  available: number;
  /**
   * `used / (used + available)`, as a percentage, which df rounds up and this does not. It is `null`
   * if the filesystem has no size, or if a count is unknown or cannot be true.
   */
  usedPercent: number | null;
  /** It is `null` if the filesystem does not count its inodes, as btrfs does not. */
  inodes: { total: number; used: number; free: number } | null;
}

/** `DiskUsage`, in numbers or in exact bigints. */
export interface Usage<Count> {
  total: Count;
  used: Count;
  free: Count;
  available: Count;
  usedPercent: number | null;
  inodes: { total: Count; used: Count; free: Count } | null;
}

/** With this a filesystem says that it does not know. */
const UNKNOWN = -1;

// The operators take two numbers or two bigints, which TypeScript has no way to say.
const minus = <Count>(a: Count, b: Count): Count => ((a as number) - (b as number)) as Count;
const times = <Count>(a: Count, b: Count): Count => ((a as number) * (b as number)) as Count;

/** No filesystem has 2^63 of anything: that is a negative number, whichever way it was read. */
const isCount = (count: number | bigint): boolean => count >= 0 && count < 2 ** 63;

/** `blocksAvailable` is signed, and `unit` is the size of a block. */
function reckon<Count extends number | bigint>(
  { blocks, blocksFree, blocksAvailable, files, filesFree }: Omit<Counts<Count>, 'fragmentSize'>,
  unit: Count,
  zero: Count,
): Usage<Count> {
  const size = isCount(blocks) ? blocks : zero;
  const knowsUsed = blocksFree >= 0 && blocksFree <= size;
  const knowsAvailable =
    blocksAvailable >= 0 || (blocksAvailable < UNKNOWN && -blocksAvailable <= size);
  const used = knowsUsed ? times(minus(size, blocksFree), unit) : zero;
  const available = knowsAvailable ? times(blocksAvailable, unit) : zero;
  const usable = Number(used) + Number(available);
  const hasShare = knowsUsed && knowsAvailable && blocksAvailable <= size && usable > 0;
  // Ceph and vboxsf, for two, report more free inodes than they have.
  const knowsInodes = isCount(files) && files > 0 && filesFree >= 0 && filesFree <= files;
  return {
    total: times(size, unit),
    used,
    free: isCount(blocksFree) ? times(blocksFree, unit) : zero,
    available,
    usedPercent: hasShare ? (100 * Number(used)) / usable : null,
    inodes: knowsInodes ? { total: files, used: minus(files, filesFree), free: filesFree } : null,
  };
}

export function usageOf(statfs: Counts<number>): DiskUsage {
  return reckon(statfs, statfs.fragmentSize, 0);
}

/** Takes the value of `STATFS`, whose counts are the kernel's unsigned ones. */
export function exactUsageOf(statfs: Record<keyof Counts<bigint>, bigint>): Usage<bigint> {
  const blocksAvailable = BigInt.asIntN(64, statfs.blocksAvailable);
  return reckon({ ...statfs, blocksAvailable }, statfs.fragmentSize, 0n);
}
