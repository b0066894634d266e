// The mount table as a tree of text keys. A key that ends in a colon is a folder.
import { checkString, INT32_MAX, invalidValue } from '../core/arguments.js';
import { listMountsCall } from '../mounts/list-mounts.js';
import type { Mount } from '../core/mount.js';
import { type Call, callAsync, callSync } from '../addon/call.js';
import { type Facts, Need, needsOfField, requireMount } from '../query/facts.js';
import type { Form } from '../core/call-options.js';
import { checkQueryOptions, type QueryOptions, type QuerySyncOptions } from '../query/options.js';
import { QueryCall } from '../query/query-call.js';
import { checkTarget, type Target } from '../query/target.js';
import { formatMountinfo } from '../formats/format-mountinfo.js';

/** The names in a folder, or the text of a leaf. */
export type ValueOf<Key extends string> = string extends Key
  ? string | string[]
  : Key extends `${string}:`
    ? string[]
    : string;

const MOUNT_KEY = /^:(?:mnt|mntns:(0|[1-9]\d*)):([^:]*)$/;

function valueInMount(facts: Facts, name: string, key: string): string | string[] {
  const mount = requireMount(facts.mount, facts);
  const names = ['info', ...Object.keys(mount)];
  if (name === '') return names;
  if (!names.includes(name)) throw invalidValue('key', `one that ends in ${names.join(', ')}`, key);
  if (name !== 'info') return String(mount[name as keyof Mount] ?? '');
  return formatMountinfo({ ...mount, propagateFrom: facts.propagateFrom });
}

function getValueCall(
  target: Target,
  key: string,
  options: QueryOptions | undefined,
  form: Form,
): Call<string | string[]> {
  const checkedTarget = checkTarget(target);
  const checked = checkQueryOptions(options, form);
  if (checkString('key', key) === ':') {
    return new QueryCall(checkedTarget, checked, Need.Identity, () => ['mnt:', 'mntns:']);
  }
  if (key === ':mntns:') {
    const listing = listMountsCall({ pid: options?.pid, maxAge: options?.maxAge }, form);
    return { ...listing, read: (reader) => listing.read(reader).map(({ id }) => `${id}:`) };
  }

  const [, id, name] = MOUNT_KEY.exec(key) ?? [];
  if (name === undefined || Number(id) > INT32_MAX) {
    throw invalidValue('key', 'like ":", ":mnt:", ":mnt:info" or ":mntns:21:info"', key);
  }
  const [subject, rules] =
    id === undefined
      ? [checkedTarget, checked]
      : [checkTarget({ id: Number(id) }), { ...checked, root: undefined }];
  const needs = name === 'info' ? Need.Mount | Need.PropagateFrom : needsOfField(name);
  return new QueryCall(subject, rules, needs, (facts) => valueInMount(facts, name, key));
}

/**
 * Gives a part of the mount table as text, by a key. `:mnt:info` is the mountinfo line of the target's
 * mount, `:mnt:fsType` is one field of it, and `:mntns:21:info` is the line of the mount with ID 21.
 *
 * @param target - A path, a descriptor or a mount.
 * @param key - What to read. A key that ends in a colon, such as `:` or `:mnt:`, is a folder.
 * @returns The text, which is empty for a field that is null; or the names in a folder.
 * @throws `ENOENT` if the path or the mount does not exist, or the mount is out of sight.
 * @example
 * ```js
 * import { getValue } from 'fsinfo';
 *
 * console.log(await getValue('/proc', ':mnt:fsType')); // proc
 * ```
 */
export async function getValue<Key extends string>(
  target: Target,
  key: Key,
  options?: QueryOptions,
): Promise<ValueOf<Key>> {
  return callAsync(getValueCall(target, key, options, 'promise'), options) as Promise<ValueOf<Key>>;
}

/** The synchronous form of `getValue()`. */
export function getValueSync<Key extends string>(
  target: Target,
  key: Key,
  options?: QuerySyncOptions,
): ValueOf<Key> {
  return callSync(getValueCall(target, key, options, 'sync')) as ValueOf<Key>;
}
