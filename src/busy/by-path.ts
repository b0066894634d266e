// Tells which mount holds a file of which the kernel gives only the path.
import { mayHang } from '../filesystems/catalogue.js';
import { isWithin } from '../core/path-spelling.js';
import { mountTree } from '../mounts/tree.js';
import type { Mount } from '../core/mount.js';
import { ask, type Steps } from '../addon/steps.js';
import { Need } from '../query/facts.js';
import { checkQueryOptions } from '../query/options.js';
import { QueryCall } from '../query/query-call.js';
import { checkTarget } from '../query/target.js';
import type { Suspect } from './copies.js';
import { isRefusal } from './refusal.js';

const DELETED = / \(deleted\)$/;

export const liesUnder = ({ mountPoint }: Mount, path: string): boolean =>
  isWithin(mountPoint, path) || isWithin(mountPoint, path.replace(DELETED, ''));

/** Of the mounts that lie on the way to a path, the one that it leads into. */
function lastEntered(onTheWay: readonly Mount[]): Mount | undefined {
  const nodes = mountTree(onTheWay);
  for (const { children } of nodes) nodes.push(...children);
  return nodes.findLast(({ covered }) => !covered)?.mount;
}

/** The mount in which a path ends now. */
function* lookUp(path: string): Steps<Mount | 'missing' | 'unknown'> {
  const options = checkQueryOptions({ followSymlinks: false }, 'sync');
  try {
    const facts = yield* ask(new QueryCall(checkTarget(path), options, Need.Mount, (all) => all));
    return facts.mount ?? 'unknown';
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return error.code === 'ENOENT' || error.code === 'ENOTDIR' ? 'missing' : 'unknown';
  }
}

/** Whether an open file with this path is on one of the suspects, all of which it lies under. */
export function* isOnOneOf(
  suspects: readonly Suspect[],
  path: string,
  own: readonly Mount[],
): Steps<boolean> {
  const isSuspect = (found?: Mount): boolean =>
    suspects.some(({ mount }) => mount.id === found?.id);
  const onTheWay = own.filter((mount) => liesUnder(mount, path));
  const mayLook = !DELETED.test(path) && !onTheWay.some(({ fsType }) => mayHang(fsType));
  const found = mayLook ? yield* lookUp(path) : 'unknown';
  if (found === 'unknown') return isSuspect(lastEntered(onTheWay));
  // A file that its path does not lead to is on a covered mount, or in another namespace.
  return found === 'missing' ? !isSuspect(lastEntered(onTheWay)) : isSuspect(found);
}
