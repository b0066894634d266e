import { type Call, callAsync, callSync } from '../addon/call.js';
import type { ReplyReader } from '../addon/reply.js';
import { checkKeys, type Form } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import { checkBits, checkId, filledBy } from './arguments.js';
import * as k from './constants.js';

export interface StatmountSyncOptions {
  /**
   * The `STATMOUNT_*` bits of the fields to ask for. On Linux 6.15 to 6.17, asking for the ID maps
   * of an idmapped mount corrupts kernel memory.
   * @defaultValue All but the ID maps.
   */
  mask?: number | undefined;
  /**
   * The ID of another mount namespace, which needs Linux 6.11.
   * @defaultValue The caller's.
   */
  namespaceId?: number | undefined;
}

export interface StatmountOptions extends StatmountSyncOptions, WaitOptions {}

/** `struct statmount`. A field that the kernel did not fill is null; so may an empty string be. */
export interface StatmountResult {
  mask: number;
  sbDevMajor: number | null;
  sbDevMinor: number | null;
  sbMagic: number | null;
  sbFlags: number | null;
  mntId: number | null;
  mntParentId: number | null;
  mntIdOld: number | null;
  mntParentIdOld: number | null;
  mntAttr: number | null;
  mntPropagation: number | null;
  mntPeerGroup: number | null;
  mntMaster: number | null;
  propagateFrom: number | null;
  mntNsId: number | null;
  supportedMask: number | null;
  mntRoot: string | null;
  mntPoint: string | null;
  fsType: string | null;
  fsSubtype: string | null;
  sbSource: string | null;
  mntOpts: string | null;
  optArray: string[] | null;
  optSecArray: string[] | null;
  mntUidmap: string[] | null;
  mntGidmap: string[] | null;
}

function read(reader: ReplyReader): StatmountResult {
  const mask = reader.u64();
  const filled = filledBy(mask);
  const number = (bit: number): number | null => filled(bit, reader.u64());
  const string = (bit: number): string | null => filled(bit, reader.name());
  const strings = (bit: number): string[] | null =>
    filled(
      bit,
      reader.list(() => reader.name()),
    );
  return {
    mask,
    sbDevMajor: number(k.STATMOUNT_SB_BASIC),
    sbDevMinor: number(k.STATMOUNT_SB_BASIC),
    sbMagic: number(k.STATMOUNT_SB_BASIC),
    sbFlags: number(k.STATMOUNT_SB_BASIC),
    mntId: number(k.STATMOUNT_MNT_BASIC),
    mntParentId: number(k.STATMOUNT_MNT_BASIC),
    mntIdOld: number(k.STATMOUNT_MNT_BASIC),
    mntParentIdOld: number(k.STATMOUNT_MNT_BASIC),
    mntAttr: number(k.STATMOUNT_MNT_BASIC),
    mntPropagation: number(k.STATMOUNT_MNT_BASIC),
    mntPeerGroup: number(k.STATMOUNT_MNT_BASIC),
    mntMaster: number(k.STATMOUNT_MNT_BASIC),
    propagateFrom: number(k.STATMOUNT_PROPAGATE_FROM),
    mntNsId: number(k.STATMOUNT_MNT_NS_ID),
    supportedMask: number(k.STATMOUNT_SUPPORTED_MASK),
    mntRoot: string(k.STATMOUNT_MNT_ROOT),
    mntPoint: string(k.STATMOUNT_MNT_POINT),
    fsType: string(k.STATMOUNT_FS_TYPE),
    fsSubtype: string(k.STATMOUNT_FS_SUBTYPE),
    sbSource: string(k.STATMOUNT_SB_SOURCE),
    mntOpts: string(k.STATMOUNT_MNT_OPTS),
    optArray: strings(k.STATMOUNT_OPT_ARRAY),
    optSecArray: strings(k.STATMOUNT_OPT_SEC_ARRAY),
    mntUidmap: strings(k.STATMOUNT_MNT_UIDMAP),
    mntGidmap: strings(k.STATMOUNT_MNT_GIDMAP),
  };
}

function statmountCall(
  uniqueId: number,
  options: StatmountOptions | undefined,
  form: Form,
): Call<StatmountResult> {
  checkId('uniqueId', uniqueId);
  checkKeys(options, ['mask', 'namespaceId'], form);
  const { mask = k.STATMOUNT_MNT_UIDMAP - 1, namespaceId = 0 } = options ?? {};
  checkBits('options.mask', mask);
  checkId('options.namespaceId', namespaceId);
  return {
    syscall: 'statmount',
    start: (binding, ticket) => binding.statmount(ticket, uniqueId, mask, namespaceId),
    read,
  };
}

/**
 * Calls statmount(2), which needs Linux 6.8, with a buffer as large as it takes.
 *
 * @throws The kernel's error: `ENOENT` if no mount has that ID, or `ENOSYS` if it lacks the call.
 * @example
 * ```js
 * import { kernelSupport } from 'fsinfo';
 * import { STATX_MNT_ID_UNIQUE, statmount, statx } from 'fsinfo/syscalls';
 *
 * if (kernelSupport().statmount) {
 *   const { mntId } = await statx('/proc', { mask: STATX_MNT_ID_UNIQUE });
 *   if (mntId !== null) console.log((await statmount(mntId)).fsType);
 * }
 * ```
 */
export async function statmount(
  uniqueId: number,
  options?: StatmountOptions,
): Promise<StatmountResult> {
  return callAsync(statmountCall(uniqueId, options, 'promise'), options);
}

/** The synchronous form of `statmount()`. */
export function statmountSync(uniqueId: number, options?: StatmountSyncOptions): StatmountResult {
  return callSync(statmountCall(uniqueId, options, 'sync'));
}
