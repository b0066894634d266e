import type { Subvolume } from '../addon/records/subvolume.js';
import type { BlockDevice } from '../core/block-device.js';
import type { Mount } from '../core/mount.js';
import type { Features, Limits, Supports, TimestampInfo } from '../filesystems/values.js';
import type { NamedParameter } from '../options/parameters/description.js';
import type { Option } from '../options/parse.js';
import type { AttributeKind } from './attribute.js';
import type { MountIdmap } from './idmap.js';
import type { MountTopology } from './mount.js';
import type { Ids, Statfs } from './superblock.js';

/** The value of each attribute, by its name. */
export type AttributeValues = {
  /** The counts of blocks and inodes. */
  STATFS: Statfs;
  /** The filesystem's type, ID, magic number and device number. */
  IDS: Ids;
  /** The largest file, name, link count and so on that works. */
  LIMITS: Limits;
  /** The statx fields, inode flags and DOS attributes that mean something here. */
  SUPPORTS: Supports;
  /** The range and precision of each timestamp. */
  TIMESTAMP_INFO: TimestampInfo;
  /** The superblock's short name, such as `sda1`. */
  VOLUME_ID: string | null;
  /** The filesystem's UUID. */
  VOLUME_UUID: string | null;
  /** The filesystem's label. */
  VOLUME_NAME: string | null;
  /** What the filesystem can do. */
  FEATURES: Features;
  /** The mount's block of /proc/self/mountstats. */
  FS_STATISTICS: string | null;
  /** The character set of names, for a filesystem that translates them. */
  NAME_ENCODING: string | null;
  /** The code page of short names, for a filesystem that has them. */
  NAME_CODEPAGE: string | null;
  /** The cell of an AFS mount. */
  AFS_CELL_NAME: string | null;
  /** The server of a network mount. */
  SERVER_NAME: string | null;
  /** The addresses of that server. No name is looked up. */
  SERVER_ADDRESSES: string[] | null;
  /** The mount. */
  MOUNT_INFO: Mount;
  /** The mount's root within its filesystem. */
  MOUNT_PATH: string;
  /** The mount point within the parent mount. Null if the parent is out of sight. */
  MOUNT_POINT: string | null;
  /** The mount point. */
  MOUNT_POINT_FULL: string;
  /** The mount's parent and propagation. */
  MOUNT_TOPOLOGY: MountTopology;
  /** The mounts directly on this one. */
  MOUNT_CHILDREN: Mount[];
  /** The mount, and then all below it. */
  MOUNT_ALL: Mount[];
  /** The ranges of an ID-mapped mount. It needs statmount, and Linux 6.18. */
  MOUNT_IDMAP: MountIdmap | null;
  /** The mount's source. */
  SOURCE: string;
  /** The superblock's options as one string. */
  CONFIGURATION: string;
  /** The same options, decoded and in order. */
  PARAMETERS: Option[];
  /** The parameters that this type of filesystem takes. */
  PARAM_SPECIFICATION: NamedParameter[] | null;
  /** The block devices that hold the filesystem. */
  DEVICES: BlockDevice[] | null;
  /** The btrfs subvolume that holds the target. */
  SUBVOLUME: Subvolume | null;
  /** The bytes of its devices that an ext2, ext3, ext4, xfs or btrfs spans, overhead included. */
  FORMATTED_SIZE: number | null;
  /** Every attribute that there is. */
  FSINFO_ATTRIBUTE_INFO: AttributeInfo[];
  /** The attributes that have a value for this target. */
  FSINFO_ATTRIBUTES: AttributeName[];
};

/** The name of an attribute. */
export type AttributeName = keyof AttributeValues;

/** One entry of `FSINFO_ATTRIBUTE_INFO`. */
export interface AttributeInfo {
  name: AttributeName;
  /** That of the kernel's proposed fsinfo() call, or from 0x400 on where it had none. */
  number: number;
  kind: AttributeKind;
}
