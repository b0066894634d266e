import { invalidType, invalidValue } from '../core/arguments.js';
import { type Call, callAsync, callSync } from '../addon/call.js';
import { quickLookup } from '../addon/records/mount.js';
import { Need } from '../query/facts.js';
import type { Form } from '../core/call-options.js';
import {
  checkQueryOptions,
  loneMaxAge,
  type QueryOptions,
  type QuerySyncOptions,
} from '../query/options.js';
import { QueryCall } from '../query/query-call.js';
import { checkTarget, type Target } from '../query/target.js';
import type { Attribute } from './attribute.js';
import { ATTRIBUTES } from './table.js';
import type { AttributeName, AttributeValues } from './values.js';

const BY_NAME = new Map<unknown, Attribute>(Object.entries(ATTRIBUTES));

function lookUp(name: unknown): Attribute {
  const attribute = BY_NAME.get(name);
  if (attribute) return attribute;
  if (typeof name !== 'string') throw invalidType('attribute', 'a name or a list of names', name);
  throw invalidValue('attribute', `one of ${Object.keys(ATTRIBUTES).join(', ')}`, name);
}

export function fsinfoCall(
  target: Target,
  names: unknown,
  options: QueryOptions | undefined,
  form: Form,
): Call<unknown> {
  const checkedTarget = checkTarget(target);
  const checkedOptions = checkQueryOptions(options, form);
  if (!Array.isArray(names)) {
    const { needs, derive } = lookUp(names);
    return new QueryCall(checkedTarget, checkedOptions, needs, derive);
  }
  const wanted = Array.from(names, (name: string) => [name, lookUp(name)] as const);
  const needs = wanted.reduce((all, [, attribute]) => all | attribute.needs, 0);
  return new QueryCall(checkedTarget, checkedOptions, needs || Need.Identity, (facts) =>
    Object.fromEntries(wanted.map(([name, { derive }]) => [name, derive(facts)])),
  );
}

/**
 * Gives one attribute of the filesystem or mount that holds `target`. The attributes of a mount come
 * from the mount table, so they are there even while its filesystem hangs or has failed. See
 * [Attributes](queries.md#attributes).
 *
 * @param target - A path, a descriptor or a mount.
 * @param attribute - The attribute's name, such as `'MOUNT_INFO'`.
 * @returns Its value, which is null if the filesystem has none or does not tell.
 * @throws `ENOENT` if the path or the mount does not exist. Also for an attribute of the mount, if that
 * is detached, internal to the kernel, or outside the root directory.
 * @throws `EXDEV` for an attribute of the filesystem, if the target is a mount that another covers.
 * @throws `ENOSYS` if the target is a unique mount ID, and there is no statmount.
 * @example
 * ```js
 * import { fsinfo } from 'fsinfo';
 *
 * const { mountPoint, fsType } = await fsinfo('/proc/self/status', 'MOUNT_INFO');
 * console.log(mountPoint, fsType); // /proc proc
 * ```
 */
export function fsinfo<Name extends AttributeName>(
  target: Target,
  attribute: Name,
  options?: QueryOptions,
): Promise<AttributeValues[Name]>;
/**
 * Gives several attributes at once. All describe one mount, even if the path is mounted over meanwhile.
 *
 * @param target - A path, a descriptor or a mount.
 * @param attributes - The attributes' names.
 * @returns An object with the value of each under its name.
 * @example
 * ```js
 * import { fsinfo } from 'fsinfo';
 *
 * const { IDS, LIMITS } = await fsinfo('/mnt/share', ['IDS', 'LIMITS']);
 * console.log(IDS.fsName, LIMITS.maxFilenameLength); // tmpfs 255n
 * ```
 */
export function fsinfo<Name extends AttributeName>(
  target: Target,
  attributes: readonly Name[],
  options?: QueryOptions,
): Promise<Pick<AttributeValues, Name>>;
export async function fsinfo(
  target: Target,
  names: unknown,
  options?: QueryOptions,
): Promise<unknown> {
  return callAsync(fsinfoCall(target, names, options, 'promise'), options);
}

/** The synchronous form of `fsinfo()`. */
export function fsinfoSync<Name extends AttributeName>(
  target: Target,
  attribute: Name,
  options?: QuerySyncOptions,
): AttributeValues[Name];
/** The synchronous form of `fsinfo()`. */
export function fsinfoSync<Name extends AttributeName>(
  target: Target,
  attributes: readonly Name[],
  options?: QuerySyncOptions,
): Pick<AttributeValues, Name>;
export function fsinfoSync(target: Target, names: unknown, options?: QuerySyncOptions): unknown {
  const maxAge = options === undefined ? undefined : loneMaxAge(options);
  const isPlain = options === undefined || maxAge !== undefined;
  const isCommonest = names === 'MOUNT_INFO' && typeof target === 'string' && isPlain;
  const mount = isCommonest ? quickLookup(target, maxAge) : undefined;
  return mount ?? callSync(fsinfoCall(target, names, options, 'sync'));
}
