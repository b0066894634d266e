// What the table does not hold, and the filesystems must be asked for.
import {
  fsinfo,
  FsinfoError,
  listMounts,
  type Mount,
  type QueryOptions,
  type Statfs,
} from '../../index.js';
import { warn } from '../output/streams.js';
import { allNodes } from './arrange.js';
import { type Entry, isMount } from '../entry.js';

export interface Volume {
  VOLUME_UUID: string | null;
  VOLUME_NAME: string | null;
}

/** Whatever is missing here is unknown. */
export interface Details {
  space?: Map<Entry, Statfs | null>;
  /** By source. */
  volumes?: Map<string, Volume | null>;
}

/** The cell stays empty. That is only worth a warning for a filesystem that hangs. */
const unknownFor =
  ({ mountPoint }: Entry) =>
  (error: unknown): null => {
    if (!(error instanceof FsinfoError)) throw error;
    if (error.code === 'ETIMEDOUT') warn(`${mountPoint}: ${error.message}`);
    return null;
  };

/** The space of each entry. `table` is what they were chosen from, which tells what is covered. */
export async function spaceOf(
  entries: readonly Entry[],
  table: readonly Entry[],
  query: QueryOptions,
): Promise<Map<Entry, Statfs | null>> {
  const nodes = allNodes(table.filter(isMount));
  const covered = new Set<Entry>(nodes.flatMap((node) => (node.covered ? node.mount : [])));
  const answers = entries.map(async (entry) => {
    if (covered.has(entry) || !entry.mountPoint.startsWith('/')) return [entry, null] as const;
    // A small ID is slow to look up, and means nothing in a saved table.
    const target = isMount(entry) && entry.uniqueId !== null ? entry : entry.mountPoint;
    return [entry, await fsinfo(target, 'STATFS', query).catch(unknownFor(entry))] as const;
  });
  return new Map(await Promise.all(answers));
}

async function askInTurn(mounts: readonly Mount[], query: QueryOptions): Promise<Volume | null> {
  for (const mount of mounts) {
    try {
      return await fsinfo(mount, ['VOLUME_UUID', 'VOLUME_NAME'], query);
    } catch (error) {
      unknownFor(mount)(error);
      if ((error as FsinfoError).code === 'ETIMEDOUT') break;
    }
  }
  return null;
}

/** The UUID and label of each entry's device, from any mount of it that answers. */
export async function volumesOf(
  entries: readonly Entry[],
  isLive: boolean,
  query: QueryOptions,
): Promise<Map<string, Volume | null>> {
  const mounts = isLive ? entries.filter(isMount) : await listMounts();
  const devices = new Set(
    entries.map(({ source }) => source).filter((source) => source.startsWith('/')),
  );
  const answers = Array.from(devices, async (device) => {
    const ofDevice = mounts.filter(({ source }) => source === device);
    return [device, await askInTurn(ofDevice, query)] as const;
  });
  return new Map(await Promise.all(answers));
}
