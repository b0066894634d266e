export {
  listMounts,
  listMountsSync,
  type ListOptions,
  type ListSyncOptions,
} from './list-mounts.js';
