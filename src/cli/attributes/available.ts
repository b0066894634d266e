// As many attributes as a target has to give.
import { ATTRIBUTES } from '../../attributes/table.js';
import { isShortage } from '../../core/shortage.js';
import {
  type AttributeName,
  type AttributeValues,
  fsinfo,
  FsinfoError,
  type QueryOptions,
  type Target,
} from '../../index.js';
import { Need } from '../../query/facts.js';

export interface Available {
  values: Partial<AttributeValues>;
  /** The filesystem's error, if the values are only those that the mount table has. */
  failure?: FsinfoError;
}

/** Those of `names` that the target has. A pipe has no mount, and a covered mount no counts. */
async function presentValues(
  target: Target,
  names: readonly AttributeName[],
  query: QueryOptions,
): Promise<Partial<AttributeValues>> {
  try {
    return await fsinfo(target, names, query);
  } catch (error) {
    if (!(error instanceof FsinfoError) || !['ENOENT', 'EXDEV'].includes(error.code)) throw error;
    const present = await fsinfo(target, 'FSINFO_ATTRIBUTES', query);
    const wanted = names.filter((name) => present.includes(name));
    return fsinfo(target, wanted, query);
  }
}

export async function availableValues(
  target: Target,
  names: readonly AttributeName[],
  query: QueryOptions,
): Promise<Available> {
  try {
    return { values: await presentValues(target, names, query) };
  } catch (failure) {
    const isBroken = failure instanceof FsinfoError && failure.syscall === 'statfs';
    if (!isBroken || isShortage(failure)) throw failure;
    const ofTheMount = names.filter((name) => !(ATTRIBUTES[name].needs & Need.Statfs));
    const values = await fsinfo(target, ofTheMount, query).catch(() => Promise.reject(failure));
    return { values, failure };
  }
}
