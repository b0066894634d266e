import type { BlockDevice } from '../core/block-device.js';
import { readDevices } from '../addon/records/block-device.js';
import { readSubvolume, type Subvolume } from '../addon/records/subvolume.js';
import { readSymptoms, type Symptoms } from '../addon/records/symptoms.js';
import { type Failure, FsinfoError } from '../core/fsinfo-error.js';
import type { Mount, Unplaced } from '../core/mount.js';
import {
  lastIsElsewhere,
  lastPropagateFrom,
  readMount,
  readMounts,
} from '../addon/records/mount.js';
import type { ReplyReader } from '../addon/reply.js';
import { readStatfs, type StatfsRecord } from '../addon/records/statfs.js';

/** The sections of a reply, in their order. native/query/query.h is the other side. */
export const enum Need {
  /** The mount's IDs, flags and paths. Before Linux 6.13 its other parts cost a read of the table. */
  Basics = 1 << 0,
  Type = Basics | (1 << 12),
  Options = Basics | (1 << 13),
  Source = Basics | (1 << 14),
  Mount = Type | Options | Source,
  // These six need Basics too.
  PropagateFrom = 1 << 1,
  Parent = 1 << 2,
  Children = 1 << 3,
  Descendants = 1 << 4,
  Idmap = 1 << 5,
  Mountstats = 1 << 6,
  Identity = 1 << 7,
  /** Needs Statfs too. */
  Subvolume = 1 << 10,
  Statfs = 1 << 8,
  /** Needs Statfs too. */
  Evidence = 1 << 9,
  /** Needs Mount too. */
  Devices = 1 << 11,
  /** Makes the evidence include the size. */
  Size = 1 << 24,
  /** Goes with no section but the mount. */
  Symptoms = 1 << 25,
}

export function needsOfField(field: string): number {
  if (field === 'fsType') return Need.Type;
  if (field === 'source') return Need.Source;
  return field === 'superOptions' || field === 'readOnly' ? Need.Options : Need.Basics;
}

/** What one native query found out. A field is filled only if it was needed. */
export interface Facts {
  /** For errors. */
  path: string | undefined;
  /** Null for a pipe, a detached mount or one outside the root. */
  mount: Mount | null;
  /** Like `mount`, but known out of sight too, where the kernel will tell. */
  superblock: Unplaced | null;
  /** Whether that is detached or in another namespace. */
  isElsewhere: boolean;
  propagateFrom: number | null;
  parent: Mount | null;
  children: Mount[] | null;
  descendants: Mount[] | null;
  uidMap: string[] | null;
  gidMap: string[] | null;
  /** The whole file; null if it may not be read. */
  mountstats: string | null;
  /** That of the file, which needs statx. */
  device: { major: number; minor: number } | null;
  /** Null for a mount that another covers. */
  statfs: StatfsRecord | null;
  /** Whether the magic number surely names the driver, and not the disk of a server behind it. */
  hasOwnMagic: boolean;
  evidence: Map<string, Buffer> | null;
  subvolume: Subvolume | null;
  devices: BlockDevice[] | null;
  /** Null for a mount that another covers. */
  symptoms: Symptoms | null;
}

export function readFacts(reader: ReplyReader, needs: number, path: string | undefined): Facts {
  const found = needs & Need.Mount ? readMount(reader) : null;
  const facts: Facts = {
    path,
    mount: found?.mountPoint ? found : null,
    superblock: found,
    isElsewhere: found !== null && lastIsElsewhere(reader),
    propagateFrom: found && lastPropagateFrom(reader),
    parent: null,
    children: null,
    descendants: null,
    uidMap: null,
    gidMap: null,
    mountstats: null,
    device: null,
    statfs: null,
    hasOwnMagic: false,
    evidence: null,
    subvolume: null,
    devices: null,
    symptoms: null,
  };
  if (needs & ~Need.Mount) readRest(reader, needs, facts);
  return facts;
}

function readRest(reader: ReplyReader, needs: number, facts: Facts): void {
  if (facts.mount) {
    if (needs & Need.Parent) facts.parent = readMount(reader);
    if (needs & Need.Children) facts.children = readMounts(reader);
    if (needs & Need.Descendants) facts.descendants = readMounts(reader);
    if (needs & Need.Idmap) {
      facts.uidMap = reader.boolean() ? reader.list(() => reader.latin1()) : null;
      facts.gidMap = reader.boolean() ? reader.list(() => reader.latin1()) : null;
    }
    if (needs & Need.Mountstats) facts.mountstats = reader.name() || null;
  }
  if (needs & Need.Identity && reader.boolean()) {
    facts.device = { major: reader.u32(), minor: reader.u32() };
  }
  if (needs & Need.Statfs && reader.boolean()) {
    facts.statfs = readStatfs(reader);
    if (needs & (Need.Mount | Need.Evidence)) facts.hasOwnMagic = reader.boolean();
    if (needs & Need.Evidence) {
      facts.evidence = new Map(reader.list(() => [reader.latin1(), reader.bytes()] as const));
    }
  }
  if (needs & Need.Devices) {
    const devices = readDevices(reader);
    facts.devices = devices.length > 0 ? devices : null;
  }
  if (needs & Need.Subvolume) facts.subvolume = readSubvolume(reader);
  if (needs & Need.Symptoms) facts.symptoms = readSymptoms(reader);
}

/** A fact about the mount, or the error for a target that has no mount to speak of. */
export function requireMount<Value>(value: Value | null, { path }: Facts): Value {
  if (value !== null) return value;
  const reason = 'its mount is detached, internal to the kernel, or outside the root directory';
  throw new FsinfoError({ code: 'ENOENT', syscall: 'fsinfo', path, reason });
}

export const COVERED: Failure = {
  code: 'EXDEV',
  syscall: 'statfs',
  reason: 'no path leads to this mount: another covers it, or it has just gone',
};

export function coveredError(path: string | undefined): FsinfoError {
  return new FsinfoError({ ...COVERED, path });
}

export function requireStatfs({ statfs, mount }: Facts): StatfsRecord {
  if (statfs === null) throw coveredError(mount?.mountPoint);
  return statfs;
}
