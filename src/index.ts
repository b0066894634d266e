// The `fsinfo` entry. Nothing here changes the system.
export * from './attributes/index.js';
export { FsinfoError } from './errors/fsinfo-error.js';
export * from './filesystems/index.js';
export * from './listing/index.js';
export * from './mount/attribute-bits.js';
export type { Mount, Propagation } from './mount/mount.js';
export { type MountinfoEntry, parseMountinfo } from './mountinfo/parse.js';
export { pathToBuffer } from './names/bytes.js';
export type { PathLike } from './names/path.js';
export * from './options/index.js';
export * from './parameters/index.js';
export { isMountPoint, isMountPointSync } from './query/is-mount-point.js';
export type { QueryOptions, QuerySyncOptions } from './query/options.js';
export type { Target } from './query/target.js';
export { type KernelSupport, kernelSupport } from './support/kernel-support.js';
export * from './tables/index.js';
export * from './usage/index.js';
export type { WaitOptions } from './waiting/deadline.js';
