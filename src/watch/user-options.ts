import type { Mount } from '../mount/mount.js';
import type { UtabEntry } from '../tables/utab.js';

function describes(entry: UtabEntry, mount: Mount): boolean {
  if (entry.uniqueId !== null && mount.uniqueId !== null) return entry.uniqueId === mount.uniqueId;
  return (
    (entry.id ?? mount.id) === mount.id &&
    (entry.root ?? mount.root) === mount.root &&
    (entry.source ?? mount.source) === mount.source
  );
}

/** The options that utab has for each of the mounts, by `id`. Both lists are oldest first. */
export function matchUserOptions(
  entries: readonly UtabEntry[],
  mounts: Iterable<Mount>,
): Map<number, string | null> {
  const stacks = new Map<string | null, Mount[]>(entries.map(({ mountPoint }) => [mountPoint, []]));
  for (const mount of mounts) stacks.get(mount.mountPoint)?.push(mount);

  // Stacked mounts can look alike. As in libmount, the last entry then goes to the topmost.
  const options = new Map<number, string | null>();
  for (const entry of entries.toReversed()) {
    const stack = stacks.get(entry.mountPoint);
    const mount = stack?.findLast((each) => !options.has(each.id) && describes(entry, each));
    if (mount) options.set(mount.id, entry.options);
  }
  return options;
}
