import type { Mount } from '../mount/mount.js';
import { type Call, callAsync, callSync } from '../native/call.js';
import { readMounts } from '../native/mount-record.js';
import { checkKeys, checkPid, type Form } from '../query/options.js';
import type { WaitOptions } from '../waiting/deadline.js';

export interface ListSyncOptions {
  /** List the mounts as this process sees them. */
  pid?: number | undefined;
}

export interface ListOptions extends ListSyncOptions, WaitOptions {}

const LIST_KEYS = ['pid'];

export function listMountsCall(options: ListOptions | undefined, form: Form): Call<Mount[]> {
  checkKeys(options, LIST_KEYS, form);
  const pid = checkPid(options?.pid);
  return {
    syscall: 'listmount',
    start: (binding, ticket) => binding.listMounts(ticket, pid),
    read: readMounts,
  };
}

/** Every mount, covered ones too, in the kernel's order. It asks no filesystem, so it cannot hang. */
export async function listMounts(options?: ListOptions): Promise<Mount[]> {
  return callAsync(listMountsCall(options, 'promise'), options);
}

/** `listMounts` on the calling thread. */
export function listMountsSync(options?: ListSyncOptions): Mount[] {
  return callSync(listMountsCall(options, 'sync'));
}
