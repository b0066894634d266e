// The options that belong to a mount and not to its filesystem.
import { invalidValue } from '../errors/arguments.js';
import * as bits from '../mount/attribute-bits.js';
import { formatOptions } from '../options/format.js';
import type { Option } from '../options/parse.js';
import { listOptions, type OptionList } from '../parameters/option-list.js';

/** Each flag sets some bits, after clearing those of the flags that it overrides. */
const FLAGS: Readonly<Record<string, { set: number; clear?: number }>> = {
  ro: { set: bits.MOUNT_ATTR_RDONLY },
  rw: { set: 0, clear: bits.MOUNT_ATTR_RDONLY },
  nosuid: { set: bits.MOUNT_ATTR_NOSUID },
  nodev: { set: bits.MOUNT_ATTR_NODEV },
  noexec: { set: bits.MOUNT_ATTR_NOEXEC },
  nosymfollow: { set: bits.MOUNT_ATTR_NOSYMFOLLOW },
  nodiratime: { set: bits.MOUNT_ATTR_NODIRATIME },
  relatime: { set: bits.MOUNT_ATTR_RELATIME, clear: bits.MOUNT_ATTR__ATIME },
  noatime: { set: bits.MOUNT_ATTR_NOATIME, clear: bits.MOUNT_ATTR__ATIME },
  strictatime: { set: bits.MOUNT_ATTR_STRICTATIME, clear: bits.MOUNT_ATTR__ATIME },
};

export function isMountFlag({ key, value }: Option): boolean {
  return value === null && Object.hasOwn(FLAGS, key);
}

/** The `MOUNT_ATTR_*` bits of these options. */
export function toAttributes(options: OptionList): number {
  return listOptions(options).reduce((attributes, option) => {
    const flag = isMountFlag(option) ? FLAGS[option.key] : undefined;
    if (flag) return (attributes & ~(flag.clear ?? 0)) | flag.set;
    const expected = `among ${Object.keys(FLAGS).join(', ')}`;
    throw invalidValue('options.options', expected, formatOptions([option]));
  }, 0);
}
