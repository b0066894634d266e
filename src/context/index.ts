// fsinfo/context: the only entry that changes anything.
export type { SettingValue } from './arguments.js';
export { bind, type BindOptions, bindSync } from './bind.js';
export { checkOptions, checkOptionsSync, type OptionVerdict } from './check-options.js';
export { FsContext } from './fs-context.js';
export type { BindIdmap } from './idmap.js';
export type { CreateOptions, MountOptions, Phase } from './lifecycle.js';
export { mount, mountSync, type NewMountOptions } from './mount.js';
export { moveMount, moveMountSync } from './move-mount.js';
export type { NewPlaceOptions, PlaceOptions } from './place.js';
export type { Place } from '../query/target.js';
export type { KernelMessage } from '../addon/records/outcome.js';
export {
  type MountChangeOptions,
  setMountOptions,
  setMountOptionsSync,
} from './set-mount-options.js';
export { unmount, type UnmountOptions, unmountSync } from './unmount.js';
export type { MountWords } from './words.js';
