import type { Mount } from '../core/mount.js';

/** A mount, as a watcher gives it. */
export interface WatchedMount extends Mount {
  /** Only with `userspace: true`: the options that libmount has noted, such as `x-foo`, or null. */
  userOptions?: string | null;
}

/** One change to a mount table. A mount that changed in several ways has an event for each. */
export interface MountEvent {
  /** [What changed](watching.md#events). */
  type: 'mount' | 'unmount' | 'move' | 'remount' | 'propagation' | 'userspace';
  /** As it now is; for `unmount`, as it was last seen. */
  mount: WatchedMount;
  /** As it was, for a change to a mount that stays. */
  previous?: WatchedMount;
}
