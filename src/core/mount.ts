/** How mount events pass between a mount and others, as in mount_namespaces(7). */
export type Propagation =
  'private' | 'shared' | 'slave' | 'shared,slave' | 'unbindable' | 'slave,unbindable';

/** One mount, as plain data: it survives `JSON.stringify` and `structuredClone`. */
export interface Mount {
  /** The ID in mountinfo, which the kernel reuses. */
  id: number;
  parentId: number;
  /** An ID that is never reused until reboot. Null without statmount. */
  uniqueId: number | null;
  parentUniqueId: number | null;
  /** The superblock's device number, which on btrfs differs from that of its files. */
  major: number;
  minor: number;
  /**
   * What is mounted, within its filesystem. It may end in `//deleted`, or be no path:
   * `net:[4026531840]`.
   */
  root: string;
  /** Where it is mounted, with escapes such as `\040` decoded. */
  mountPoint: string;
  /** With its subtype: `fuse.sshfs`. */
  fsType: string;
  /** As given to mount, never resolved as a path; may be empty. */
  source: string;
  /** The options of this mount, as mountinfo spells them. */
  options: string;
  /** The options of its superblock, still escaped: `parseOptions` splits and decodes them. */
  superOptions: string;
  /** The flags of `options`, as `MOUNT_ATTR_*` [bits](reference.md#constants). */
  attributes: number;
  /**
   * Whether the mount or its superblock is read-only, or it is an ext4 that refuses writes after an
   * error (`emergency_ro`).
   */
  readOnly: boolean;
  propagation: Propagation;
  /** The peer group of a shared mount. */
  peerGroup: number | null;
  /** The peer group that a slave receives events from. */
  master: number | null;
}

/** What is known of a mount that may be out of sight. */
export type Unplaced = Omit<Mount, 'mountPoint'>;
