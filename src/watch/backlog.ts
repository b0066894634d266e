import { diffTables } from './diff.js';
import type { MountEvent, WatchedMount } from './event.js';

/** So many events may wait before any are folded. */
const SLACK = 4096;

/** The fewest events that have the effect of `events`. */
function fold(events: readonly MountEvent[]): MountEvent[] {
  const unmounts: MountEvent[] = [];
  const before = new Map<number, WatchedMount>();
  const after = new Map<number, WatchedMount>();
  for (const event of events) {
    const { type, mount, previous } = event;
    if (type === 'unmount') {
      const isKnownToConsumer = before.delete(mount.id) || !after.has(mount.id);
      if (isKnownToConsumer) unmounts.push(event);
      after.delete(mount.id);
    } else {
      if (previous && !after.has(mount.id)) before.set(mount.id, previous);
      after.set(mount.id, mount);
    }
  }
  return unmounts.concat(diffTables(before, after));
}

/** The events that wait for one consumer. However slow it is, they stay in step with the table's size. */
export class Backlog {
  private events: MountEvent[] = [];
  private limit = SLACK;

  add(events: readonly MountEvent[]): void {
    for (const event of events) this.events.push(event);
    if (this.events.length <= this.limit) return;
    this.events = fold(this.events);
    this.limit = 2 * this.events.length + SLACK;
  }

  /** All at once: to fold what was left of one mount's events would lose a change. */
  takeAll(): MountEvent[] {
    const { events } = this;
    this.events = [];
    this.limit = SLACK;
    return events;
  }
}
