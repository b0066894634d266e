// What statfs says.
import { fsNameOfMagic, isInternal } from '../filesystems/magic.js';
import { type Facts, Need, requireStatfs } from '../query/facts.js';
import type { Attribute } from './attribute.js';
import { filesystemOfMagic } from '../filesystems/catalogue.js';

/** What statfs(2) counts. Block counts are in units of `fragmentSize`; `blockSize` is only the best size for I/O. */
export interface Statfs {
  blocks: bigint;
  blocksFree: bigint;
  /** Free to a user without privilege. */
  blocksAvailable: bigint;
  files: bigint;
  filesFree: bigint;
  /** Linux reserves no inodes, so this equals `filesFree`. */
  filesAvailable: bigint;
  blockSize: bigint;
  fragmentSize: bigint;
}

/** What identifies a filesystem. The nullable fields can be null only for a target whose mount is out of sight. */
export interface Ids {
  fsName: string | null;
  /** As `stat -f` prints it. Some filesystems always say 0. */
  fsid: bigint;
  magic: number;
  /** Of the superblock, as in mountinfo. */
  major: number | null;
  minor: number | null;
}

function statfs(facts: Facts): Statfs {
  const record = requireStatfs(facts);
  return {
    blocks: record.blocks,
    blocksFree: record.blocksFree,
    blocksAvailable: record.blocksAvailable,
    files: record.files,
    filesFree: record.filesFree,
    filesAvailable: record.filesFree,
    blockSize: BigInt(record.blockSize),
    fragmentSize: BigInt(record.fragmentSize),
  };
}

/** The magic number, unless it may be one that 9p has passed on from its server. */
export function ownMagicOf(facts: Facts): number | null {
  const { magic } = requireStatfs(facts);
  return facts.hasOwnMagic || isInternal(magic) ? magic : null;
}

export function fsTypeOf(facts: Facts): string | null {
  if (facts.superblock) return facts.superblock.fsType;
  const magic = ownMagicOf(facts);
  return magic === null ? null : fsNameOfMagic(magic);
}

function ids(facts: Facts): Ids {
  const { fsid, magic } = requireStatfs(facts);
  const fsName = fsTypeOf(facts);
  const ofFile = filesystemOfMagic(magic)?.hasOwnDeviceNumbers ? null : facts.device;
  const device = facts.superblock ?? ofFile;
  return { fsName, fsid, magic, major: device?.major ?? null, minor: device?.minor ?? null };
}

export const SUPERBLOCK_ATTRIBUTES = {
  STATFS: { number: 0x00, kind: 'struct', needs: Need.Statfs, derive: statfs },
  IDS: {
    number: 0x01,
    kind: 'struct',
    needs: Need.Statfs | Need.Type | Need.Identity,
    derive: ids,
  },
} as const satisfies Record<string, Attribute>;
