export { diskUsage, diskUsageSync } from './disk-usage.js';
export * from './list-disk-usage.js';
export type { DiskUsageEntry } from './phases.js';
export type { DiskUsage } from './usage.js';
