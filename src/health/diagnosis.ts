// What the signs of trouble on a filesystem mean.
import { Symptom, type Symptoms } from '../addon/records/symptoms.js';
import type { FsinfoError } from '../core/fsinfo-error.js';
import type { Unplaced } from '../core/mount.js';

/**
 * What is wrong with a mount.
 *
 * - `'hung'`: it gave no answer within `timeout`.
 * - `'disconnected'`: its FUSE daemon has ended, or its server is unreachable and says so.
 * - `'stale'`: its server no longer knows the directory (`ESTALE`).
 * - `'shutdown'`: an xfs, ext4 or f2fs has shut itself down, and fails all I/O.
 * - `'errors'`: an ext4 or btrfs went read-only after an error.
 * - `'source-deleted'`: it is a bind of a file or directory that has been deleted.
 * - `'device-gone'`: its block device has been removed, or has a size of 0.
 */
export type MountProblem =
  'hung' | 'disconnected' | 'stale' | 'shutdown' | 'errors' | 'source-deleted' | 'device-gone';

/** The condition of a mount. */
export interface MountHealth {
  /** Null if the filesystem answered, and has none of these problems. */
  problem: MountProblem | null;
  /** A sentence for a person, fit for CSI's VolumeCondition. Null if there is no problem. */
  message: string | null;
}

/** ECONNABORTED is for a request under way when a daemon ends, and ESHUTDOWN an evicted client's. */
const DISCONNECTED = new Set([
  ...['ENOTCONN', 'ECONNABORTED', 'ECONNREFUSED', 'ECONNRESET', 'ESHUTDOWN', 'ETIMEDOUT'],
  ...['EHOSTDOWN', 'EHOSTUNREACH', 'ENETDOWN', 'ENETUNREACH'],
]);

/** The problem that an error of the kernel's proves, if it proves one. */
export function problemOfError({ code }: FsinfoError): MountHealth | undefined {
  if (code === 'ESTALE') {
    const message = 'The file handle is stale: the server no longer knows what was mounted.';
    return { problem: 'stale', message };
  }
  if (!DISCONNECTED.has(code)) return undefined;
  const message = `The filesystem has lost the connection to its daemon or server (${code}).`;
  return { problem: 'disconnected', message };
}

/** The problem that the filesystem or its device shows. A lost device is the cause of the others. */
export function problemOfDriver({ flags, lostDevice }: Symptoms): MountHealth | undefined {
  if (flags & (Symptom.DeviceEmpty | Symptom.DeviceRemoved)) {
    const fate = flags & Symptom.DeviceEmpty ? 'has a size of 0' : 'has been removed';
    return { problem: 'device-gone', message: `The block device ${lostDevice} ${fate}.` };
  }
  if (flags & Symptom.ShutDown) {
    const message = 'The filesystem has shut down, and fails all I/O until it is mounted afresh.';
    return { problem: 'shutdown', message };
  }
  return flags & Symptom.Aborted ? readOnlyAfterError() : undefined;
}

export function readOnlyAfterError(): MountHealth {
  const message = 'The filesystem went read-only after an error, and may need to be checked.';
  return { problem: 'errors', message };
}

const DELETED = '//deleted';

/** The problem that the mount's line in the table shows. */
export function problemOfMount(mount: Unplaced, { flags }: Symptoms): MountHealth | undefined {
  const { root, fsType, superOptions } = mount;
  if (flags & Symptom.Unlinked && root.endsWith(DELETED)) {
    const source = root.slice(0, -DELETED.length);
    const message = `The source of this bind, ${source} on its filesystem, has been deleted.`;
    return { problem: 'source-deleted', message };
  }
  const isStopped = /^ext[234]$/.test(fsType) && superOptions.split(',').includes('emergency_ro');
  return isStopped ? readOnlyAfterError() : undefined;
}
