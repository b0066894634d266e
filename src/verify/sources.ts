import { suggestion } from '../core/nearest.js';
import { isValidTag } from '../devices/tags.js';
import { filesystemOfType, isNetworkFs, isPseudoFs } from '../filesystems/catalogue.js';
import { fstabRulesOf } from '../filesystems/fstab-catalogue.js';
import type { FsTypes } from './fs-types.js';
import type { Line } from './line.js';
import type { Machine } from './machine.js';
import type { ResolvedPath } from './paths.js';

const TAG_NAMES = ['UUID', 'LABEL', 'PARTUUID', 'PARTLABEL', 'ID'];

/** No device need be read to know that it has no UUID with a curly quote or a brace. */
const NO_UUID = /^(?:PART)?UUID=.*[^\w"':. -]/s;

function findTag(line: Line, machine: Machine): string | null {
  const { source } = line;
  const device = NO_UUID.test(line.entry.source) ? null : machine.deviceOf(line.entry.source);
  if (device === null) line.absent(`no device has ${source}`);
  if (device === undefined) line.skip(`neither udev nor blkid can tell which device has ${source}`);
  return device ?? null;
}

const findPath = (line: Line, { boot }: Machine): ResolvedPath =>
  boot.require(`the source ${line.source}`, line.entry.source, line);

function checkBindSource(line: Line, machine: Machine, target: ResolvedPath | null): void {
  const place = findPath(line, machine);
  if (place.state === 'missing' || place.state === 'unknown') return;
  const holder = machine.boot.holderOf(place.path, line);
  if (holder.isUnbindable && !line.has('move')) line.absent(`${holder.mountPoint} is unbindable`);
  // What mkdir makes is a directory.
  const isOntoDirectory = target?.state !== 'found' || target.stats.isDirectory();
  if (place.state !== 'found') {
    if (!isOntoDirectory) line.skip(`there is no telling whether ${line.source} is a file too`);
    return;
  }
  if (line.has('move')) {
    const isMounted =
      machine.paths.isMountPoint(place.path) || machine.boot.mounterOf(place.path, line);
    if (isMounted) line.skip('only a mount can tell whether propagation allows the move');
    else line.absent(`nothing is mounted on ${line.source}, to be moved`);
  }
  const isKnown = target?.state === 'found' || line.makesTarget;
  if (isKnown && place.stats.isDirectory() !== isOntoDirectory) {
    line.error('a directory can be bound only to a directory, and a file only to a file');
  }
}

function checkLoop(line: Line, { fsTypes }: Machine): void {
  const { fsType } = line.entry;
  const isAsked = ['loop', 'offset', 'sizelimit'].some((option) => line.has(option));
  if (!isAsked && fstabRulesOf(fsType).needLoop?.includes(fsType) && !fsTypes.helperOf(fsType)) {
    line.error(`an image of the type ${fsType} needs the option 'loop'`);
  }
}

function findDevice(line: Line, machine: Machine): string | null {
  const place = findPath(line, machine);
  if (place.state === 'missing' || place.state === 'unknown') return null;
  // A regular file is swapped to as it is, or gets a loop device from mount(8).
  if (place.state === 'found' && (place.stats.isBlockDevice() || place.stats.isFile())) {
    if (place.stats.isFile()) checkLoop(line, machine);
    return place.path;
  }
  const isDirectory = place.state === 'mounted' || place.stats.isDirectory();
  const mayTakeIt = !isDirectory || machine.fsTypes.helperOf(line.entry.fsType) !== undefined;
  if (mayTakeIt && !line.isSwap && !line.fsTypes.some(mountsDisks)) {
    line.skip(`only the filesystem can judge the source ${line.source}`);
  } else {
    const hint = isDirectory ? ": a directory needs the option 'bind'" : '';
    line.absent(`the source ${line.source} is not a block device${hint}`);
  }
  return null;
}

const mountsDisks = (fsType: string): boolean =>
  fsType === 'auto' ||
  filesystemOfType(fsType)?.storage === 'disk' ||
  fstabRulesOf(fsType).formats !== undefined;

/** Whether the source of a line means something that only its driver, daemon or helper knows. */
function isOpaque(
  { entry: { source, fsType }, isSwap, fsTypes: listed }: Line,
  fsTypes: FsTypes,
): boolean {
  // The kernel's name for the root device, and a list of devices.
  if (source === '/dev/root' || (source.includes(':/') && source.startsWith('/'))) return true;
  if (isSwap) return false;
  if (listed.some(mountsDisks)) return fsType === 'zfs';
  if (/^\w+=|^\/dev\//.test(source)) return false;
  return (
    !source.startsWith('/') || /^fuse(\.|$)/.test(fsType) || fsTypes.helperOf(fsType) !== undefined
  );
}

/** Checks the source. Returns the block device or image that it names, if there is one. */
export function checkSource(
  line: Line,
  machine: Machine,
  target: ResolvedPath | null,
): string | null {
  const { source, fsType } = line.entry;
  const tagName = /^(\w+)=/.exec(source)?.[1];
  if (line.isBind) {
    if (source.startsWith('/')) checkBindSource(line, machine, target);
    else line.error(`the source ${line.source} is not an absolute path`);
  } else if (isValidTag(source)) {
    // mount(8) looks for the device, whether or not the type has a use for one.
    const device = findTag(line, machine);
    return isPseudoFs(fsType) ? null : device;
  } else if (isNetworkFs(fsType)) {
    line.skip(`the server of ${line.source} was not contacted`);
  } else if (isPseudoFs(fsType) && filesystemOfType(fsType)?.storage !== 'daemon') {
    // Its source is only a label.
  } else if (isOpaque(line, machine.fsTypes)) {
    line.skip(`only the filesystem can judge the source ${line.source}`);
  } else if (tagName !== undefined) {
    const hint = TAG_NAMES.includes(tagName) ? '' : suggestion(tagName, TAG_NAMES);
    line.error(`the source ${line.source} is not a valid tag${hint}`);
  } else if (source.startsWith('/')) {
    return findDevice(line, machine);
  } else {
    line.error(`the source ${line.source} is neither an absolute path nor a tag`);
  }
  return null;
}
