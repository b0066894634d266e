// The columns, with the names and values of findmnt's.
import { type Mount, type Statfs, unmangle } from '../../index.js';
import { UsageError } from '../command.js';
import type { Column } from '../output/table.js';
import { shortSize } from '../output/units.js';
import { allOptions, type Entry, isMount, plainTag } from '../entry.js';
import { driverOptions, vfsOptions } from './fstab-options.js';
import type { Volume, Volumes } from './volumes.js';

/** Numbers are numbers in JSON too. Null is an empty cell. */
export type Value = string | number | bigint | null;

/** What the filesystems are asked for, if a column needs it. */
interface Details {
  space?: Map<Entry, Statfs | null>;
  volumes?: Volumes;
}

export interface Context extends Details {
  bytes: boolean;
  showsRoot: boolean;
}

export interface MountColumn extends Column {
  needs?: keyof Details;
  value(entry: Entry, context: Context): Value;
}

type Definition = Omit<MountColumn, 'heading'>;

const ofMount = (value: (mount: Mount) => Value, alignRight = false): Definition => ({
  alignRight,
  value: (entry) => (isMount(entry) ? value(entry) : null),
});

const ofVolume = (name: keyof Volume): Definition => ({
  needs: 'volumes',
  value({ source }, { volumes }) {
    const given = plainTag(source);
    if (given?.startsWith(`${name}=`)) return given.slice(name.length + 1);
    return volumes?.get(source)?.[name] ?? null;
  },
});

const size = (blocks: (statfs: Statfs) => bigint): Definition => ({
  needs: 'space',
  alignRight: true,
  usualWidth: 5,
  value(entry, { space, bytes }) {
    const statfs = space?.get(entry);
    if (!statfs) return null;
    const count = blocks(statfs) * statfs.fragmentSize;
    return bytes ? count : shortSize(count);
  },
});

/** Unlike df, findmnt counts reserved blocks as free, and rounds as printf does: a half to even. */
function shareUsed({ blocks, blocksFree }: Statfs): string {
  if (blocks === 0n) return '-';
  const share = (Number(blocks - blocksFree) / Number(blocks)) * 100;
  return `${share % 1 === 0.5 ? 2 * Math.round(share / 2) : Math.round(share)}%`;
}

function source(entry: Entry, { showsRoot }: Context): string {
  const isPart = showsRoot && isMount(entry) && entry.root !== '/';
  return isPart ? `${entry.source}[${entry.root}]` : entry.source;
}

const COLUMNS: Readonly<Record<string, Definition>> = {
  TARGET: { cut: 'middle', value: (entry) => entry.mountPoint },
  SOURCE: { cut: 'end', value: source },
  FSTYPE: { cut: 'end', value: (entry) => entry.fsType },
  OPTIONS: { cut: 'end', value: allOptions },
  'VFS-OPTIONS': {
    cut: 'end',
    value: (entry) => (isMount(entry) ? entry.options : vfsOptions(entry.options)),
  },
  'FS-OPTIONS': {
    cut: 'end',
    value: (entry) =>
      isMount(entry) ? unmangle(entry.superOptions) : driverOptions(entry.options),
  },
  FSROOT: { cut: 'middle', ...ofMount((mount) => mount.root) },
  PROPAGATION: ofMount(({ propagation }) => propagation.replace(/^(?=slave|unb)/, 'private,')),
  ID: ofMount((mount) => mount.id, true),
  'UNIQ-ID': ofMount((mount) => mount.uniqueId, true),
  PARENT: ofMount((mount) => mount.parentId, true),
  'MAJ:MIN': ofMount(({ major, minor }) => `${major}:${minor}`),
  UUID: ofVolume('UUID'),
  LABEL: { cut: 'end', ...ofVolume('LABEL') },
  SIZE: size((statfs) => statfs.blocks),
  USED: size((statfs) => statfs.blocks - statfs.blocksFree),
  AVAIL: size((statfs) => statfs.blocksAvailable),
  'USE%': {
    needs: 'space',
    alignRight: true,
    value(entry, { space }) {
      const statfs = space?.get(entry);
      return statfs ? shareUsed(statfs) : null;
    },
  },
};

const DEFAULT_COLUMNS = 'TARGET,SOURCE,FSTYPE,OPTIONS';

/** The columns that `-o` names, in any case. A leading `+` adds them to the usual ones. */
export function chooseColumns(list = DEFAULT_COLUMNS): MountColumn[] {
  return list
    .replace(/^\+/, `${DEFAULT_COLUMNS},`)
    .split(',')
    .map((name) => {
      const heading = name.toUpperCase();
      const column = COLUMNS[heading];
      if (!column) throw new UsageError(`unknown column '${name}'`);
      return { heading, ...column };
    });
}
