import { release } from 'node:os';
import { MOUNT_ATTR_IDMAP } from '../core/mount-attributes.js';
import { type Facts, Need, requireMount } from '../query/facts.js';
import type { Attribute } from './attribute.js';

/** `count` IDs from `first` on disk appear through the mount from `mapped` on. */
export interface IdRange {
  first: number;
  mapped: number;
  count: number;
}

/** How an ID-mapped mount translates users and groups. */
export interface MountIdmap {
  uid: IdRange[];
  gid: IdRange[];
}

/**
 * Linux 6.15 to 6.17 write through a stray pointer when asked, so this must go
 * by version. Earlier versions are ruled out too, in case a vendor has taken the feature back.
 */
export function idmapIsSafe(kernelRelease: string = release()): boolean {
  const [major = 0, minor = 0] = kernelRelease.split('.').map((part) => parseInt(part, 10));
  return major > 6 || (major === 6 && minor >= 18);
}

function parseRange(text: string): IdRange {
  const [first, mapped, count] = text.trim().split(/ +/).map(Number) as [number, number, number];
  return { first, mapped, count };
}

function derive(facts: Facts): MountIdmap | null {
  requireMount(facts.mount, facts);
  const { uidMap, gidMap } = facts;
  return uidMap && gidMap && { uid: uidMap.map(parseRange), gid: gidMap.map(parseRange) };
}

export const MOUNT_IDMAP: Attribute<MountIdmap | null> = {
  number: 0x404,
  kind: 'struct',
  get needs() {
    return idmapIsSafe() ? Need.Basics | Need.Idmap : Need.Basics;
  },
  derive,
  hasValue: ({ mount }) =>
    Boolean(mount?.uniqueId && mount.attributes & MOUNT_ATTR_IDMAP) && idmapIsSafe(),
};
