import { invalidType } from '../core/arguments.js';
import { FsinfoError } from '../core/fsinfo-error.js';
import type { Mount } from '../core/mount.js';
import { type PathLike, toNativePath } from '../core/path-like.js';
import { locateCall, type Location } from '../namespaces/locate.js';
import {
  checkNamespace,
  type NamespaceListing,
  type NamespaceReference,
} from '../namespaces/reference.js';
import { type Call, callSync, callWithin } from '../addon/call.js';
import { Context, deviceNumbers, type Selection } from '../addon/selection.js';
import {
  checkKeys,
  checkMaxAge,
  checkPid,
  type Form,
  type MaxAgeOptions,
} from '../core/call-options.js';
import { type WaitOptions, withDeadline } from '../core/deadline.js';
import { checkRoot, type RootOptions } from '../query/root.js';
import { type Appearance, findAppearances, type Origin } from './appearances.js';

export interface WhereMountedSyncOptions<Namespace = NamespaceReference>
  extends MaxAgeOptions, RootOptions {
  /**
   * Resolve the path, and look for other mounts, as this process sees them.
   * @defaultValue The caller.
   */
  pid?: number | undefined;
  /**
   * Look in these too. An entry of `listMountNamespaces()` that has gone since is passed over.
   * @defaultValue `[]`
   */
  namespaces?: readonly Namespace[] | undefined;
}

export interface WhereMountedOptions<Namespace = NamespaceReference>
  extends WhereMountedSyncOptions<Namespace>, WaitOptions {}

/** Another mount that shows a directory, or a part of it. */
export interface OtherMount<Namespace = NamespaceReference> extends Appearance {
  /** The item of `namespaces` that has it; null for the table in which the path was resolved. */
  namespace: Namespace | null;
}

/** Gathers the answer, table by table. */
class Search<Namespace> {
  readonly found: OtherMount<Namespace>[] = [];
  // IDs are system-wide, so this also drops a namespace that comes twice.
  private readonly seen: Set<number>;
  private readonly origin: Origin;

  constructor({ holder, directory, mounts }: Location) {
    const { id, major, minor } = holder;
    this.seen = new Set([id]);
    this.origin = { major, minor, path: directory };
    this.add(mounts, null);
  }

  /** What `add` needs of another table. */
  get selection(): Selection {
    const directory = toNativePath('path', this.origin.path);
    return { devices: deviceNumbers([this.origin]), context: Context.Above, directory };
  }

  add(table: readonly Mount[], namespace: Namespace | null): void {
    for (const appearance of findAppearances(table, this.origin)) {
      if (!this.seen.has(appearance.mount.id)) this.found.push({ ...appearance, namespace });
      this.seen.add(appearance.mount.id);
    }
  }
}

function plan<Namespace>(
  path: PathLike,
  options: WhereMountedOptions<Namespace> | undefined,
  form: Form,
): [locate: Call<Location>, others: [Namespace, NamespaceListing][]] {
  checkKeys(options, ['pid', 'root', 'namespaces', 'maxAge'], form);
  const pid = checkPid(options?.pid);
  const locate = locateCall(path, pid, checkMaxAge(options?.maxAge), checkRoot(options?.root, pid));
  const { namespaces = [] } = options ?? {};
  const isList: boolean = Array.isArray(namespaces);
  if (!isList) throw invalidType('options.namespaces', 'an array', namespaces);
  const others = Array.from(namespaces, (namespace, index): [Namespace, NamespaceListing] => [
    namespace,
    checkNamespace(`options.namespaces[${index}]`, namespace),
  ]);
  return [locate, others];
}

function rethrowUnlessGone(error: unknown): void {
  const gone = error instanceof FsinfoError && error.code === 'ESTALE' && error.syscall === 'setns';
  if (!gone) throw error;
}

/**
 * Finds where else a directory or file is mounted: the mounts of it, of anything below it and of any
 * directory above it on the same filesystem. The mount through which `path` reaches it is left out.
 *
 * What no mount table shows is not found: open files, lazily unmounted mounts, and the layers of an
 * overlay. NFS gives `/` as the root of every mount, so its subdirectories pass for the same one.
 *
 * @param path - The directory or file. Symlinks are followed.
 * @returns The mounts of the table in which `path` was resolved, and then those of each of `namespaces`.
 * @throws `ENOENT` if the path does not exist, or its mount is detached or outside the root directory.
 * @throws `ESRCH` if there is no process `pid`.
 * @throws `EPERM` if the caller may not list one of `namespaces`.
 * @example
 * ```ts
 * import { listMountNamespaces, whereMounted } from 'fsinfo';
 *
 * const namespaces = await listMountNamespaces();
 * for (const { path, namespace } of await whereMounted(staging, { namespaces })) {
 *   console.log(path, namespace?.pids);
 * }
 * ```
 */
export async function whereMounted<Namespace extends NamespaceReference = never>(
  path: PathLike,
  options?: WhereMountedOptions<Namespace>,
): Promise<OtherMount<Namespace>[]> {
  const [locate, others] = plan(path, options, 'promise');
  return withDeadline(options, async (deadline) => {
    const search = new Search<Namespace>(await callWithin(locate, deadline));
    // One at a time, so that a thousand tables are never in memory together.
    for (const [namespace, listing] of others) {
      const add = (table: Mount[]): void => {
        search.add(table, namespace);
      };
      await callWithin(listing(search.selection), deadline).then(add, rethrowUnlessGone);
    }
    return search.found;
  });
}

/** The synchronous form of `whereMounted()`. */
export function whereMountedSync<Namespace extends NamespaceReference = never>(
  path: PathLike,
  options?: WhereMountedSyncOptions<Namespace>,
): OtherMount<Namespace>[] {
  const [locate, others] = plan(path, options, 'sync');
  const search = new Search<Namespace>(callSync(locate));
  for (const [namespace, listing] of others) {
    try {
      search.add(callSync(listing(search.selection)), namespace);
    } catch (error) {
      rethrowUnlessGone(error);
    }
  }
  return search.found;
}
