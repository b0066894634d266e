// Looks up the paths of an fstab. It goes one name at a time so as never to step onto a mount that
// may hang or mount something: a broken NFS line is just when people check their fstab.
import { lstatSync, readlinkSync, type Stats } from 'node:fs';
import { posix } from 'node:path';
import { throwIfShortage } from '../core/shortage.js';
import { mayHang } from '../filesystems/catalogue.js';
import { allNodes } from '../mounts/tree.js';
import type { Mount } from '../core/mount.js';
import { decodeName, pathToBuffer } from '../core/names.js';
import { memoize } from './memo.js';

/** Where a path leads. `path` is canonical as far as it could be followed. */
export type ResolvedPath = { path: string } & (
  | { state: 'found'; stats: Stats }
  /** The mount point of a filesystem that was left alone, or that an earlier line will make. */
  | { state: 'mounted' }
  | { state: 'missing'; reason: string }
  | { state: 'unknown'; reason: string }
);

const PATH_MAX = 4096;
const MAX_SYMLINKS = 40; // As in the kernel.

/** The directories above an absolute path, nearest first, without the root. */
export function* ancestorsOf(path: string): Generator<string> {
  if (path.length >= PATH_MAX) return;
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
    yield path.slice(0, end);
  }
}

export class Paths {
  readonly #mountAt: ReadonlyMap<string, Mount>;
  readonly #lstat = memoize((path) => lstatSync(pathToBuffer(path), { throwIfNoEntry: false }));

  constructor(mounts: readonly Mount[]) {
    // The order of the table is that of age, and an old mount can be moved over a young one.
    const visible = allNodes(mounts).filter(({ covered }) => !covered);
    this.#mountAt = new Map(visible.map(({ mount }) => [mount.mountPoint, mount]));
  }

  /** Takes a canonical path, as do the next two. */
  isMountPoint(path: string): boolean {
    return this.#mountAt.has(path);
  }

  mountAt(path: string): Mount | undefined {
    return this.#mountAt.get(path);
  }

  /** Of the mount that a path lies on. */
  mountPointOf(path: string): string {
    return [path, ...ancestorsOf(path)].find((each) => this.isMountPoint(each)) ?? '/';
  }

  /** Where an absolute path leads now. */
  follow(given: string): ResolvedPath {
    if (given.length >= PATH_MAX) return { state: 'missing', path: given, reason: 'is too long' };
    const namesOf = (path: string): string[] => path.split('/').filter((name) => name !== '');
    const ahead = namesOf(given);
    let path = '/';
    const stop = (state: 'missing' | 'unknown', reason: string): ResolvedPath => ({
      state,
      path: posix.join(path, ahead.join('/')),
      reason,
    });
    try {
      for (let links = 0, name; (name = ahead.shift()) !== undefined;) {
        path = posix.join(path, name);
        const fsType = this.#mountAt.get(path)?.fsType;
        if (fsType !== undefined && mayHang(fsType)) {
          if (ahead.length === 0) return { state: 'mounted', path };
          return stop('unknown', `lies on the ${fsType} mount ${path}, which might not answer`);
        }
        const stats = this.#lstat(path);
        if (!stats) return stop('missing', 'does not exist');
        if (!stats.isSymbolicLink()) {
          if (ahead.length === 0) {
            if (stats.isDirectory() || !given.endsWith('/')) return { state: 'found', path, stats };
            return stop('missing', 'ends in a slash, but is not a directory');
          }
          if (stats.isDirectory()) continue;
          return stop('missing', 'goes through something that is not a directory');
        }
        if (++links > MAX_SYMLINKS) return stop('missing', 'goes through a loop of symbolic links');
        const link = decodeName(readlinkSync(pathToBuffer(path), 'buffer'));
        ahead.unshift(...namesOf(link));
        path = link.startsWith('/') ? '/' : posix.dirname(path);
      }
      return { state: 'found', path, stats: lstatSync(pathToBuffer(path)) };
    } catch (error) {
      throwIfShortage(error);
      const code = String((error as NodeJS.ErrnoException).code);
      if (code === 'ENAMETOOLONG') return stop('missing', 'is too long');
      return stop('unknown', `cannot be looked up (${code})`);
    }
  }
}
