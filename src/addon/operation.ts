// The shape of every operation of the addon.

/** The text of a reply whose words are in `sharedWords`, or a large reply's words and text. */
export type RawReply = string | [words: Uint32Array, text: string];

/** Runs at once if `ticket` is 0. Otherwise returns undefined, and the reply comes later. */
export type Operation<Arguments extends unknown[]> = (
  ticket: number,
  ...args: Arguments
) => RawReply | undefined;

/** A well-formed string, or bytes. */
export type NativePath = string | Uint8Array;

/** A path, a descriptor, or a path and the root in which it is resolved. */
export type NativePlace = NativePath | number | readonly [path: NativePlace, root: NativePlace];
