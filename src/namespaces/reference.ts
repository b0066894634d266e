import type { FileHandle } from 'node:fs/promises';
import { checkInteger, invalidType } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import { checkPath, isPathLike, type PathLike, toNativePath } from '../core/path-like.js';
import type { NativePath } from '../addon/addon.js';
import type { Call } from '../addon/call.js';
import { readMounts } from '../addon/records/mount.js';
import type { Selection } from '../addon/selection.js';
import { NO_BASE, withBase } from '../query/based-path.js';
import { descriptorOf } from '../query/target.js';
import type { MountNamespace } from './discovery.js';

/** A namespace file, an open one (`O_PATH` will do), or an entry of `listMountNamespaces()`. */
export type NamespaceReference = PathLike | number | FileHandle | MountNamespace;

/** Gives the call that lists the mounts of one namespace. */
export type NamespaceListing = (selection: Selection | undefined) => Call<Mount[]>;

function listingOf(file: NativePath | number, path?: string, inode = 0, id = 0): NamespaceListing {
  const base = path === undefined ? NO_BASE : withBase(path).base;
  return (selection) => ({
    syscall: 'setns',
    path,
    start: (binding, ticket) => binding.listNamespace(ticket, file, inode, id, base, selection),
    read: readMounts,
  });
}

/** `name` is that of the argument. */
export function checkNamespace(name: string, reference: unknown): NamespaceListing {
  if (isPathLike(reference)) {
    const path = checkPath(name, reference);
    return listingOf(toNativePath(name, path), path);
  }
  const descriptor = descriptorOf(name, reference);
  if (descriptor !== undefined) return listingOf(descriptor);

  const { inode, id = null, path = null } = (reference ?? {}) as Partial<MountNamespace>;
  if (inode === undefined) {
    throw invalidType(name, 'a path, a descriptor or a MountNamespace', reference);
  }
  const hint = path === null ? undefined : checkPath(`${name}.path`, path);
  return listingOf(
    toNativePath(`${name}.path`, hint ?? ''),
    hint,
    checkInteger(`${name}.inode`, inode, 1, Number.MAX_SAFE_INTEGER),
    id === null ? 0 : checkInteger(`${name}.id`, id, 1, Number.MAX_SAFE_INTEGER),
  );
}
