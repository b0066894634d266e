// Attributes that come from the mount table. None of them asks the filesystem, so none can hang.
import type { Mount, Propagation, Unplaced } from '../core/mount.js';
import { type Option, parseOptions } from '../options/parse.js';
import { parameterSpecification } from '../filesystems/parameters.js';
import { type Facts, Need, needsOfField, requireMount } from '../query/facts.js';
import type { Attribute } from './attribute.js';

/** A mount's place in the tree, and in the propagation of mounts. */
export interface MountTopology {
  parentId: number;
  parentUniqueId: number | null;
  propagation: Propagation;
  peerGroup: number | null;
  master: number | null;
  /** For a slave whose master is out of sight, the nearest group in sight that it receives from. */
  propagateFrom: number | null;
}

const mountOf = (facts: Facts): Mount => requireMount(facts.mount, facts);
/** For what does not depend on where a mount is. */
const unplacedOf = (facts: Facts): Unplaced =>
  requireMount(facts.isElsewhere ? facts.superblock : facts.mount, facts);
const hasMount = (facts: Facts): boolean => facts.mount !== null;

function topology(facts: Facts): MountTopology {
  const { parentId, parentUniqueId, propagation, peerGroup, master } = mountOf(facts);
  const { propagateFrom } = facts;
  return { parentId, parentUniqueId, propagation, peerGroup, master, propagateFrom };
}

function pointWithinParent(facts: Facts): string | null {
  const { mountPoint } = mountOf(facts);
  const above = facts.parent?.mountPoint;
  if (mountPoint === '/' || mountPoint === above) return '/';
  if (above === '/') return mountPoint;
  return above && mountPoint.startsWith(`${above}/`) ? mountPoint.slice(above.length) : null;
}

const fieldOfMount = (
  number: number,
  field: 'root' | 'mountPoint' | 'source' | 'superOptions',
): Attribute<string> => ({
  number,
  kind: 'string',
  needs: needsOfField(field),
  derive: (facts) => (field === 'mountPoint' ? mountOf(facts)[field] : unplacedOf(facts)[field]),
});

export const MOUNT_ATTRIBUTES = {
  MOUNT_INFO: { number: 0x200, kind: 'struct', needs: Need.Mount, derive: mountOf },
  MOUNT_PATH: fieldOfMount(0x201, 'root'),
  MOUNT_POINT: {
    number: 0x202,
    kind: 'string',
    needs: Need.Basics | Need.Parent,
    derive: pointWithinParent,
  },
  MOUNT_POINT_FULL: fieldOfMount(0x203, 'mountPoint'),
  MOUNT_TOPOLOGY: {
    number: 0x204,
    kind: 'struct',
    needs: Need.Basics | Need.PropagateFrom,
    derive: topology,
  },
  MOUNT_CHILDREN: {
    number: 0x205,
    kind: 'list',
    needs: Need.Basics | Need.Children,
    derive: (facts): Mount[] => requireMount(facts.children, facts),
    hasValue: hasMount,
  },
  MOUNT_ALL: {
    number: 0x206,
    kind: 'list',
    needs: Need.Mount | Need.Descendants,
    derive: (facts): Mount[] => [mountOf(facts), ...requireMount(facts.descendants, facts)],
    hasValue: hasMount,
  },
  SOURCE: fieldOfMount(0x09, 'source'),
  CONFIGURATION: fieldOfMount(0x0a, 'superOptions'),
  PARAMETERS: {
    number: 0x402,
    kind: 'list',
    needs: Need.Options,
    derive: (facts): Option[] => parseOptions(unplacedOf(facts).superOptions),
  },
  PARAM_SPECIFICATION: {
    number: 0x403,
    kind: 'list',
    needs: Need.Type,
    derive: (facts) => parameterSpecification(unplacedOf(facts).fsType),
  },
} as const satisfies Record<string, Attribute>;
