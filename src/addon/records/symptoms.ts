// native/query/symptoms.cc is the other side.
import type { Failure } from '../../core/fsinfo-error.js';
import type { ReplyReader } from '../reply.js';

export const enum Symptom {
  ShutDown = 1 << 0,
  /** It has given up a transaction, and takes no more writes. */
  Aborted = 1 << 1,
  /** It has errors on record, which may be old. */
  HasErrors = 1 << 2,
  /** The target may have lost its name. */
  Unlinked = 1 << 3,
  /** The mount must be known before the filesystem can be judged. */
  WantsMount = 1 << 4,
  DeviceEmpty = 1 << 5,
  DeviceRemoved = 1 << 6,
}

/** The signs of trouble on a filesystem. */
export interface Symptoms {
  /** `Symptom` bits. */
  flags: number;
  /** The kernel's name for the device that is empty or removed, or else its number. */
  lostDevice: string;
  /** The first call that failed. */
  failure: Failure | null;
}

/** Null for a mount that another covers. */
export function readSymptoms(reader: ReplyReader): Symptoms | null {
  if (!reader.boolean()) return null;
  return {
    flags: reader.u32(),
    lostDevice: reader.name(),
    failure: reader.boolean() ? reader.failure() : null,
  };
}
