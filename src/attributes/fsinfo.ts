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

/** One attribute of the filesystem or mount that holds `target`. */
export function fsinfo<Name extends AttributeName>(
  target: Target,
  attribute: Name,
  options?: QueryOptions,
): Promise<AttributeValues[Name]>;
/** Several attributes, by name. All describe one mount, even if the path is mounted over meanwhile. */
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

/** `fsinfo` on the calling thread, which a hung filesystem then blocks. */
export function fsinfoSync<Name extends AttributeName>(
  target: Target,
  attribute: Name,
  options?: QuerySyncOptions,
): AttributeValues[Name];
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
