import type { Facts } from '../query/facts.js';

/** The shape of an attribute's value. A lone number counts as a `'struct'`. */
export type AttributeKind = 'struct' | 'string' | 'list';

/** One entry of the table of attributes. */
export interface Attribute<Value = unknown> {
  /** That of the last fsinfo() proposal, or from 0x400 on where it had none. */
  readonly number: number;
  readonly kind: AttributeKind;
  /** `Need` bits. */
  readonly needs: number;
  /** Gives null for what the filesystem lacks, and throws for what the target rules out. */
  readonly derive: (facts: Facts) => Value;
  /** For a costly attribute: tells from the mount alone whether `derive` would give a value. */
  readonly hasValue?: (facts: Facts) => boolean;
}
