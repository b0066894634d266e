// The part of the addon that is behind fsinfo/context. native/binding/ says what each one replies.
import type { AttemptHandle, Configuration, DriversAddon, Job, Setting } from './drivers.js';
import type { NativePath, Operation } from './operation.js';

export type { AttemptHandle, Configuration, Setting };

/** In `MOUNT_ATTR_*` bits. */
export type FlagChange = readonly [set: number, clear: number, recursive: boolean];

/** Each list is applied in order. A propagation is in `MS_*` bits. */
export type Changes = readonly [flags: readonly FlagChange[], propagation: readonly number[]];

type NativePlace = NativePath | number;

/** None, a user namespace, or the text of two maps. */
export type NativeIdmap = null | NativePlace | readonly [uid: string, gid: string];

export interface ChangingAddon extends DriversAddon {
  newAttempt(): AttemptHandle;
  /** False if it is too late, and the last reply is on its way. */
  abandonAttempt(handle: AttemptHandle): boolean;
  /** Closes it in the background or, where there is no thread to be had, at once. */
  releaseAttempt(handle: AttemptHandle): void;
  closeAttempt: Job<[]>;

  openContext: Job<[fsType: NativePath]>;
  pickContext: Job<[place: NativePlace]>;
  configureContext: Job<[settings: Setting[]]>;
  mountContext: Job<[place: NativePlace, attributes: number]>;
  trySettings: Operation<[fsType: NativePath, settings: Setting[]]>;

  bind: Job<
    [
      source: NativePlace,
      place: NativePlace,
      recursive: boolean,
      changes: Changes,
      pid: number,
      idmap: NativeIdmap,
    ]
  >;
  moveMount: Job<[from: NativePlace, to: NativePlace, changes: Changes]>;
  mountFilesystem: Job<[place: NativePlace, changes: Changes, configuration: Configuration]>;
  remount: Job<
    [place: NativePlace, changes: Changes, configuration: Configuration, describe: boolean]
  >;
  unmount: Operation<[path: NativePath, flags: number, mountId: number]>;

  locatePlace: Job<[place: NativePlace, followSymlinks: boolean]>;
  findFile: Job<[path: NativePath]>;
  makeDirectories: Job<[path: NativePath, mode: number]>;
  findOwner: Operation<[name: NativePath, isGroup: boolean]>;
  makeHelperLog: Job<[size: number]>;
}
