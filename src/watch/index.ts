export { diffMounts } from './diff.js';
export type { MountEvent, WatchedMount } from './event.js';
export { waitForMount, type WaitForMountOptions, waitForUnmount } from './wait.js';
export { type MountWatcher, watchMounts, type WatchOptions } from './watcher.js';
