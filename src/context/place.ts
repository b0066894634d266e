// Where a call acts: a path or a descriptor, and how the path is resolved.
import { checkBoolean, invalidType } from '../core/arguments.js';
import { checkPid } from '../core/call-options.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import { addon } from '../addon/addon.js';
import type { Creation } from '../addon/changing.js';
import type { NativePlace } from '../addon/operation.js';
import { checkRoot, inRoot, type RootOptions } from '../query/root.js';
import { checkPlace, type Place } from '../query/target.js';

/** Whose path a place is. */
export interface PlaceOptions extends RootOptions {
  /**
   * Acts in the mount namespace of this process. The place and the result are then as that process
   * sees them, and nothing leads out of its root. It takes `CAP_SYS_CHROOT` too.
   */
  pid?: number | undefined;
}

/** The same for a call that mounts. */
export interface NewPlaceOptions extends PlaceOptions {
  /**
   * Makes the place if it is missing, with its parents: a directory (0755), or an empty file (0644)
   * for the bind of anything else. Of a dangling link it makes the target.
   * @defaultValue `false`
   */
  create?: boolean | undefined;
}

export const PLACE_KEYS = ['root', 'pid'];

export interface CheckedFile {
  value: NativePlace;
  /** For errors; undefined for a descriptor. */
  path: string | undefined;
}

export interface CheckedPlace extends CheckedFile {
  /** 0 for the caller. */
  pid: number;
  /** Whether it is a path that the caller trusts. */
  isPlain: boolean;
  creation: Creation | null;
}

/** Otherwise the call's own first descriptor would get that number, and be taken for it. */
function checkIsOpen(name: string, value: NativePlace | undefined): void {
  if (typeof value !== 'number' || addon().isOpen(value)) return;
  const reason = `the "${name}" argument is not an open descriptor`;
  throw new FsinfoError({ code: 'EBADF', syscall: 'fcntl', reason });
}

export function checkFile(
  name: string,
  file: Place,
  options: PlaceOptions = {},
  rootName = 'options.root',
): CheckedFile {
  const pid = checkPid(options.pid);
  const root = checkRoot(options.root, pid, rootName);
  const target = checkPlace(name, file);
  // A descriptor would be the caller's, and could lie outside the process's root.
  if (pid !== 0 && target.path === undefined) throw invalidType(name, 'a path, beside "pid"', file);
  const value = inRoot(target, root, name);
  checkIsOpen(name, target.value);
  checkIsOpen(rootName, root);
  return { value, path: target.path };
}

export function checkDestination(
  name: string,
  place: Place,
  options: NewPlaceOptions = {},
): CheckedPlace {
  const file = checkFile(name, place, options);
  const pid = checkPid(options.pid);
  const creates = checkBoolean('options.create', options.create ?? false);
  return {
    ...file,
    pid,
    isPlain: pid === 0 && options.root === undefined && file.path !== undefined,
    creation: creates ? [0o755, false, true] : null,
  };
}
