// The part of the addon that gets a filesystem's source and options ready: native/binding/drivers.cc.
import type { NativePath, Operation } from './operation.js';

/** Tells its jobs whether they are still wanted, and owns their descriptors until it is collected. */
export type AttemptHandle = object;

export type Job<Arguments extends unknown[]> = Operation<[handle: AttemptHandle, ...Arguments]>;

/** One call of fsconfig. */
export type Setting = readonly [command: number, key: NativePath, value: NativePath | number];

/** What a filesystem is told. Without settings, `source`, `flags` and `data` go to mount(2). */
export type Configuration = readonly [
  type: NativePath,
  settings: readonly Setting[],
  source: NativePath,
  flags: number,
  data: NativePath,
  /** Directories to open. The number of each takes the place of a null byte in `data`. */
  layers?: readonly NativePath[],
  /** Where relative paths start, if not in the working directory of the call. */
  directory?: NativePath,
];

export interface DriversAddon {
  offersContexts(attributes: number): boolean;
  openLoopDevice: Job<
    [image: NativePath, device: NativePath, offset: number, sizeLimit: number, readOnly: boolean]
  >;
}
