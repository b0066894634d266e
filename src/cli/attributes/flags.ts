// The names of flags: those of the kernel's constants, in lower case and without their prefix.
import { MOUNT_ATTR__ATIME, MOUNT_ATTR_RELATIME } from '../../index.js';

type FlagNames = Readonly<Record<string, number>>;

// prettier-ignore
const MOUNT_ATTRIBUTES = {
  rdonly: 0x1, nosuid: 0x2, nodev: 0x4, noexec: 0x8, noatime: 0x10, strictatime: 0x20,
  nodiratime: 0x80, idmap: 0x100000, nosymfollow: 0x200000,
};

/** For each field of SUPPORTS. */
// prettier-ignore
export const SUPPORTED_FLAGS: Readonly<Record<string, FlagNames>> = {
  statxMask: {
    type: 0x1, mode: 0x2, nlink: 0x4, uid: 0x8, gid: 0x10, atime: 0x20, mtime: 0x40, ctime: 0x80,
    ino: 0x100, size: 0x200, blocks: 0x400, btime: 0x800, mnt_id: 0x1000, dioalign: 0x2000,
    mnt_id_unique: 0x4000, subvol: 0x8000, write_atomic: 0x10000, dio_read_align: 0x20000,
  },
  statxAttributes: {
    compressed: 0x4, immutable: 0x10, append: 0x20, nodump: 0x40, encrypted: 0x800,
    automount: 0x1000, mount_root: 0x2000, verity: 0x100000, dax: 0x200000, write_atomic: 0x400000,
  },
  inodeFlags: {
    secrm: 0x1, unrm: 0x2, compr: 0x4, sync: 0x8, immutable: 0x10, append: 0x20, nodump: 0x40,
    noatime: 0x80, nocomp: 0x400, journal_data: 0x4000, notail: 0x8000, dirsync: 0x10000,
    topdir: 0x20000, extent: 0x80000, nocow: 0x800000, dax: 0x2000000, projinherit: 0x20000000,
    casefold: 0x40000000,
  },
  dosAttributes: { readonly: 0x1, hidden: 0x2, system: 0x4, archive: 0x20 },
};

/** The names of the bits that are set, and any other bits in hexadecimal. */
export function flagNames(bits: number, names: FlagNames): string[] {
  const set = Object.entries(names).filter(([, bit]) => bits & bit);
  const unnamed = set.reduce((rest, [, bit]) => rest - bit, bits);
  return [...set.map(([name]) => name), ...(unnamed ? [`0x${unnamed.toString(16)}`] : [])];
}

/** `flagNames` for a mount's `attributes`, where relatime is the lack of other bits. */
export function mountAttributeNames(bits: number): string[] {
  const isRelative = (bits & MOUNT_ATTR__ATIME) === MOUNT_ATTR_RELATIME;
  return [...flagNames(bits, MOUNT_ATTRIBUTES), ...(isRelative ? ['relatime'] : [])];
}
