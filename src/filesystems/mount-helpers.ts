import { statSync } from 'node:fs';
import { type Failure, FsinfoError } from '../core/fsinfo-error.js';

/** Where mount(8) looks. Never PATH, since callers run as root. */
const HELPER_DIRECTORIES = ['/sbin', '/sbin/fs.d', '/sbin/fs', '/usr/sbin'];

/** A helper may be what encrypts a mount, so one that cannot be looked up is not taken for absent. */
function isInstalled(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    const { code, syscall } = error as Partial<Failure>;
    if (code === 'ENOTDIR' || code === 'ENAMETOOLONG') return false;
    throw code && syscall ? new FsinfoError({ code, syscall, path }) : error;
  }
}

/** The program to which mount(8) hands a type: that of `fuse.sshfs`, or failing that of `fuse`. */
export function findMountHelper(type: string): string | undefined {
  if (type.includes('/')) return undefined;
  const names = new Set([type, type.replace(/\..*/s, '')]);
  const paths = HELPER_DIRECTORIES.flatMap((folder) =>
    [...names].map((name) => `${folder}/mount.${name}`),
  );
  return paths.find(isInstalled);
}
