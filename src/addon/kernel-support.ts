import { callSync } from './call.js';

/** What this process may use, found by trying: a seccomp filter counts as much as the kernel. */
export interface KernelSupport {
  /** Linux 6.8. False under `FSINFO_BACKEND=mountinfo`, as are the next three. */
  statmount: boolean;
  listmount: boolean;
  /** statmount gives a superblock's options: Linux 6.11. */
  statmountOptions: boolean;
  /** statmount gives the source and subtype too, so that nothing needs /proc: Linux 6.13. */
  statmountSource: boolean;
  /** Linux 4.11. */
  statx: boolean;
  /** statx tells which mount holds a file: Linux 5.8. */
  statxMountId: boolean;
  /** Mount events of fanotify: Linux 6.15, and privilege over the mount namespace. */
  fanotify: boolean;
}

/**
 * Reports [what the kernel and seccomp allow](kernels.md). This is for diagnosis: every function
 * falls back by itself. It has no promise form.
 *
 * @example
 * ```js
 * import { kernelSupport } from 'fsinfo';
 *
 * if (!kernelSupport().statmount) console.log('Mounts have no unique IDs here');
 * ```
 */
export function kernelSupport(): KernelSupport {
  return callSync({
    syscall: 'fsinfo',
    start: (binding, ticket) => binding.kernelSupport(ticket),
    read: (reader) => ({
      statmount: reader.boolean(),
      listmount: reader.boolean(),
      statmountOptions: reader.boolean(),
      statmountSource: reader.boolean(),
      statx: reader.boolean(),
      statxMountId: reader.boolean(),
      fanotify: reader.boolean(),
    }),
  });
}
