// Mount points: whether each is there, and whether they come in a workable order.
import { posix } from 'node:path';
import { filesystemOfType } from '../filesystems/catalogue.js';
import type { Holder } from './boot.js';
import type { Line } from './line.js';
import type { Machine } from './machine.js';
import { ancestorsOf, type Paths, type ResolvedPath } from './paths.js';

/** mkdir makes what is merely absent, and gets no further past a file or a dead link. */
function canBeMade(
  { path, reason }: ResolvedPath & { state: 'missing' },
  paths: Paths,
  given: string,
): boolean {
  if (!reason.includes('not exist')) return false;
  const parent = paths.follow(posix.dirname(given));
  return path === posix.join(parent.path, posix.basename(given));
}

function checkMkdir(line: Line, { mountPoint, fsType, isReadOnly }: Holder): void {
  const target = `the target ${line.entry.mountPoint}`;
  if (isReadOnly) {
    line.absent(`${target} cannot be made, since ${mountPoint} is read-only`);
  } else if (fsType !== null && filesystemOfType(fsType)?.storage === 'kernel') {
    line.skip(`only mkdir can tell whether ${target} can be made in ${fsType}`);
  }
}

/** Checks the mount point, and returns where it leads; null if it is no path at all. */
export function checkTarget(line: Line, { boot, paths, fsTypes }: Machine): ResolvedPath | null {
  const { mountPoint } = line.entry;
  if (!mountPoint.startsWith('/')) {
    line.error(`the target ${mountPoint} is not an absolute path`);
    return null;
  }
  const place = boot.find(mountPoint, line);
  if (place.path !== posix.resolve(mountPoint)) {
    line.warn(`the target ${mountPoint} is not canonical: it leads to ${place.path}`);
  }
  if (place.state === 'found' && !place.stats.isDirectory() && !line.isBind) {
    // FUSE can serve a single file.
    const mayServeFile =
      line.entry.fsType.startsWith('fuse') && fsTypes.helperOf(line.entry.fsType);
    line[mayServeFile ? 'skip' : 'error'](`the target ${mountPoint} is not a directory`);
  } else if (!line.makesTarget || place.state === 'unknown') {
    boot.require(`the target ${mountPoint}`, mountPoint, line);
  } else if (place.state === 'missing' && !canBeMade(place, paths, mountPoint)) {
    line.absent(`the target ${mountPoint} ${place.reason}`);
  } else if (place.state === 'missing') {
    checkMkdir(line, boot.holderOf(place.path, line));
  }
  return place;
}

/** `mount -a` goes down the file, so a later mount hides the earlier ones at or below it. */
export function checkOrder(targets: ReadonlyMap<Line, string>): void {
  const lastAt = new Map<string, Line>();
  for (const [line, path] of targets) {
    const earlier = lastAt.get(path)?.entry.line;
    if (earlier) line.warn(`the target ${path} is given more than once: also on line ${earlier}`);
    lastAt.set(path, line);
  }
  for (const [line, path] of targets) {
    for (const ancestor of ancestorsOf(path)) {
      const cover = lastAt.get(ancestor);
      if (!cover || cover.entry.line < line.entry.line) continue;
      const message = `wrong order: ${path} comes before ${ancestor} on line ${cover.entry.line}, which will hide it`;
      if (line.mountsAtBoot && cover.mountsAtBoot) line.error(message);
      else line.warn(message);
    }
  }
}
