// Where the tables are. The variables are libmount's, so that both read the same files.
import { lstatSync } from 'node:fs';
import { orElse } from '../core/shortage.js';

function tablePath(variable: string, usual: string): string {
  const path = process.env[variable];
  return path === undefined || path === '' ? usual : path;
}

/** Returns `/etc/fstab`, or the variable `LIBMOUNT_FSTAB` if that is set. */
export function fstabPath(): string {
  return tablePath('LIBMOUNT_FSTAB', '/etc/fstab');
}

/** Returns `/etc/mtab`, or the variable `LIBMOUNT_MTAB` if that is set. */
export function mtabPath(): string {
  return tablePath('LIBMOUNT_MTAB', '/etc/mtab');
}

/** Returns `/proc/swaps`, or the variable `LIBMOUNT_SWAPS` if that is set. */
export function swapsPath(): string {
  return tablePath('LIBMOUNT_SWAPS', '/proc/swaps');
}

/** Returns `/run/mount/utab`, or the variable `LIBMOUNT_UTAB` if that is set. */
export function utabPath(): string {
  return tablePath('LIBMOUNT_UTAB', '/run/mount/utab');
}

/** Tells whether mtab is a regular file. It is false for the usual link into /proc. */
export function hasRegularMtab(): boolean {
  return orElse(false, () => lstatSync(mtabPath()).isFile());
}
