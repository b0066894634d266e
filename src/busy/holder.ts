/** Something that makes an unmount fail with `EBUSY`. */
export interface Holder {
  /** An executable is a `mapping`, and a bound Unix socket a `file`. */
  kind: 'file' | 'cwd' | 'root' | 'mapping' | 'mount' | 'loop' | 'swap';
  /** Null for the last three kinds. */
  pid: number | null;
  /** What is held, in the kernel's words; for `mount`, the mount point of the child. */
  path: string;
}

/** What `whyBusy()` has found. */
export interface BusyReport {
  holders: Holder[];
  /** The processes that the caller may not look into, or not far enough. */
  uninspected: number[];
}
