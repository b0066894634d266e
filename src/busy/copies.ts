// An unmount also takes the mounts at the same place in each peer and slave of the parent, in any
// namespace, and fails if one of those is busy.
import { tableCall } from '../mounts/table-call.js';
import { toNativePath } from '../core/path-like.js';
import { rebase } from '../core/path-spelling.js';
import type { Mount } from '../core/mount.js';
import { checkNamespace } from '../namespaces/reference.js';
import type { Call } from '../addon/call.js';
import { Context, deviceNumbers, type Selection } from '../addon/selection.js';
import { ask, type Steps } from '../addon/steps.js';
import { isRefusal } from './refusal.js';
import { neighboursCall } from './scan.js';

/** A mount whose holders make the unmount fail. */
export interface Suspect {
  mount: Mount;
  /** Like `mnt:[4026531841]`; null for ours. */
  namespace: string | null;
}

/** A mount at the place in question, whose parent may or may not receive the unmount. */
interface Candidate extends Suspect {
  parent: Mount;
}

/** Where a mount lies in the filesystem of its parent. */
const placeOf = (mount: Mount, parent: Mount): string =>
  rebase(mount.mountPoint, parent.mountPoint, parent.root);

/** Keeps of each table only what bears on one unmount. */
class Propagation {
  private readonly place: string;
  private readonly candidates = new Map<number, Candidate>();
  /** For each peer group, the groups that are its slaves. */
  private readonly slaveGroups = new Map<number | null, Set<number>>();

  constructor(
    private readonly mount: Mount,
    private readonly parent: Mount,
  ) {
    this.place = placeOf(mount, parent);
  }

  /** What `add` needs of a table: the mounts like the parent, and all at or below the place in each. */
  get selection(): Selection {
    const directory = toNativePath('path', this.place);
    return { devices: deviceNumbers([this.parent]), context: Context.AboveAndBelow, directory };
  }

  add(table: readonly Mount[], namespace: string | null): void {
    const parents = new Map<number, Mount>();
    for (const mount of table) {
      if (mount.major !== this.parent.major || mount.minor !== this.parent.minor) continue;
      parents.set(mount.id, mount);
      const { master, peerGroup } = mount;
      if (master === null || peerGroup === null) continue;
      this.slaveGroups.set(master, (this.slaveGroups.get(master) ?? new Set()).add(peerGroup));
    }
    for (const mount of table) {
      const parent = parents.get(mount.parentId);
      if (!parent || mount.id === this.mount.id || placeOf(mount, parent) !== this.place) continue;
      // One with a mount inside it is left in place, and so is no obstacle. One on top is moved down.
      const stays = table.some(
        ({ parentId, mountPoint }) => parentId === mount.id && mountPoint !== mount.mountPoint,
      );
      if (!stays && !this.candidates.has(mount.id)) {
        this.candidates.set(mount.id, { mount, parent, namespace });
      }
    }
  }

  get copies(): Suspect[] {
    const groups = new Set([this.parent.peerGroup]);
    for (const group of groups) {
      for (const slave of this.slaveGroups.get(group) ?? []) groups.add(slave);
    }
    return [...this.candidates.values()].filter(
      ({ parent }) => groups.has(parent.peerGroup) || groups.has(parent.master),
    );
  }
}

/** Null if the namespace is closed to us, or has gone. */
function* tryListing(call: Call<Mount[]>): Steps<Mount[] | null> {
  try {
    return yield* ask(call);
  } catch (error) {
    if (isRefusal(error)) return null;
    throw error;
  }
}

/** From the first of its processes that is still there. */
function* tableOf(pids: readonly number[], selection: Selection): Steps<Mount[]> {
  for (const pid of pids) {
    // The second way needs no privilege, but shows only what lies below the process's root.
    const table =
      (yield* tryListing(checkNamespace('namespace', `/proc/${pid}/ns/mnt`)(selection))) ??
      (yield* tryListing(tableCall(pid, selection)));
    if (table) return table;
  }
  return [];
}

/** The other mounts that an unmount of `mount` would take along. Its parent is shared. */
export function* findCopies(mount: Mount, parent: Mount): Steps<Suspect[]> {
  const propagation = new Propagation(mount, parent);
  const { selection } = propagation;
  propagation.add(yield* ask(tableCall(0, selection)), null);
  for (const [namespace, pids] of yield* ask(neighboursCall())) {
    propagation.add(yield* tableOf(pids, selection), namespace);
  }
  return propagation.copies;
}
