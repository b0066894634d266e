// Finds the subvolume that a line names, without mounting.
import { posix } from 'node:path';
import { suggestion } from '../../../core/nearest.js';
import { optionValue } from '../../instance.js';
import type { FstabLine, Disk } from '../../fstab-rules.js';

const TOP_LEVEL = 5;
const ROOT_DIRECTORY = '256';

/** Stands in a path for directories whose names the root tree does not hold. */
const SOMEWHERE = '\0';

/** As `btrfs inspect-internal dump-tree` prints the link from a subvolume to one within it. */
const ROOT_REF =
  /key \((\w+) ROOT_REF (\d+)\).*\n\s*root ref key dirid (\d+) sequence \d+ (?:name_len \d+ )?name (.*)/g;

/** The path of each subvolume on the disk, by ID; null without btrfs-progs or leave to read. */
function listSubvolumes(line: FstabLine, { path, format }: Disk): Map<number, string> | null {
  const dump = format && line.run('btrfs', 'inspect-internal', 'dump-tree', '-t', 'root', path);
  if (!dump?.includes('ROOT_ITEM')) return null;
  const links = new Map<number, { parent: number; name: string }>();
  for (const [, parent, id, directory, name = ''] of dump.matchAll(ROOT_REF)) {
    links.set(Number(id), {
      parent: parent === 'FS_TREE' ? TOP_LEVEL : Number(parent),
      name: directory === ROOT_DIRECTORY ? name : `${SOMEWHERE}/${name}`,
    });
  }
  if (links.size !== dump.split(' ROOT_REF ').length - 1) return null;
  const pathOf = (id: number, depth: number): string => {
    const link = links.get(id);
    return link && depth <= links.size ? `${pathOf(link.parent, depth + 1)}/${link.name}` : '';
  };
  return new Map([
    [TOP_LEVEL, '/'],
    ...[...links.keys()].map((id) => [id, pathOf(id, 0)] as const),
  ]);
}

function mayBe(wanted: string, path: string): boolean {
  const [first, last] = [path.indexOf(SOMEWHERE), path.lastIndexOf(SOMEWHERE)];
  if (first < 0) return wanted === path;
  const head = path.slice(0, first);
  return wanted.startsWith(head) && wanted.slice(head.length).endsWith(path.slice(last + 1));
}

/** A subvolume that was made in the last seconds is not on the disk yet, so a mount is asked too. */
function mayBeUnwritten(
  line: FstabLine,
  { mounts: [mount] }: Disk,
  known: Map<number, string>,
  name = '',
): boolean {
  if (!mount) return false;
  const listing = line.run('btrfs', 'subvolume', 'list', mount.mountPoint);
  const rows = [...(listing ?? '').matchAll(/^ID (\d+) .*? path (.*)/gm)];
  const isNews = ([, id, path = '']: string[]): boolean =>
    !known.get(Number(id))?.endsWith(posix.basename(path)) && path.endsWith(posix.basename(name));
  return listing === null || rows.some(isNews);
}

export function checkSubvolume(line: FstabLine, disk: Disk): void {
  const name = line.value('subvol');
  const wantedId = line.number('subvolid') === 0 ? TOP_LEVEL : line.number('subvolid');
  const wanted = name === undefined ? undefined : posix.resolve('/', name);
  const fits = (id: number, path: string): boolean =>
    (wantedId ?? id) === id && mayBe(wanted ?? path, path);
  const isMounted = disk.mounts.some(
    (mount) =>
      fits(Number(optionValue(mount, 'subvolid')), mount.root) &&
      optionValue(mount, 'subvol') === mount.root,
  );
  if (isMounted || fits(TOP_LEVEL, '/')) return;

  const what = [name && line.show(name), wantedId && `with the ID ${wantedId}`]
    .filter(Boolean)
    .join(' ');
  const subvolumes = listSubvolumes(line, disk);
  if (!subvolumes) {
    line.skip(`the subvolume ${what} was not looked up, which takes root and btrfs-progs`);
    return;
  }
  const found = [...subvolumes].filter(([id, path]) => fits(id, path));
  if (found.some(([, path]) => wanted === undefined || path === wanted)) return;
  if (found.length > 0 || mayBeUnwritten(line, disk, subvolumes, name)) {
    line.skip(`only a mount can tell whether ${line.source} has the subvolume ${what}`);
    return;
  }
  const others = [...subvolumes.values()].filter((path) => !path.includes(SOMEWHERE));
  const hint = wanted && !others.includes(wanted) ? suggestion(wanted, others) : '';
  line.absent(`${line.source} has no subvolume ${what}${hint}`);
}
