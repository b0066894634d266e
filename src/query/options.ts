import { checkBoolean, isDuration } from '../core/arguments.js';
import {
  checkKeys,
  checkMaxAge,
  checkPid,
  type Form,
  type MaxAgeOptions,
} from '../core/call-options.js';
import type { WaitOptions } from '../core/deadline.js';
import { type CheckedRoot, checkRoot, type RootOptions } from './root.js';

export interface QuerySyncOptions extends MaxAgeOptions, RootOptions {
  /**
   * Whether to follow a symlink at the end of a path.
   * @defaultValue `true`
   */
  followSymlinks?: boolean | undefined;
  /**
   * Whether to trigger an automount at the end of a path.
   * @defaultValue `false`
   */
  automount?: boolean | undefined;
  /** Resolve the path, and report mounts, as this process sees them. */
  pid?: number | undefined;
}

export interface QueryOptions extends QuerySyncOptions, WaitOptions {}

/** Request flags. native/binding/queries.cc is the other side. */
export const enum PathFlag {
  NoFollow = 1 << 16,
  Automount = 1 << 17,
}

export interface CheckedOptions {
  flags: number;
  /** 0 for the caller. */
  pid: number;
  /** 0 for none. */
  maxAge: number;
  root?: CheckedRoot;
}

const DEFAULTS: CheckedOptions = { flags: 0, pid: 0, maxAge: 0 };
const QUERY_KEYS = ['followSymlinks', 'automount', 'pid', 'root', 'maxAge'];

/** The `maxAge` of options that have nothing else, and are known to be good; otherwise undefined. */
export function loneMaxAge(options: unknown): number | undefined {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) return undefined;
  for (const key in options) if (key !== 'maxAge') return undefined;
  const { maxAge, pid, root, followSymlinks, automount } = options as QuerySyncOptions;
  // A class can have these where no loop sees them.
  if (root !== undefined || (pid ?? followSymlinks ?? automount) !== undefined) return undefined;
  return isDuration(maxAge) ? maxAge : undefined;
}

export function checkQueryOptions(options: QueryOptions | undefined, form: Form): CheckedOptions {
  if (options === undefined) return DEFAULTS;
  checkKeys(options, QUERY_KEYS, form);
  const { followSymlinks = true, automount = false, root, maxAge } = options;
  const pid = checkPid(options.pid);
  const flags =
    (checkBoolean('options.followSymlinks', followSymlinks) ? 0 : PathFlag.NoFollow) |
    (checkBoolean('options.automount', automount) ? PathFlag.Automount : 0);
  return { flags, pid, maxAge: checkMaxAge(maxAge), root: checkRoot(root, pid) };
}
