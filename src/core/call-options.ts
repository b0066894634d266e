// The options that many functions share, and their checks.
import { checkDuration, checkInteger, checkOptionKeys, INT32_MAX } from './arguments.js';
import { WAIT_KEYS } from './deadline.js';

export interface MaxAgeOptions {
  /**
   * Allows an answer from a [cached table](max-age.md) that is at most so many milliseconds old, if
   * the kernel has signalled no change since.
   * @defaultValue Nothing is cached.
   */
  maxAge?: number | undefined;
}

/** A Sync form refuses `timeout` and `signal`, which it could only ignore. */
export type Form = 'sync' | 'promise';

/** Checks that `options` has no keys but `keys` and, in a promise form, those for waiting. */
export function checkKeys(options: unknown, keys: readonly string[], form: Form): void {
  if (options === undefined) return;
  checkOptionKeys(options, form === 'promise' ? [...keys, ...WAIT_KEYS] : keys);
}

export function checkPid(pid: unknown): number {
  return pid === undefined ? 0 : checkInteger('options.pid', pid, 1, INT32_MAX);
}

export function checkMaxAge(maxAge: unknown): number {
  return checkDuration('options.maxAge', maxAge) ?? 0;
}
