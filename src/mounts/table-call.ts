// The table of a process. native/binding/queries.cc is the other side.
import type { Mount } from '../core/mount.js';
import type { Call } from '../addon/call.js';
import { readMounts } from '../addon/records/mount.js';
import type { Selection } from '../addon/selection.js';

/** The objects of a table that the addon keeps. It alone knows whether that still holds. */
interface Shared {
  serial: number;
  mounts: readonly Mount[];
  /** What drops them when they are too old for the longest `maxAge` that they were asked with. */
  timer: NodeJS.Timeout | undefined;
  maxAge: number;
  madeAt: number;
}

const sharedByPid = new Map<number, Shared>();

/** Nothing here learns that a process has ended. The objects are soon made again if it has not. */
const LONGEST_SHARING = 60_000;

function keepFor(pid: number, shared: Shared, maxAge: number): void {
  if (maxAge <= shared.maxAge || sharedByPid.get(pid) !== shared) return;
  clearTimeout(shared.timer);
  shared.maxAge = maxAge;
  const left = Math.min(shared.madeAt + maxAge - Date.now(), maxAge);
  shared.timer = setTimeout(() => sharedByPid.delete(pid), Math.max(left, 0)).unref();
}

function share(pid: number, serial: number, mounts: Mount[]): Shared {
  for (const mount of mounts) Object.freeze(mount);
  clearTimeout(sharedByPid.get(pid)?.timer);
  const shared = { serial, mounts, timer: undefined, maxAge: 0, madeAt: Date.now() };
  sharedByPid.set(pid, shared);
  return shared;
}

/** The mounts are frozen, and shared with other calls. The array is the caller's own. */
export function keptTableCall(pid: number, maxAge: number): Call<Mount[]> {
  const known = sharedByPid.get(pid);
  return {
    syscall: 'listmount',
    start: (binding, ticket) => binding.listKeptMounts(ticket, pid, maxAge, known?.serial ?? 0),
    read(reader) {
      const serial = reader.u64();
      const shared = known?.serial === serial ? known : share(pid, serial, readMounts(reader));
      keepFor(pid, shared, Math.min(maxAge, LONGEST_SHARING));
      return shared.mounts.slice();
    },
  };
}

/** The mounts of a process, which for 0 is the caller. */
export function tableCall(pid: number, selection?: Selection): Call<Mount[]> {
  return {
    syscall: 'listmount',
    start: (binding, ticket) => binding.listMounts(ticket, pid, selection),
    read: readMounts,
  };
}
