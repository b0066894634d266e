import { type Call, callAsync, callSync } from '../addon/call.js';
import type { ReplyReader } from '../addon/reply.js';
import { checkKeys, type Form } from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import { checkBits, checkFileTarget, filledBy, type FileTarget } from './arguments.js';
import * as k from './constants.js';

export interface StatxSyncOptions {
  /**
   * The `STATX_*` bits of the fields to ask for.
   * @defaultValue `STATX_BASIC_STATS | STATX_BTIME | STATX_MNT_ID`
   */
  mask?: number | undefined;
  /**
   * `AT_*` bits. Without `AT_NO_AUTOMOUNT` it triggers automounts, as the system call does.
   * @defaultValue `0`
   */
  flags?: number | undefined;
}

export interface StatxOptions extends StatxSyncOptions, WaitOptions {}

/** A time, in seconds and nanoseconds since 1970. */
export interface StatxTimestamp {
  sec: bigint;
  nsec: number;
}

/** `struct statx`, without its `stx_` prefix. A field that the kernel did not fill is null. */
export interface StatxResult {
  mask: number;
  blksize: number;
  nlink: number | null;
  uid: number | null;
  gid: number | null;
  mode: number | null;
  rdevMajor: number;
  rdevMinor: number;
  devMajor: number;
  devMinor: number;
  dioMemAlign: number | null;
  dioOffsetAlign: number | null;
  dioReadOffsetAlign: number | null;
  atomicWriteUnitMin: number | null;
  atomicWriteUnitMax: number | null;
  atomicWriteSegmentsMax: number | null;
  /**
   * The largest that is also quick. Null too where the kernel names none, as before Linux 6.16.
   * `statx` always sets it; only a result that is built by hand may leave it out.
   */
  atomicWriteUnitMaxOpt?: number | null;
  attributes: number;
  attributesMask: number;
  /** The unique ID if `mask` has `STATX_MNT_ID_UNIQUE`, else that of mountinfo. */
  mntId: number | null;
  ino: bigint | null;
  size: bigint | null;
  blocks: bigint | null;
  subvol: bigint | null;
  atime: StatxTimestamp | null;
  btime: StatxTimestamp | null;
  ctime: StatxTimestamp | null;
  mtime: StatxTimestamp | null;
}

function read(reader: ReplyReader): StatxResult {
  const mask = reader.u32();
  const filled = filledBy(mask);
  const time = (): StatxTimestamp => ({
    sec: BigInt.asIntN(64, reader.bigint()),
    nsec: reader.u32(),
  });
  return {
    mask,
    blksize: reader.u32(),
    nlink: filled(k.STATX_NLINK, reader.u32()),
    uid: filled(k.STATX_UID, reader.u32()),
    gid: filled(k.STATX_GID, reader.u32()),
    mode: filled(k.STATX_TYPE | k.STATX_MODE, reader.u32()),
    rdevMajor: reader.u32(),
    rdevMinor: reader.u32(),
    devMajor: reader.u32(),
    devMinor: reader.u32(),
    dioMemAlign: filled(k.STATX_DIOALIGN, reader.u32()),
    dioOffsetAlign: filled(k.STATX_DIOALIGN, reader.u32()),
    dioReadOffsetAlign: filled(k.STATX_DIO_READ_ALIGN, reader.u32()),
    atomicWriteUnitMin: filled(k.STATX_WRITE_ATOMIC, reader.u32()),
    atomicWriteUnitMax: filled(k.STATX_WRITE_ATOMIC, reader.u32()),
    atomicWriteSegmentsMax: filled(k.STATX_WRITE_ATOMIC, reader.u32()),
    atomicWriteUnitMaxOpt: filled(k.STATX_WRITE_ATOMIC, reader.u32()) || null,
    attributes: reader.u64(),
    attributesMask: reader.u64(),
    mntId: filled(k.STATX_MNT_ID | k.STATX_MNT_ID_UNIQUE, reader.u64()),
    ino: filled(k.STATX_INO, reader.bigint()),
    size: filled(k.STATX_SIZE, reader.bigint()),
    blocks: filled(k.STATX_BLOCKS, reader.bigint()),
    subvol: filled(k.STATX_SUBVOL, reader.bigint()),
    atime: filled(k.STATX_ATIME, time()),
    btime: filled(k.STATX_BTIME, time()),
    ctime: filled(k.STATX_CTIME, time()),
    mtime: filled(k.STATX_MTIME, time()),
  };
}

function statxCall(
  target: FileTarget,
  options: StatxOptions | undefined,
  form: Form,
): Call<StatxResult> {
  const { value, path } = checkFileTarget(target);
  checkKeys(options, ['mask', 'flags'], form);
  const { flags = 0, mask = k.STATX_BASIC_STATS | k.STATX_BTIME | k.STATX_MNT_ID } = options ?? {};
  checkBits('options.flags', flags);
  checkBits('options.mask', mask);
  return {
    syscall: 'statx',
    path,
    start: (binding, ticket) => binding.statx(ticket, value, flags, mask),
    read,
  };
}

/**
 * Calls statx(2), which needs Linux 4.11.
 *
 * @throws The kernel's error, such as `ENOENT`, or `ENOSYS` if it lacks the call.
 * @example
 * ```js
 * import { statx } from 'fsinfo/syscalls';
 *
 * const { mntId, btime } = await statx('/proc');
 * ```
 */
export async function statx(target: FileTarget, options?: StatxOptions): Promise<StatxResult> {
  return callAsync(statxCall(target, options, 'promise'), options);
}

/** The synchronous form of `statx()`. */
export function statxSync(target: FileTarget, options?: StatxSyncOptions): StatxResult {
  return callSync(statxCall(target, options, 'sync'));
}
