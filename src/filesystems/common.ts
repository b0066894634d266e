// What many filesystems share, for the entries in known/ to start from.
import { answered, hasBit, type Instance } from './instance.js';
import type { Features, Limits, TimestampInfo, TimestampRange } from './values.js';

export const MAX_U32 = 0xffff_ffffn;
export const MAX_U64 = 0xffff_ffff_ffff_ffffn;
export const MIN_S32 = -0x8000_0000n;
export const MAX_S32 = 0x7fff_ffffn;
const MAX_S64 = 0x7fff_ffff_ffff_ffffn;
/** One more is -1, which means "no ID". */
export const MAX_ID = 0xffff_fffen;
/** PATH_MAX, less its NUL. */
export const MAX_SYMLINK = 4095n;
export const MAX_XATTR_BODY = 65536n;

/** The FS_*_FL flags of chattr. */
export const FLAG = {
  secureRemoval: 0x1,
  undelete: 0x2,
  compress: 0x4,
  sync: 0x8,
  immutable: 0x10,
  append: 0x20,
  noDump: 0x40,
  noAtime: 0x80,
  noCompress: 0x400,
  journalData: 0x4000,
  noTail: 0x8000,
  dirSync: 0x1_0000,
  topDirectory: 0x2_0000,
  extents: 0x8_0000,
  noCow: 0x80_0000,
  projectInherit: 0x2000_0000,
  casefold: 0x4000_0000,
} as const;

/** The flags of every filesystem that has any. */
export const basicFlags = (): number => FLAG.immutable | FLAG.append | FLAG.noDump | FLAG.noAtime;

export const smaller = (a: bigint, b: bigint): bigint => (a < b ? a : b);

/** The negation of what may be unknown. */
export const not = (value: boolean | null): boolean | null => (value === null ? null : !value);

/** Picks by a condition that may be unknown. */
export function either<T>(condition: boolean | null, yes: T, no: T): T | null {
  if (condition === null) return null;
  return condition ? yes : no;
}

/** The kernel's own bound on a file. A 32-bit process cannot tell which kernel it has. */
export function largestFile(): bigint | null {
  return /64|s390x/.test(process.arch) ? MAX_S64 : null;
}

/** The bounds of the system calls, for a filesystem that adds none. */
export function unixLimits(): Partial<Limits> {
  return {
    maxUid: MAX_ID,
    maxGid: MAX_ID,
    maxXattrNameLength: 255n,
    maxDevMajor: 0xfffn,
    maxDevMinor: 0xf_ffffn,
  };
}

/** What only a few filesystems have. An entry that starts from this names those that it does. */
export function nothingUnusual(): Partial<Features> {
  return {
    automounts: false,
    projids: false,
    stringUserIds: false,
    guidUserIds: false,
    windowsAttrs: false,
    userQuotas: false,
    groupQuotas: false,
    projectQuotas: false,
    journal: false,
    dataIsJournalled: false,
    volumeUuid: false,
    volumeName: false,
    iverAllChange: false,
    iverDataChange: false,
    iverMonoIncr: false,
    hardLinks1Dir: false,
    resourceForks: false,
    nameCaseIndep: false,
    nameCaseFold: false,
    nameHasCodepage: false,
  };
}

/** A filesystem with all that POSIX describes. */
export function unixFeatures(instance: Instance): Partial<Features> {
  return {
    ...nothingUnusual(),
    advLocks: true,
    leases: true,
    uids: true,
    gids: true,
    xattrs: answered(instance, 'userXattrs'),
    oSync: true,
    directories: true,
    symlinks: true,
    hardLinks: true,
    deviceFiles: true,
    unixSpecials: true,
    nameNonUtf8: true,
    sparse: true,
    noUnixMode: false,
    hasAtime: true,
    hasCtime: true,
    hasMtime: true,
    hasAcl: answered(instance, 'posixAcls'),
    hasInodeNumbers: true,
  };
}

/** Whether statx gives a birth time. */
export const hasBirthTime = (instance: Instance): boolean | null =>
  hasBit(instance, 'statx.mask', 0x800);

/** The quotas that are being counted now. */
export function activeQuotas(instance: Instance): Partial<Features> {
  return {
    userQuotas: hasBit(instance, 'quotas', 0x1),
    groupQuotas: hasBit(instance, 'quotas', 0x4),
    projectQuotas: hasBit(instance, 'quotas', 0x10),
  };
}

/** For a filesystem that counts every change of an inode in its i_version. */
export function changeCounter(kept: boolean | null): Partial<Features> {
  return { iverAllChange: kept, iverMonoIncr: kept };
}

/** For a filesystem on which single directories may ignore case, and may then insist on UTF-8. */
export function casefolding(instance: Instance, enabled: boolean | null): Partial<Features> {
  if (hasBit(instance, 'inodeFlags', FLAG.casefold)) {
    return { nameCaseIndep: true, nameNonUtf8: null };
  }
  // A directory that could not be asked may be one of them.
  const isPossible = enabled ?? answered(instance, 'inodeFlags') === null;
  return isPossible ? { nameCaseIndep: null, nameNonUtf8: null } : {};
}

/** A range of seconds, in steps of `mantissa` × 10^`exponent`. */
export function range(
  minimum: bigint,
  maximum: bigint,
  exponent: number,
  mantissa = 1,
): TimestampRange {
  return { minimum, maximum, granularityMantissa: mantissa, granularityExponent: exponent };
}

/** The same range for all four timestamps. */
export function allTimes(one: TimestampRange): TimestampInfo {
  return { atime: { ...one }, mtime: { ...one }, ctime: { ...one }, btime: { ...one } };
}

/** All that the kernel can express. */
export const unboundedTimes = (): TimestampInfo => allTimes(range(-MAX_S64 - 1n, MAX_S64, -9));
