// fsinfo/context: the only entry that changes anything.
export type { Place, SettingValue } from './arguments.js';
export { checkOptions, checkOptionsSync, type OptionVerdict } from './check-options.js';
export { FsContext } from './fs-context.js';
export type { CreateOptions, MountOptions, Phase } from './lifecycle.js';
export type { KernelMessage } from './outcome.js';
export { unmount, type UnmountOptions, unmountSync } from './unmount.js';
