// The part of the addon that is behind fsinfo/context. native/binding/ says what each one replies.
import type { AttemptHandle, Configuration, DriversAddon, Job, Setting } from './drivers.js';
import type { NativePath, NativePlace, Operation } from './operation.js';

export type { AttemptHandle, Configuration, Setting };

/** In `MOUNT_ATTR_*` bits. */
export type FlagChange = readonly [set: number, clear: number, recursive: boolean];

/** Each list is applied in order. A propagation is in `MS_*` bits. */
export type Changes = readonly [flags: readonly FlagChange[], propagation: readonly number[]];

/** How to make a place that is missing. */
export type Creation = readonly [mode: number, obeysUmask: boolean, followsDanglingLinks: boolean];

/** None, a user namespace, or the text of two maps. */
export type NativeIdmap = null | { namespace: NativePlace } | { uid: string; gid: string };

export interface ChangingAddon extends DriversAddon {
  newAttempt(): AttemptHandle;
  /** False if it is too late, and the last reply is on its way. */
  abandonAttempt(handle: AttemptHandle): boolean;
  /** The same, but also false once a job has begun to attach its mount. */
  abandonUnlessAttaching(handle: AttemptHandle): boolean;
  /** Whether closing it could block. */
  holdsAnything(handle: AttemptHandle): boolean;
  /** Closes it in the background or, where there is no thread to be had, at once. */
  releaseAttempt(handle: AttemptHandle): void;
  closeAttempt: Job<[]>;
  isOpen(fd: number): boolean;

  openContext: Job<[fsType: NativePath]>;
  pickContext: Job<[place: NativePlace]>;
  configureContext: Job<[settings: Setting[]]>;
  mountContext: Job<[place: NativePlace, attributes: number]>;
  trySettings: Operation<[fsType: NativePath, settings: Setting[]]>;

  /** The operations below it act at this place. */
  setPlace: Job<[place: NativePlace, pid: number, creation: Creation | null]>;
  bind: Job<
    [
      source: NativePlace,
      recursive: boolean,
      changes: Changes,
      idmap: NativeIdmap,
      mapsRecursively: boolean,
    ]
  >;
  moveMount: Job<[from: NativePlace, changes: Changes]>;
  mountFilesystem: Job<[changes: Changes, configuration: Configuration]>;
  changeMount: Job<[changes: Changes]>;
  keepMount: Job<[]>;
  remount: Job<[changes: Changes, configuration: Configuration]>;
  /** It is recursive if it is given the types that wait for no server. */
  unmount: Job<[flags: number, localTypes: readonly string[] | null]>;
  beginHelper: Job<[hasFlags: boolean]>;
  finishHelper: Job<[changes: Changes]>;
  discardHelper: Job<[]>;

  findFile: Job<[path: NativePath]>;
  findOwner: Operation<[name: NativePath, isGroup: boolean]>;
  makeHelperLog: Job<[size: number]>;
}
