import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';

export type ErrorCode = keyof typeof constants.errno;

export interface Failure {
  /** A name such as `ENOENT`, or the kernel's positive errno. */
  code: ErrorCode | number;
  syscall: string;
  path?: string | undefined;
  /** Replaces the stock description of the code, where we know the cause better. */
  reason?: string | undefined;
}

/**
 * A failure of the system, shaped like those of `node:fs`. The guide lists the [common
 * codes](queries.md#errors).
 */
export class FsinfoError extends Error {
  /** Negative, as in `node:fs`. */
  readonly errno: number;
  /** The name of the error, such as `'ENOENT'`. */
  readonly code: string;
  /** The system call that failed. */
  readonly syscall: string;
  /** The path that it was about, if any. */
  declare readonly path?: string;

  constructor({ code, syscall, path, reason }: Failure) {
    const errno = typeof code === 'number' ? code : constants.errno[code];
    const [name, description] = describeErrno(errno);
    super(`${name}: ${reason ?? description}, ${syscall}${path === undefined ? '' : ` '${path}'`}`);
    this.errno = -errno;
    this.code = name;
    this.syscall = syscall;
    if (path !== undefined) this.path = path;
  }
}

/** Errors of filesystems that libuv has no words for. */
const MORE_ERRORS: Readonly<Record<number, [name: string, description: string]>> = {
  15: ['ENOTBLK', 'block device required'],
  116: ['ESTALE', 'stale file handle'],
  117: ['EUCLEAN', 'structure needs cleaning'],
  122: ['EDQUOT', 'disk quota exceeded'],
  123: ['ENOMEDIUM', 'no medium found'],
};

/** Node builds it anew for each call, which costs more than the error does. */
let systemErrors: ReturnType<typeof getSystemErrorMap> | undefined;

function describeErrno(errno: number): [name: string, description: string] {
  const known = (systemErrors ??= getSystemErrorMap()).get(-errno) ?? MORE_ERRORS[errno];
  if (known) return known;
  const name = Object.entries(constants.errno).find(([, value]) => value === errno)?.[0];
  return [name ?? 'UNKNOWN', `system error ${errno}`];
}
