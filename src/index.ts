export { FsinfoError } from './errors/fsinfo-error.js';
export type { Mount, Propagation } from './mount/mount.js';
export { pathToBuffer } from './names/bytes.js';
export * from './filesystems/index.js';
export * from './options/index.js';
export * from './parameters/index.js';
export * from './tables/index.js';
