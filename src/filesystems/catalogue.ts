import { checkString } from '../core/arguments.js';
import type { Filesystem } from './filesystem.js';
import { btrfs } from './known/btrfs/index.js';
import { disks } from './known/disks.js';
import { ext } from './known/ext/index.js';
import { fuse, unknownFuse } from './known/fuse/index.js';
import { images } from './known/images.js';
import { kernel } from './known/kernel/index.js';
import { memory } from './known/memory/index.js';
import { network } from './known/network/index.js';
import { overlay } from './known/overlay/index.js';
import { windows } from './known/windows/index.js';
import { xfs } from './known/xfs/index.js';

export function entries(): Filesystem[] {
  const local = [ext, xfs, btrfs, overlay, ...memory, ...images, ...windows, ...disks];
  return [...local, ...network, ...fuse, unknownFuse, ...kernel];
}

let byType: Map<string, Filesystem> | undefined;

/** The entry for a type, with or without a subtype. */
export function filesystemOfType(type: string): Filesystem | undefined {
  byType ??= new Map(entries().flatMap((entry) => entry.types.map((name) => [name, entry])));
  return byType.get(type) ?? (/^fuse(blk)?\./.test(type) ? unknownFuse : undefined);
}

/** The entry for a magic number. The type is the better witness: 9p passes on its server's. */
export function filesystemOfMagic(magic: number): Filesystem | undefined {
  return entries().find(({ magics }) => magics && magic in magics);
}

/**
 * Whether a type waits for a server or a daemon, which may never answer. A local filesystem can hang
 * too, on a lost disk or on a layer, but nothing in the mount table says so.
 */
export function mayHang(type: string): boolean {
  const storage = filesystemOfType(type)?.storage;
  return storage === 'network' || storage === 'daemon' || storage === 'automounter';
}

let local: string[] | undefined;

/** The types that keep files on a disk or in memory, themselves or in their layers. */
export function localTypes(): readonly string[] {
  return (local ??= entries()
    .filter(({ storage }) => ['disk', 'flash', 'memory', 'layers'].includes(storage))
    .flatMap(({ types }) => types));
}

/**
 * Tells whether the source of this type names no device and no server, as `findmnt --pseudo` does.
 * That includes proc, tmpfs, overlay, virtiofs and FUSE without a subtype. It is false for an
 * unknown type or FUSE subtype.
 */
export function isPseudoFs(type: string): boolean {
  const entry = filesystemOfType(checkString('type', type));
  if (!entry) return false;
  return entry.pseudo ?? ['memory', 'kernel', 'automounter'].includes(entry.storage);
}

/**
 * Tells whether this type is known to reach its files over a network, as nfs4, cifs and fuse.sshfs
 * do. It is false for an unknown type or FUSE subtype, where `FEATURES` says `null`.
 */
export function isNetworkFs(type: string): boolean {
  return filesystemOfType(checkString('type', type))?.storage === 'network';
}
