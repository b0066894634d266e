import { type Call, callAsync, callSync } from '../addon/call.js';
import { checkKeys } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';

/** A mount namespace, as plain data. It does not keep the namespace alive. */
export interface MountNamespace {
  /** The number in `mnt:[4026531841]` and in lsns, which the kernel reuses. */
  inode: number;
  /** What statmount and listmount call it, never reused; null where the kernel will not tell. */
  id: number | null;
  /** A file that opens it: `/proc/PID/ns/mnt`, or a bind mount of one. Null if we know of none. */
  path: string | null;
  /** The processes in it that the caller may inspect. */
  pids: number[];
}

function discoveryCall(): Call<MountNamespace[]> {
  return {
    syscall: 'readlink',
    start: (binding, ticket) => binding.discoverNamespaces(ticket),
    read: (reader) =>
      reader.list(() => ({
        inode: reader.u64(),
        id: reader.u64() || null,
        path: reader.name() || null,
        pids: reader.list(() => reader.u32()),
      })),
  };
}

/**
 * Lists the mount namespaces that the caller may see: its own, those of the processes that it may
 * inspect, and those bound on a file in its table. To find the rest, such as one that only a
 * descriptor holds, takes Linux 6.12, the first PID namespace and CAP_SYS_ADMIN over the machine.
 *
 * @returns The namespaces in order of inode. Each can be given to `listMounts()` as `namespace`.
 * @example
 * ```js
 * import { listMountNamespaces } from 'fsinfo';
 *
 * const namespaces = await listMountNamespaces();
 * console.log(namespaces.some(({ pids }) => pids.includes(process.pid))); // true
 * ```
 */
export async function listMountNamespaces(options?: WaitOptions): Promise<MountNamespace[]> {
  checkKeys(options, [], 'promise');
  return callAsync(discoveryCall(), options);
}

/** The synchronous form of `listMountNamespaces()`. */
export function listMountNamespacesSync(): MountNamespace[] {
  return callSync(discoveryCall());
}
