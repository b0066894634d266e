import { type Call, callAsync, callSync } from '../addon/call.js';
import type { ReplyReader } from '../addon/reply.js';
import { checkKeys } from '../core/call-options.js';
import { readStatfs } from '../addon/records/statfs.js';
import type { WaitOptions } from '../core/deadline.js';
import { checkFileTarget, type FileTarget } from './arguments.js';

/** `struct statfs`, without its `f_` prefix. */
export interface StatfsResult {
  type: number;
  bsize: number;
  frsize: number;
  namelen: number;
  /** `ST_*` bits. */
  flags: number;
  /** As `stat -f` prints it. */
  fsid: bigint;
  blocks: bigint;
  bfree: bigint;
  bavail: bigint;
  files: bigint;
  ffree: bigint;
}

function read(reader: ReplyReader): StatfsResult {
  const record = readStatfs(reader);
  return {
    type: record.magic,
    bsize: record.blockSize,
    frsize: record.fragmentSize,
    namelen: record.nameLength,
    flags: record.flags,
    fsid: record.fsid,
    blocks: record.blocks,
    bfree: record.blocksFree,
    bavail: record.blocksAvailable,
    files: record.files,
    ffree: record.filesFree,
  };
}

function statfsCall(target: FileTarget): Call<StatfsResult> {
  const { value, path } = checkFileTarget(target);
  return {
    syscall: 'statfs',
    path,
    start: (binding, ticket) => binding.statfs(ticket, value),
    read,
  };
}

/**
 * Calls statfs(2), or fstatfs(2) for a descriptor. Like the system call, it triggers automounts.
 *
 * @throws The kernel's error, such as `ENOENT`.
 * @example
 * ```js
 * import { statfs } from 'fsinfo/syscalls';
 *
 * const { type } = await statfs('/proc');
 * console.log(type.toString(16)); // 9fa0
 * ```
 */
export async function statfs(target: FileTarget, options?: WaitOptions): Promise<StatfsResult> {
  checkKeys(options, [], 'promise');
  return callAsync(statfsCall(target), options);
}

/** The synchronous form of `statfs()`. */
export function statfsSync(target: FileTarget): StatfsResult {
  return callSync(statfsCall(target));
}
