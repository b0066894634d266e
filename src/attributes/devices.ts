// What a filesystem lies on.
import type { BlockDevice } from '../core/block-device.js';
import type { Subvolume } from '../addon/records/subvolume.js';
import { Need, requireStatfs } from '../query/facts.js';
import type { Attribute } from './attribute.js';

export const DEVICE_ATTRIBUTES = {
  DEVICES: {
    number: 0x405,
    kind: 'list',
    needs: Need.Mount | Need.Devices,
    derive: (facts): BlockDevice[] | null => facts.devices,
  },
  SUBVOLUME: {
    number: 0x406,
    kind: 'struct',
    needs: Need.Statfs | Need.Subvolume,
    derive(facts): Subvolume | null {
      requireStatfs(facts);
      return facts.subvolume;
    },
  },
  FORMATTED_SIZE: {
    number: 0x407,
    kind: 'struct',
    needs: Need.Type | Need.Statfs | Need.Evidence | Need.Size,
    derive(facts): number | null {
      requireStatfs(facts);
      const digits = facts.evidence?.get('formattedSize');
      return digits ? Number(digits.toString()) : null;
    },
  },
} as const satisfies Record<string, Attribute>;
