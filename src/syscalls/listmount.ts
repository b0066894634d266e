import { type Call, callAsync, callSync } from '../addon/call.js';
import { checkKeys, type Form } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import { checkBits, checkId } from './arguments.js';
import { LSMT_ROOT } from './constants.js';

export interface ListmountSyncOptions {
  /**
   * `LISTMOUNT_REVERSE`, which needs Linux 6.11.
   * @defaultValue `0`
   */
  flags?: number | undefined;
  /**
   * The ID of another mount namespace, which needs Linux 6.11.
   * @defaultValue The caller's.
   */
  namespaceId?: number | undefined;
}

export interface ListmountOptions extends ListmountSyncOptions, WaitOptions {}

function listmountCall(
  uniqueId: number,
  options: ListmountOptions | undefined,
  form: Form,
): Call<number[]> {
  if (uniqueId !== LSMT_ROOT) checkId('uniqueId', uniqueId);
  checkKeys(options, ['flags', 'namespaceId'], form);
  const { flags = 0, namespaceId = 0 } = options ?? {};
  checkBits('options.flags', flags);
  checkId('options.namespaceId', namespaceId);
  return {
    syscall: 'listmount',
    start: (binding, ticket) => binding.listmount(ticket, uniqueId, flags, namespaceId),
    read: (reader) => reader.list(() => reader.u64()),
  };
}

/**
 * Calls listmount(2), which needs Linux 6.8, as often as it takes to reach the end.
 *
 * @param uniqueId - The mount to start from. By default `LSMT_ROOT`, the caller's root.
 * @returns The unique IDs of all mounts below it.
 * @throws The kernel's error: `ENOENT` if no mount has that ID, or `ENOSYS` if it lacks the call.
 */
export async function listmount(
  uniqueId: number = LSMT_ROOT,
  options?: ListmountOptions,
): Promise<number[]> {
  return callAsync(listmountCall(uniqueId, options, 'promise'), options);
}

/** The synchronous form of `listmount()`. */
export function listmountSync(
  uniqueId: number = LSMT_ROOT,
  options?: ListmountSyncOptions,
): number[] {
  return callSync(listmountCall(uniqueId, options, 'sync'));
}
