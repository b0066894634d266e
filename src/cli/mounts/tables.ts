// Where the entries come from: the kernel, or a file.
import { throwIfShortage } from '../../core/shortage.js';
import {
  fsinfo,
  type FsinfoError,
  fstabPath,
  isMountPoint,
  listMounts,
  type Mount,
  type MountFilter,
  parseFstab,
  parseMountinfo,
  type QueryOptions,
  type Table,
} from '../../index.js';
import { callAsync } from '../../addon/call.js';
import { planListing } from '../../mounts/list-mounts.js';
import { allNodes } from '../../mounts/tree.js';
import { readTableFile } from '../files.js';
import { orNull, pathsTo, realPath, tidy } from '../links.js';
import { warn } from '../output/streams.js';
import { type Entry, type EntryTest, isMount } from '../entry.js';

/** What is asked about a place. */
export interface Question {
  /** The mount point, or with `holds` any path within the mount. */
  path: string | undefined;
  /** The directory that stands for `/` in the path. */
  root: string | undefined;
  holds: boolean;
  submounts: boolean;
  /** Whether mounts elsewhere can be part of the answer. */
  inverted: boolean;
  /** Set if only mounts of these types, and the places that they have in the tree, matter. */
  types: string | undefined;
}

export interface Listing {
  /** All that the question needs, in the table's order. */
  entries: readonly Entry[];
  /** Whether an entry is at the place asked about. Undefined if none was. */
  isThere: EntryTest | undefined;
}

async function visibleAt(path: string, query: QueryOptions): Promise<Mount | null> {
  return (await isMountPoint(path, query)) ? fsinfo(path, 'MOUNT_INFO', query) : null;
}

/** The mounts that pass a filter, and all on the path to one: its ancestors, and what covers it. */
const listAround = (filter: MountFilter, query: QueryOptions): Promise<Mount[]> =>
  callAsync(planListing({ ...query, ...filter }, 'promise').call, query);

/** How the table would spell a path that has no links. Below a root there is no telling. */
const asListed = (path: string, { root }: QueryOptions): string | undefined =>
  root === undefined ? tidy(path) : undefined;

/** Tests for the kernel's mounts on `path`, covered ones too. */
export async function mountedOn(path: string, query: QueryOptions): Promise<EntryTest> {
  const resolved = (await visibleAt(path, query).catch(orNull))?.mountPoint;
  const spelt = asListed(path, query);
  return ({ mountPoint }) => mountPoint === resolved || mountPoint === spelt;
}

/** Tests for a file's entries on `path`, which leads to `real`, however either is spelt. */
export async function listedOn(
  path: string,
  real: string | null,
  entries: readonly Entry[],
  query: QueryOptions,
): Promise<EntryTest> {
  const typed = entries.flatMap((entry) => (isMount(entry) ? [] : tidy(entry.mountPoint)));
  const links = real === null ? [] : await pathsTo(real, typed, query);
  const spellings = new Set([tidy(path), real, ...links]);
  return ({ mountPoint }) => spellings.has(tidy(mountPoint));
}

/** A mount and those that it covers on the same mount point, lowest first. */
async function stackUnder(top: Mount, query: QueryOptions): Promise<Mount[]> {
  const stack = [top];
  for (let above = top; above.parentUniqueId !== null && above.parentId !== above.id;) {
    const parent = { uniqueId: above.parentUniqueId };
    const below = await fsinfo(parent, 'MOUNT_INFO', query).catch(orNull);
    if (below?.mountPoint !== top.mountPoint) break;
    stack.push((above = below));
  }
  return stack.reverse();
}

/** The visible mount that holds a path, or none and a word on why. */
async function holding(path: string, query: QueryOptions): Promise<Mount[]> {
  try {
    return [await fsinfo(path, 'MOUNT_INFO', query)];
  } catch (error) {
    throwIfShortage(error);
    const { code, message } = error as FsinfoError;
    // A mount point in a directory that is closed to us is still in the table.
    const spelt = asListed(path, query);
    const mayBeListed = code === 'EACCES' && spelt?.startsWith('/');
    const nodes = mayBeListed ? allNodes(await listAround({ under: spelt }, query)) : [];
    const listed = nodes.find(({ mount, covered }) => !covered && mount.mountPoint === spelt);
    if (!listed) warn(message);
    return listed ? [listed.mount] : [];
  }
}

/** The mounts on a mount point, found without the table. Null where only the table can tell. */
async function stackedOn(path: string, query: QueryOptions): Promise<Mount[] | null> {
  const top = await visibleAt(path, query).catch(orNull);
  return top?.uniqueId ? stackUnder(top, { ...query, root: undefined }) : null;
}

/** The kernel's mounts: only those around the path, where that is enough. */
export async function kernelListing(question: Question, query: QueryOptions): Promise<Listing> {
  const { path, root, holds, submounts, inverted, types } = question;
  if (path === undefined)
    return { entries: await listAround({ types }, query), isThere: undefined };
  const lookUp = { ...query, root };
  const found = await (holds ? holding : stackedOn)(path, lookUp);
  if (!found)
    return { entries: await listAround({ types }, query), isThere: await mountedOn(path, lookUp) };

  const ids = new Set(found.map(({ id }) => id));
  const isThere: EntryTest = (entry) => isMount(entry) && ids.has(entry.id);
  const [lowest] = found;
  if (lowest && inverted) return { entries: await listMounts(query), isThere };
  if (lowest && submounts) return { entries: await fsinfo(lowest, 'MOUNT_ALL', query), isThere };
  return { entries: found, isThere };
}

function parse(bytes: Buffer, isFstab: boolean): Table<Entry> {
  const mountinfo = isFstab ? undefined : parseMountinfo(bytes);
  return mountinfo?.entries.length ? mountinfo : parseFstab(bytes);
}

/** The nearest directory, from a real path up, that has an entry. */
function holder(real: string, entries: readonly Entry[]): string {
  let directory = real;
  const points = new Set(entries.map(({ mountPoint }) => tidy(mountPoint)));
  while (directory !== '/' && !points.has(directory)) {
    directory = directory.slice(0, directory.lastIndexOf('/') || 1);
  }
  return directory;
}

/** The entries of an fstab, an mtab or a saved mountinfo. Bad lines are reported and skipped. */
export async function fileListing(
  question: Question,
  file: string | undefined,
  isFstab: boolean,
  query: QueryOptions,
): Promise<Listing> {
  const name = file ?? fstabPath();
  const { entries, problems } = parse(readTableFile(name), isFstab);
  for (const { line, message } of problems) warn(`${name}:${line}: ${message}`);
  const { path, holds } = question;
  if (path === undefined) return { entries, isThere: undefined };
  const real = await realPath(path, query);
  const isThere = await listedOn(path, real, entries, query);
  // An fstab does not say what holds a path now.
  if (!holds || isFstab || real === null || entries.some(isThere)) return { entries, isThere };
  const directory = holder(real, entries);
  return { entries, isThere: ({ mountPoint }) => tidy(mountPoint) === directory };
}
