// What listDiskUsage asks, and in which order. It makes no call itself, so both forms share it.
import { type Failure, FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import { mayHang } from '../filesystems/catalogue.js';
import { allNodes } from '../mounts/tree.js';
import { COVERED } from '../query/facts.js';
import type { Reading, StatfsRequest } from './statfs-mounts.js';
import type { DiskUsage } from './usage.js';

/** A mount with its usage, or with the reason why it has none. Tell the two apart with `in`. */
export type DiskUsageEntry = { mount: Mount } & ({ usage: DiskUsage } | { error: FsinfoError });

/** The kernel cannot be asked whether these are covered, since their paths may lead into a hang. */
function coveredBelowWhatMayHang(table: readonly Mount[]): Mount[] {
  const points = new Set(table.filter((m) => mayHang(m.fsType)).map((m) => m.mountPoint));
  const isBelowOne = ({ mountPoint: path }: Mount): boolean => {
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      if (points.has(path.slice(0, end))) return true;
    }
    return false;
  };
  if (points.size === 0 || !table.some(isBelowOne)) return [];
  return allNodes(table).flatMap(({ mount, covered }) =>
    covered && isBelowOne(mount) ? mount : [],
  );
}

/**
 * The mounts of each directory that has several. Other directories of a filesystem may have quotas
 * of their own, and NFS names its directory in the source and not in the root.
 */
function groupBinds(mounts: readonly Mount[]): Mount[][] {
  const byDirectory = new Map<string, Mount[]>();
  for (const mount of mounts) {
    // Directories that were deleted may have had the same name.
    if (mount.root.endsWith('//deleted')) continue;
    const directory = `${mount.major}:${mount.minor}${mount.root}\0${mount.source}`;
    const binds = byDirectory.get(directory);
    if (binds) binds.push(mount);
    else byDirectory.set(directory, [mount]);
  }
  return [...byDirectory.values()].filter((binds) => binds.length > 1);
}

/** Whether it holds for the directory, and not only for the way to one of its mounts. */
const isOfFilesystem = (reading: Reading): boolean =>
  reading !== COVERED && (!('code' in reading) || reading.syscall === 'statfs');

const copyOf = (reading: Reading): Reading =>
  'code' in reading ? reading : { ...reading, inodes: reading.inodes && { ...reading.inodes } };

/** Its stack would name only our own frames, and cost more than all the rest of an entry. */
function errorOf({ code, syscall, reason }: Failure, path: string): FsinfoError {
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', 0);
  const error = new FsinfoError({ code, syscall, reason, path });
  Reflect.set(Error, 'stackTraceLimit', limit);
  return error;
}

/**
 * Yields requests, each of which must be answered before the next is taken. Then every one of
 * `mounts` has a reading. `table` also has the mounts above them.
 */
export function* phasesOf(
  mounts: readonly Mount[],
  table: readonly Mount[],
  readings: Map<Mount, Reading>,
): Generator<StatfsRequest, void> {
  const isUnread = (mount: Mount): boolean => !readings.has(mount);
  for (const mount of coveredBelowWhatMayHang(table)) readings.set(mount, COVERED);

  // Reach each bind, since any may be covered. A mount that has no other is reached as it is measured.
  const groups = groupBinds(mounts.filter(isUnread));
  yield { mounts: groups.flat(), measure: false, readings };

  // Measure each directory once, through the first of its mounts that was reached.
  const firstOf = new Map<Mount, Mount>();
  for (const binds of groups) {
    const [first, ...others] = binds.filter(isUnread);
    if (first) for (const other of others) firstOf.set(other, first);
  }
  yield { mounts: mounts.filter((m) => isUnread(m) && !firstOf.has(m)), measure: true, readings };
  for (const [other, first] of firstOf) {
    const reading = readings.get(first);
    if (reading && isOfFilesystem(reading)) readings.set(other, copyOf(reading));
  }

  // Where that mount was unmounted or covered in between, the others answer for themselves.
  yield { mounts: [...firstOf.keys()].filter(isUnread), measure: true, readings };
}

export function entryOf(mount: Mount, readings: ReadonlyMap<Mount, Reading>): DiskUsageEntry {
  const reading = readings.get(mount) as Reading;
  if ('code' in reading) return { mount, error: errorOf(reading, mount.mountPoint) };
  return { mount, usage: reading };
}
