// Where the entries come from: the kernel, or a file.
import {
  fsinfo,
  FsinfoError,
  fstabPath,
  isMountPoint,
  listMounts,
  type Mount,
  parseFstab,
  parseMountinfo,
  type QueryOptions,
  type Table,
} from '../../index.js';
import { readTableFile, realPath } from '../files.js';
import { warn } from '../output/streams.js';
import { type Entry, type EntryTest, isMount } from '../entry.js';

/** What is asked about a place. */
export interface Question {
  /** The mount point, or with `holds` any path within the mount. */
  path: string | undefined;
  holds: boolean;
  submounts: boolean;
  /** Whether mounts elsewhere can be part of the answer. */
  inverted: boolean;
}

export interface Listing {
  /** All that the question needs, in the table's order. */
  entries: readonly Entry[];
  /** Whether an entry is at the place asked about. Undefined if none was. */
  isThere: EntryTest | undefined;
}

const tidy = (path: string): string => path.replace(/\/+/g, '/').replace(/(?<=.)\/$/, '');

/** A path that leads nowhere is simply no match, though silence is an error. */
function orNull(error: unknown): null {
  if (error instanceof FsinfoError && error.code !== 'ETIMEDOUT') return null;
  throw error;
}

async function visibleAt(path: string, query: QueryOptions): Promise<Mount | null> {
  return (await isMountPoint(path, query)) ? fsinfo(path, 'MOUNT_INFO', query) : null;
}

/** Tests for the kernel's mounts on `path`, covered ones too. */
export async function mountedOn(path: string, query: QueryOptions): Promise<EntryTest> {
  const resolved = (await visibleAt(path, query).catch(orNull))?.mountPoint;
  const spelt = tidy(path);
  return ({ mountPoint }) => mountPoint === resolved || mountPoint === spelt;
}

/** Tests for a file's entries on `path`, however either is spelt. */
export function listedOn(path: string): EntryTest {
  const [spelt, real] = [tidy(path), realPath(path)];
  return (entry) => {
    const mountPoint = tidy(entry.mountPoint);
    if (mountPoint === spelt || mountPoint === real) return true;
    const mayHaveLinks = real !== null && !isMount(entry) && mountPoint.startsWith('/');
    return mayHaveLinks && realPath(mountPoint) === real;
  };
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

/** The mounts at a place, found without the table. Null where only the table can tell. */
async function lookUp(path: string, holds: boolean, query: QueryOptions): Promise<Mount[] | null> {
  if (holds) {
    try {
      return [await fsinfo(path, 'MOUNT_INFO', query)];
    } catch (error) {
      warn((error as Error).message);
      return [];
    }
  }
  const top = await visibleAt(path, query).catch(orNull);
  return top?.uniqueId ? stackUnder(top, query) : null;
}

/** The kernel's mounts: only those around the path, where that is enough. */
export async function kernelListing(question: Question, query: QueryOptions): Promise<Listing> {
  const { path, holds, submounts, inverted } = question;
  if (path === undefined) return { entries: await listMounts(query), isThere: undefined };
  const found = await lookUp(path, holds, query);
  if (!found) return { entries: await listMounts(query), isThere: await mountedOn(path, query) };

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

/** The nearest directory, from `path` up, that has an entry. */
function holder(path: string, entries: readonly Entry[]): string {
  let directory = entries.some(listedOn(path)) ? null : realPath(path);
  if (directory === null) return path;
  const points = new Set(entries.map(({ mountPoint }) => tidy(mountPoint)));
  while (directory !== '/' && !points.has(directory)) {
    directory = directory.slice(0, directory.lastIndexOf('/') || 1);
  }
  return directory;
}

/** The entries of an fstab, an mtab or a saved mountinfo. Bad lines are reported and skipped. */
export function fileListing(
  question: Question,
  file: string | undefined,
  isFstab: boolean,
): Listing {
  const name = file ?? fstabPath();
  const { entries, problems } = parse(readTableFile(name), isFstab);
  for (const { line, message } of problems) warn(`${name}:${line}: ${message}`);
  const { path, holds } = question;
  if (path === undefined) return { entries, isThere: undefined };
  // An fstab does not say what holds a path now.
  return { entries, isThere: listedOn(holds && !isFstab ? holder(path, entries) : path) };
}
