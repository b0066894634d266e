// Attributes that no system call gives, derived from what is known of each filesystem.
import { describe } from '../filesystems/describe.js';
import type { Instance } from '../filesystems/instance.js';
import { type Facts, Need, requireStatfs } from '../query/facts.js';
import type { Attribute } from './attribute.js';
import { fsTypeOf } from './superblock.js';

const INSTANCE_NEEDS = Need.Mount | Need.Statfs | Need.Evidence;

function instanceOf(facts: Facts): Instance {
  const { magic, blockSize, nameLength, fsid, flags, blocks, files } = requireStatfs(facts);
  return {
    fsType: fsTypeOf(facts),
    mount: facts.mount,
    magic,
    blockSize,
    nameLength,
    fsid,
    blocks,
    files,
    statfsFlags: flags,
    evidence: facts.evidence ?? new Map(),
  };
}

export const FILESYSTEM_ATTRIBUTES = {
  LIMITS: {
    number: 0x02,
    kind: 'struct',
    needs: INSTANCE_NEEDS,
    derive: (facts) => describe(instanceOf(facts)).limits,
  },
} as const satisfies Record<string, Attribute>;
