import type { Mount } from '../mount/mount.js';

/** One mounted filesystem, as far as the kernel has described it. */
export interface Instance {
  /** With its subtype; null where neither a mount nor the magic number names it. */
  fsType: string | null;
  /** Null for a pipe or a detached mount. */
  mount: Mount | null;
  magic: number;
  blockSize: number;
  fragmentSize: number;
  nameLength: number;
  fsid: bigint;
  statfsFlags: number;
  /** The raw facts of native/evidence/, by name. One that was refused is absent. */
  evidence: ReadonlyMap<string, Buffer>;
}
