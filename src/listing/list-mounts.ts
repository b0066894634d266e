import type { Mount } from '../mount/mount.js';
import { type Call, callAsync, callSync } from '../native/call.js';
import { readMounts } from '../native/mount-record.js';
import { checkKeys, checkPid, type Form } from '../query/options.js';
import type { WaitOptions } from '../waiting/deadline.js';
import { FILTER_KEYS, type MountFilter, mountFilter } from './filter.js';

export interface ListSyncOptions extends MountFilter {
  /** List the mounts as this process sees them. */
  pid?: number | undefined;
}

export interface ListOptions extends ListSyncOptions, WaitOptions {}

export function listMountsCall(options: ListOptions | undefined, form: Form): Call<Mount[]> {
  checkKeys(options, ['pid', ...FILTER_KEYS], form);
  const pid = checkPid(options?.pid);
  const filter = mountFilter(options);
  return {
    syscall: 'listmount',
    start: (binding, ticket) => binding.listMounts(ticket, pid),
    read: (reader) => (filter ? readMounts(reader).filter(filter) : readMounts(reader)),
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
