// The other side of native/binding/context.cc.
import type { NativePath, Operation } from '../native/addon.js';

/** Owns the descriptor of a context, and closes it when it is collected. */
export type Handle = object;

/** One call of fsconfig. */
export type Setting = readonly [command: number, key: NativePath, value: NativePath | number];

declare module '../native/addon.js' {
  interface Addon {
    newContext(): Handle;
    openContext: Operation<[handle: Handle, fsType: NativePath]>;
    pickContext: Operation<[handle: Handle, place: NativePath | number]>;
    configureContext: Operation<[handle: Handle, settings: Setting[]]>;
    mountContext: Operation<[handle: Handle, place: NativePath | number, attributes: number]>;
    closeContext: Operation<[handle: Handle]>;
    trySettings: Operation<[fsType: NativePath, settings: Setting[]]>;
    unmount: Operation<[path: NativePath, flags: number]>;
  }
}
