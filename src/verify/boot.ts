// What a path will lead to when `mount -a` has come down to a line, which is not always what it
// leads to now.
import { fstabRulesOf } from '../filesystems/fstab-catalogue.js';
import type { Line } from './line.js';
import { ancestorsOf, type Paths, type ResolvedPath } from './paths.js';

/** More binds of binds than this are not followed. */
const MAX_BINDS = 40;

const PROPAGATIONS = ['shared', 'slave', 'private', 'unbindable'].flatMap((it) => [it, `r${it}`]);

/** The mount that a path will lie on. */
export interface Holder {
  mountPoint: string;
  /** Null where there is no telling. */
  fsType: string | null;
  isReadOnly: boolean;
  isUnbindable: boolean;
}

export class Boot {
  readonly #paths: Paths;
  /** By canonical mount point, in the order of the file. */
  readonly #linesAt = new Map<string, Line[]>();
  readonly #remounted = new Set<string>();
  readonly #root: Line | undefined;

  constructor(paths: Paths, lines: readonly Line[]) {
    this.#paths = paths;
    for (const line of lines) {
      const { mountPoint } = line.entry;
      if (line.isSwap || !mountPoint.startsWith('/')) continue;
      const { path } = paths.follow(mountPoint);
      const others = this.#linesAt.get(path);
      if (line.has('remount')) this.#remounted.add(path);
      else if (path === '/') this.#root ??= line;
      else if (others) others.push(line);
      else this.#linesAt.set(path, [line]);
    }
  }

  /** The line that has mounted something on a canonical path by the time that `line` is reached. */
  mounterOf(path: string, line: Line): Line | undefined {
    const lines = this.#linesAt.get(path);
    // One that is mounted by hand may count on any other.
    if (!line.mountsAtBoot) return lines?.findLast((other) => other !== line);
    // Swap is turned on after the mounts.
    if (line.isSwap) return lines?.findLast((other) => other.mountsAtBoot);
    return lines?.find((other) => other.mountsAtBoot && other.entry.line < line.entry.line);
  }

  /** Takes a canonical path. What its line says of a mount counts for more than how it is now. */
  holderOf(path: string, line: Line): Holder {
    const isHolder = (it: string): boolean =>
      this.#paths.isMountPoint(it) || this.mounterOf(it, line) !== undefined;
    const mountPoint = [path, ...ancestorsOf(path)].find(isHolder) ?? '/';
    const mount = this.#paths.mountAt(mountPoint);
    const mounter = mountPoint === '/' ? this.#root : this.mounterOf(mountPoint, line);
    const propagation = mounter ? mounter.lastOf(...PROPAGATIONS) : mount?.propagation;
    // A line that remounts it may undo either.
    const stays = !this.#remounted.has(mountPoint);
    return {
      mountPoint,
      fsType: mount?.fsType ?? (mounter && !mounter.isBind ? mounter.entry.fsType : null),
      isReadOnly: stays && (mounter?.isReadOnly ?? mount?.readOnly ?? false),
      isUnbindable: stays && (propagation?.endsWith('unbindable') ?? false),
    };
  }

  /** Takes an absolute path. */
  find(given: string, line: Line, binds = 0): ResolvedPath {
    const place = this.#findExisting(given, line, binds);
    const isMade = place.state === 'missing' && this.mounterOf(place.path, line)?.makesTarget;
    return isMade ? { state: 'mounted', path: place.path } : place;
  }

  #findExisting(given: string, line: Line, binds: number): ResolvedPath {
    const place = this.#paths.follow(given);
    const { path } = place;
    for (const ancestor of ancestorsOf(path)) {
      const mounter = this.mounterOf(ancestor, line);
      if (!mounter) continue;
      if (this.#paths.isMountPoint(ancestor)) return place;
      const { source, fsType } = mounter.entry;
      if (mounter.isBind && source.startsWith('/') && binds < MAX_BINDS) {
        return { ...this.find(source + path.slice(ancestor.length), mounter, binds + 1), path };
      }
      return !mounter.isBind && fstabRulesOf(fsType).startsEmpty
        ? { path, state: 'missing', reason: `will not exist in the new ${fsType} on ${ancestor}` }
        : { path, state: 'unknown', reason: `lies under ${ancestor}, which is not mounted` };
    }
    return place;
  }

  /** Finds a path that a line needs, and reports it if it will not be there. `what` names it. */
  require(what: string, given: string, line: Line): ResolvedPath {
    const place = this.find(given, line);
    if (place.state === 'missing') line.absent(`${what} ${place.reason}`);
    else if (place.state === 'unknown') line.skip(`${what} ${place.reason}`);
    if (place.state !== 'missing') this.#checkLasting(what, place.path, line);
    return place;
  }

  /** Warns of a path that is there now, and will be another or none at boot. */
  #checkLasting(what: string, path: string, line: Line): void {
    if (!line.mountsAtBoot) return;
    const isTarget = path === this.#paths.follow(line.entry.mountPoint).path;
    for (const above of [...(isTarget ? [] : [path]), ...ancestorsOf(path)]) {
      const mounter = this.mounterOf(above, line);
      if (mounter) {
        const { fsType } = mounter.entry;
        if (above !== path && !mounter.isBind && fstabRulesOf(fsType).startsEmpty) {
          line.warn(`${what} lies in the ${fsType} on ${above}, which is empty after a reboot`);
        }
        return;
      }
      // Targets in the wrong order have a check of their own.
      const later =
        !isTarget && this.#linesAt.get(above)?.find((it) => it !== line && it.mountsAtBoot);
      if (later) {
        line.warn(`wrong order: ${what} is used before line ${later.entry.line} mounts ${above}`);
        return;
      }
    }
  }
}
