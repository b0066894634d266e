/**
 * The largest value that works, for a new file on this very filesystem. Null where that is unknown,
 * or the filesystem has no such thing.
 */
export interface Limits {
  /** In bytes, however little space there is. */
  maxFileSize: bigint | null;
  /** No inode number is larger, until the filesystem grows. */
  maxInode: bigint | null;
  /**
   * What can be stored; a user namespace may allow less. Null on an idmapped mount, as is `maxGid`.
   */
  maxUid: bigint | null;
  maxGid: bigint | null;
  maxProjectId: bigint | null;
  /** Names of one file. */
  maxHardLinks: bigint | null;
  /**
   * Of a file's only extended attribute, under a name of six bytes (`user.a`). On ext4 and btrfs a
   * longer name leaves less.
   */
  maxXattrBodyLength: bigint | null;
  /** With its prefix. */
  maxXattrNameLength: bigint | null;
  /** In bytes; on FAT and NTFS, in UTF-16 code units. */
  maxFilenameLength: bigint | null;
  /** In bytes, without a final NUL. */
  maxSymlinkLength: bigint | null;
  /** Of a device file. */
  maxDevMajor: bigint | null;
  maxDevMinor: bigint | null;
}

/**
 * What a filesystem is and can do, or `null` where that is unknown. [The
 * guide](filesystems.md#features) says what each feature means.
 */
export type Features = {
  isKernelFs: boolean | null;
  isBlockFs: boolean | null;
  isFlashFs: boolean | null;
  isNetworkFs: boolean | null;
  isAutomounterFs: boolean | null;
  isMemoryFs: boolean | null;
  automounts: boolean | null;
  advLocks: boolean | null;
  mandLocks: boolean | null;
  leases: boolean | null;
  uids: boolean | null;
  gids: boolean | null;
  projids: boolean | null;
  stringUserIds: boolean | null;
  guidUserIds: boolean | null;
  windowsAttrs: boolean | null;
  userQuotas: boolean | null;
  groupQuotas: boolean | null;
  projectQuotas: boolean | null;
  xattrs: boolean | null;
  journal: boolean | null;
  dataIsJournalled: boolean | null;
  oSync: boolean | null;
  oDirect: boolean | null;
  volumeId: boolean | null;
  volumeUuid: boolean | null;
  volumeName: boolean | null;
  volumeFsid: boolean | null;
  iverAllChange: boolean | null;
  iverDataChange: boolean | null;
  iverMonoIncr: boolean | null;
  directories: boolean | null;
  symlinks: boolean | null;
  hardLinks: boolean | null;
  hardLinks1Dir: boolean | null;
  deviceFiles: boolean | null;
  unixSpecials: boolean | null;
  resourceForks: boolean | null;
  nameCaseIndep: boolean | null;
  nameCaseFold: boolean | null;
  nameNonUtf8: boolean | null;
  nameHasCodepage: boolean | null;
  sparse: boolean | null;
  notPersistent: boolean | null;
  noUnixMode: boolean | null;
  hasAtime: boolean | null;
  hasBtime: boolean | null;
  hasCtime: boolean | null;
  hasMtime: boolean | null;
  hasAcl: boolean | null;
  hasInodeNumbers: boolean | null;
};

/** The bits that mean something on a filesystem. Null where unknown. */
export interface Supports {
  /** The `STATX_*` fields that statx fills in for a directory. */
  statxMask: number | null;
  /** The `STATX_ATTR_*` bits that statx can report. */
  statxAttributes: number | null;
  /** The `FS_*_FL` flags that chattr is known to set, on a file or on a directory. */
  inodeFlags: number | null;
  /** The DOS attributes that are stored: read-only 0x1, hidden 0x2, system 0x4, archive 0x20. */
  dosAttributes: number | null;
}

/** The range and grain of one timestamp. */
export interface TimestampRange {
  /** In seconds since 1970. The kernel clamps a time that is out of range, except on NTFS. */
  minimum: bigint;
  maximum: bigint;
  /** Times are multiples of mantissa × 10^exponent seconds. */
  granularityMantissa: number;
  granularityExponent: number;
}

/** Null for a timestamp that is not stored, or whose range is unknown. */
export type TimestampInfo = Record<'atime' | 'mtime' | 'ctime' | 'btime', TimestampRange | null>;
