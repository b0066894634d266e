import type { FileHandle } from 'node:fs/promises';
import { checkInteger, INT32_MAX, invalidType } from '../core/arguments.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import { checkPath, isPathLike, type PathLike, toNativePath } from '../core/path-like.js';
import type { NativePath } from '../addon/addon.js';

/** A path, or an open descriptor; `O_PATH` will do. */
export type Place = PathLike | number | FileHandle;

/**
 * A path, an open descriptor (`O_PATH` will do) or a mount. A `Mount` is a target: its `uniqueId`
 * is used unless that is null.
 */
export type Target =
  PathLike | number | FileHandle | { uniqueId: number } | { id: number; uniqueId?: number | null };

/** Request flags. native/binding/queries.cc is the other side. */
export const enum TargetKind {
  Path = 0,
  Descriptor = 1 << 18,
  Id = 1 << 19,
  UniqueId = 1 << 20,
}

export interface CheckedTarget {
  kind: TargetKind;
  value: NativePath | number;
  /** For errors. */
  path: string | undefined;
}

export function checkPathTarget(name: string, target: unknown): CheckedTarget {
  const path = checkPath(name, target);
  return { kind: TargetKind.Path, value: toNativePath(name, path), path };
}

const numbered = (kind: TargetKind, value: number): CheckedTarget => ({
  kind,
  value,
  path: undefined,
});

/** The descriptor of a number or a `FileHandle`; undefined for anything else. */
export function descriptorOf(name: string, target: unknown): number | undefined {
  if (typeof target === 'number') return checkInteger(name, target, 0, INT32_MAX);
  if (typeof target !== 'object' || target === null || !('fd' in target && 'stat' in target)) {
    return undefined;
  }
  if (target.fd !== -1) return checkInteger(`${name}.fd`, target.fd, 0, INT32_MAX);
  throw new FsinfoError({ code: 'EBADF', syscall: 'statx', reason: 'file closed' });
}

export function checkPlace(name: string, place: unknown): CheckedTarget {
  if (isPathLike(place)) return checkPathTarget(name, place);
  const descriptor = descriptorOf(name, place);
  if (descriptor === undefined) throw invalidType(name, 'a path or a descriptor', place);
  return numbered(TargetKind.Descriptor, descriptor);
}

export function checkTarget(target: unknown): CheckedTarget {
  if (isPathLike(target)) return checkPathTarget('target', target);
  const descriptor = descriptorOf('target', target);
  if (descriptor !== undefined) return numbered(TargetKind.Descriptor, descriptor);

  const { uniqueId, id } = (target ?? {}) as { uniqueId?: unknown; id?: unknown };
  if (uniqueId !== undefined && uniqueId !== null) {
    const checked = checkInteger('target.uniqueId', uniqueId, 1, Number.MAX_SAFE_INTEGER);
    return numbered(TargetKind.UniqueId, checked);
  }
  if (id !== undefined) return numbered(TargetKind.Id, checkInteger('target.id', id, 0, INT32_MAX));
  throw invalidType('target', 'a path, a descriptor, { uniqueId } or { id }', target);
}
