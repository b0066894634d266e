// The option `root`, which keeps the look-up of a path inside a directory.
import { invalidType, invalidValue } from '../core/arguments.js';
import type { NativePlace } from '../addon/operation.js';
import { checkPlace, type CheckedTarget, type Place, TargetKind } from './target.js';

export interface RootOptions {
  /**
   * Resolves the path as if this directory were `/`. No link, `..` or rename leads out of it.
   * With `pid`, it is a path as that process sees it. See [Paths inside a root](queries.md#paths-inside-a-root).
   */
  root?: Place | undefined;
}

/** Undefined for none. */
export type CheckedRoot = NativePlace | undefined;

export function checkRoot(root: unknown, pid = 0, name = 'options.root'): CheckedRoot {
  if (root === undefined) return undefined;
  const { value, path } = checkPlace(name, root);
  if (path === '') throw invalidValue(name, 'a path that is not empty', root);
  // A descriptor would be the caller's, and could lie outside the process's root.
  if (path === undefined && pid !== 0) throw invalidType(name, 'a path, beside "pid"', root);
  return value;
}

/** The target as the addon takes it. `name` is for the error if that is no path. */
export function inRoot(target: CheckedTarget, root: CheckedRoot, name = 'target'): NativePlace {
  if (root === undefined) return target.value;
  if (target.kind === TargetKind.Path) return [target.value, root];
  throw invalidType(name, 'a path, if it is to be resolved inside a root', target.value);
}
