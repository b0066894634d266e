import { tableCall } from '../mounts/table-call.js';
import type { Mount } from '../core/mount.js';
import { toNativePath } from '../core/path-like.js';
import { Context } from '../addon/selection.js';
import { ask, runAsync, runSync, type Steps } from '../addon/steps.js';
import { Need, requireMount } from '../query/facts.js';
import { checkKeys } from '../core/call-options.js';
import { checkQueryOptions } from '../query/options.js';
import { QueryCall } from '../query/query-call.js';
import type { RootOptions } from '../query/root.js';
import { checkTarget, type Target } from '../query/target.js';
import type { WaitOptions } from '../core/deadline.js';
import { isOnOneOf, liesUnder } from './by-path.js';
import { findCopies, type Suspect } from './copies.js';
import type { BusyReport, Holder } from './holder.js';
import { scanCall, type Unplaced } from './scan.js';

function mayBeOn(mount: Mount, { path, major, minor }: Unplaced): boolean {
  // A file of an overlay may be shown with the device of its layer.
  const deviceTells = major + minor > 0 && mount.fsType !== 'overlay';
  if (deviceTells && (mount.major !== major || mount.minor !== minor)) return false;
  return liesUnder(mount, path);
}

class Inquiry {
  private readonly holders: Holder[] = [];
  private readonly uninspected = new Set<number>();
  private readonly suspects: Suspect[] = [];
  private readonly verdicts = new Map<string, boolean>();
  private table: Mount[] | undefined;

  *about(target: Target, root: RootOptions['root']): Steps<BusyReport> {
    const options = checkQueryOptions({ root }, 'sync');
    const needs = Need.Mount | Need.Parent | Need.Children;
    const facts = yield* ask(new QueryCall(checkTarget(target), options, needs, (all) => all));
    const mount = requireMount(facts.mount, facts);
    this.suspects.push({ mount, namespace: null });
    if (facts.parent?.peerGroup && facts.parent.id !== mount.id) {
      for (const copy of yield* findCopies(mount, facts.parent)) {
        this.suspects.push(copy);
      }
    }

    const mounts = this.suspects.map((suspect) => suspect.mount);
    const scan = yield* ask(scanCall(mounts, facts.path));
    for (const pid of scan.uninspected) this.uninspected.add(pid);
    for (const file of scan.unplaced) yield* this.place(file);
    for (const file of scan.kernelFiles) {
      if (yield* this.isOnSuspect(file.path)) this.holders.push(file);
    }
    const children = (facts.children ?? []).map(({ mountPoint }): Holder => ({
      kind: 'mount',
      pid: null,
      path: mountPoint,
    }));
    return {
      holders: [...scan.holders, ...this.holders, ...children],
      uninspected: [...this.uninspected].sort((a, b) => a - b),
    };
  }

  private *place(file: Unplaced): Steps<void> {
    const { kind, pid, path, namespace } = file;
    const possible = this.suspects.filter(({ mount }) => mayBeOn(mount, file));
    if (possible.length === 0) return;
    if (!possible.some((suspect) => suspect.namespace === namespace)) {
      // Most likely it has a mount of its own there, but a file can be older than a namespace.
      this.uninspected.add(pid);
    } else if (namespace !== null || (yield* this.isOnSuspect(path))) {
      this.holders.push({ kind, pid, path });
    }
  }

  private *isOnSuspect(path: string): Steps<boolean> {
    const above = this.suspects.filter(({ mount }) => liesUnder(mount, path));
    if (above.length === 0) return false;
    const verdict =
      this.verdicts.get(path) ?? (yield* isOnOneOf(above, path, yield* this.ownTable()));
    this.verdicts.set(path, verdict);
    return verdict;
  }

  /** At least the mounts on the way to any path under a suspect. Most calls need none. */
  private *ownTable(): Steps<Mount[]> {
    const [only, ...copies] = this.suspects;
    const selection =
      only && copies.length === 0
        ? { under: toNativePath('path', only.mount.mountPoint), context: Context.Above }
        : undefined;
    return (this.table ??= yield* ask(tableCall(0, selection)));
  }
}

export const whyBusySteps = (mount: Mount): Steps<BusyReport> =>
  new Inquiry().about(mount, undefined);

/**
 * Tells what keeps a mount from being unmounted. It answers for that one mount, and for the copies
 * that an unmount would take along; another bind has holders of its own. It reads `/proc` and `/sys`,
 * so it also answers for a hung mount. The guide lists [what it cannot see](devices.md#what-it-cannot-see).
 *
 * @param target - The mount, or anything on it.
 * @returns The holders, and the processes that the caller may not look into.
 * @throws `ENOENT` if there is no such path or mount.
 * @example
 * ```js
 * import { openSync } from 'node:fs';
 * import { whyBusy } from 'fsinfo';
 *
 * openSync('/mnt/share/log', 'w');
 * const { holders } = await whyBusy('/mnt/share');
 * console.log(holders[0].kind, holders[0].path); // file /mnt/share/log
 * ```
 */
export async function whyBusy(
  target: Target,
  options?: RootOptions & WaitOptions,
): Promise<BusyReport> {
  checkKeys(options, ['root'], 'promise');
  return runAsync(new Inquiry().about(target, options?.root), options);
}

/** The synchronous form of `whyBusy()`. */
export function whyBusySync(target: Target, options?: RootOptions): BusyReport {
  // As a callback of `map` it is passed an index.
  if (typeof options !== 'number') checkKeys(options, ['root'], 'sync');
  return runSync(new Inquiry().about(target, options?.root));
}
