// Tags such as UUID=…, which name a block device by what is on it.
import { realpathSync, statSync } from 'node:fs';
import { checkString, invalidValue } from '../core/arguments.js';
import { orElse } from '../core/shortage.js';
import { encodeName } from '../core/names.js';
import { canReadEveryDevice, listTags, probeTag } from './blkid.js';
import { exists } from '../core/exists.js';

export interface Tag {
  name: string;
  value: string;
}

/** Longer than any tag on a disk, and than any name of a link. */
const MAX_VALUE_LENGTH = 1024;

export function parseTag(text: string): Tag | null {
  const [, name, , quoted, bare] =
    /^(ID|UUID|LABEL|PARTUUID|PARTLABEL)=(?:(["'])([^\0]+)\2|(?!["'])([^\0]+))$/.exec(text) ?? [];
  const value = quoted ?? bare;
  return name && value ? { name, value } : null;
}

/**
 * Tells whether a source is a tag, without looking for its device.
 *
 * @param text - A source, as in an fstab.
 * @returns True for `ID=`, `UUID=`, `LABEL=`, `PARTUUID=` or `PARTLABEL=` with a value, quoted or not.
 * @example
 * ```js
 * import { isValidTag } from 'fsinfo';
 *
 * console.log(isValidTag('LABEL="my data"'), isValidTag('/dev/sda1')); // true false
 * ```
 */
export function isValidTag(text: string): boolean {
  return parseTag(checkString('text', text)) !== null;
}

/** The real path of a block device, or null if `path` leads to none. */
function realDevicePath(path: string): string | null {
  return orElse(null, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isBlockDevice() ? realpathSync.native(path) : null;
  });
}

/** udev keeps valid UTF-8 and a few safe signs in a link's name, and writes the rest as `\xNN`. */
export function findByLink({ name, value }: Tag): string | null {
  const link = value.replace(
    /[^\w#+.:=@\x80-\ud7ff\ue000-\u{10ffff}-]/gu,
    (unsafe) => `\\x${encodeName(unsafe, 'text').toString('hex')}`,
  );
  return realDevicePath(`/dev/disk/by-${name.toLowerCase()}/${link}`);
}

/** A value that blkid prints with escapes, or that looks as if it had. */
const ESCAPED = /[^ -~]|["\\^]|M-/;

/** Escaped values share a key, since blkid's escapes cannot be undone. */
const keyOf = ({ name, value }: Tag): string => (ESCAPED.test(value) ? name : `${name}=${value}`);

/** The devices that have each key; null if blkid cannot say. */
function indexTags(): Map<string, string[]> | null {
  const tags = listTags();
  if (!tags) return null;
  const index = new Map<string, string[]>();
  for (const tag of tags) {
    const devices = index.get(keyOf(tag));
    if (devices) devices.push(tag.device);
    else index.set(keyOf(tag), [tag.device]);
  }
  return index;
}

/** Finds the devices of any number of tags, and reads the disks once for all of them. */
export class TagFinder {
  #index: Map<string, string[]> | null | undefined;
  #readsEveryDevice: boolean | undefined;

  /** The device's real path; null if there is none, and undefined where there is no telling. */
  find(text: string): string | null | undefined {
    const tag = parseTag(text);
    if (!tag) {
      throw invalidValue('text', 'an ID=, UUID=, LABEL=, PARTUUID= or PARTLABEL= tag', text);
    }
    if (tag.value.length > MAX_VALUE_LENGTH) return null;
    const device = findByLink(tag) ?? this.#probe(tag);
    return device === undefined && exists('/dev/disk') ? null : device;
  }

  #probe(tag: Tag): string | null | undefined {
    // Only udev knows IDs.
    if (tag.name === 'ID') return undefined;
    if (this.#index === undefined) {
      this.#index = null; // A blkid that hangs is not waited for twice.
      this.#index = indexTags();
    }
    if (!this.#index) return undefined;
    const devices = this.#index.get(keyOf(tag)) ?? [];
    const isInDoubt = devices.length > (ESCAPED.test(tag.value) ? 0 : 1);
    const device = isInDoubt ? probeTag(tag.name, tag.value) : (devices[0] ?? '');
    if (device === null) return undefined;
    if (device !== '') return realDevicePath(device);
    this.#readsEveryDevice ??= canReadEveryDevice();
    return this.#readsEveryDevice ? null : undefined;
  }
}

/**
 * Finds the device that a tag names. It tries udev's links and then blkid, which must be able to read
 * the devices, and blocks for up to 30 seconds on each run of that.
 *
 * @param text - A tag such as `UUID=…` or `LABEL=…`.
 * @returns The device's real path, such as `/dev/sda1`, or null if the caller can find none. Null does
 * not prove that no device has the tag.
 * @throws `ERR_INVALID_ARG_VALUE` if the text is not a tag.
 * @throws `ETIMEDOUT` if blkid does not finish.
 * @throws `EIO` if blkid is killed.
 * @example
 * ```ts
 * import { resolveTag } from 'fsinfo';
 *
 * console.log(resolveTag('LABEL=data') ?? 'not attached');
 * ```
 */
export function resolveTag(text: string): string | null {
  return new TagFinder().find(checkString('text', text)) ?? null;
}
