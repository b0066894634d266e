import { isShortage } from '../core/shortage.js';
import {
  FsinfoError,
  mountHealth,
  type MountHealth,
  type QueryOptions,
  type Target,
} from '../index.js';

/** What is wrong with a mount. Undefined if nothing is, or if there is no telling. */
export async function troubleOf(
  target: Target,
  query: QueryOptions,
): Promise<MountHealth | undefined> {
  try {
    const health = await mountHealth(target, query);
    return health.problem === null ? undefined : health;
  } catch (error) {
    if (!(error instanceof FsinfoError) || isShortage(error)) throw error;
    return undefined;
  }
}
