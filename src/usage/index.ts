export { type DiskUsage, diskUsage, diskUsageSync } from './disk-usage.js';
export * from './list-disk-usage.js';
