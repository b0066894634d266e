// The other side of native/mounts/filter.h.
import type { NativePath } from './operation.js';

/** Which other mounts to keep, by where they lie from the path at which a match shows `directory`. */
export const enum Context {
  None,
  /** At or above it: the match's ancestors, and all that could cover it. */
  Above,
  AboveAndBelow,
}

/** The part of a table that a call needs. The addon drops the rest before any object is made. */
export interface Selection {
  /** Major and minor numbers, in turn. */
  devices?: Uint32Array | undefined;
  /** In lower case. */
  types?: string[] | undefined;
  /** Whether it is all but the `types` that match. */
  otherTypes?: boolean | undefined;
  source?: NativePath | undefined;
  under?: NativePath | undefined;
  context?: Context | undefined;
  /** Within a match's filesystem. If that is not below its root, its mount point stands in. */
  directory?: NativePath | undefined;
}

export const deviceNumbers = (devices: readonly { major: number; minor: number }[]): Uint32Array =>
  Uint32Array.from(devices.flatMap(({ major, minor }) => [major, minor]));
