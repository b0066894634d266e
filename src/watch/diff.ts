import { invalidType, invalidValue } from '../core/arguments.js';
import type { Mount } from '../core/mount.js';
import type { MountEvent, WatchedMount } from './event.js';

type Differs = (a: WatchedMount, b: WatchedMount) => boolean;

const bothKnown = (a: number | null, b: number | null): boolean => a !== null && b !== null;

/** What makes each event of a mount that stays. Between them they cover all that can change. */
const CHANGES: readonly [MountEvent['type'], Differs][] = [
  [
    'move',
    (a, b) =>
      a.mountPoint !== b.mountPoint ||
      a.parentId !== b.parentId ||
      (bothKnown(a.parentUniqueId, b.parentUniqueId) && a.parentUniqueId !== b.parentUniqueId),
  ],
  [
    'remount',
    (a, b) =>
      a.options !== b.options ||
      a.superOptions !== b.superOptions ||
      a.source !== b.source ||
      a.root !== b.root,
  ],
  [
    'propagation',
    (a, b) =>
      a.propagation !== b.propagation || a.peerGroup !== b.peerGroup || a.master !== b.master,
  ],
  [
    'userspace',
    (a, b) =>
      a.userOptions !== undefined && b.userOptions !== undefined && a.userOptions !== b.userOptions,
  ],
];

/** Whether two mounts with one small ID are one mount. The kernel soon gives that ID to another. */
export function isSameMount(before: Mount, after: Mount): boolean {
  if (bothKnown(before.uniqueId, after.uniqueId)) return before.uniqueId === after.uniqueId;
  return (
    before.major === after.major &&
    before.minor === after.minor &&
    before.fsType === after.fsType &&
    before.source === after.source &&
    (before.root === after.root || `${before.root}//deleted` === after.root)
  );
}

/** `diffMounts` of tables that are keyed by `id`. */
export function diffTables(
  before: ReadonlyMap<number, WatchedMount>,
  after: ReadonlyMap<number, WatchedMount>,
): MountEvent[] {
  const events: MountEvent[] = [];
  for (const [id, mount] of before) {
    const successor = after.get(id);
    if (!successor || !isSameMount(mount, successor)) events.push({ type: 'unmount', mount });
  }
  events.reverse();

  for (const [id, mount] of after) {
    const previous = before.get(id);
    if (!previous || !isSameMount(previous, mount)) {
      events.push({ type: 'mount', mount });
      continue;
    }
    for (const [type, differs] of CHANGES) {
      if (differs(previous, mount)) events.push({ type, mount, previous });
    }
  }
  return events;
}

function checkTable(name: string, mounts: unknown): Map<number, Mount> {
  if (!Array.isArray(mounts)) throw invalidType(name, 'an array of mounts', mounts);
  const table = new Map<number, Mount>();
  for (const mount of mounts as (Partial<Mount> | null | undefined)[]) {
    if (typeof mount?.id !== 'number' || typeof mount.mountPoint !== 'string') {
      throw invalidType(`${name}[${table.size}]`, 'a mount', mount);
    }
    if (table.has(mount.id)) throw invalidValue(name, 'a table with no ID repeated', mount.id);
    table.set(mount.id, mount as Mount);
  }
  return table;
}

/**
 * Compares two lists of mounts. Two mounts are the same if their `id` and `uniqueId` are. Where a
 * `uniqueId` is null, their `id`, device, type, source and root must agree.
 *
 * @returns The events that turn `before` into `after`: the unmounts, last first, and then the rest
 *   in the order of `after`.
 */
export function diffMounts(before: readonly Mount[], after: readonly Mount[]): MountEvent[] {
  return diffTables(checkTable('before', before), checkTable('after', after));
}
