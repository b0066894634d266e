// `fsinfo df`
import { matchFsType, type QueryOptions } from '../../index.js';
import type { Command } from '../command.js';
import { DEFAULT_TIMEOUT_MS, PID, positive, ROOT, rootOf, TYPES } from '../options.js';
import { outputWidth, print, warn } from '../output/streams.js';
import { readAll, type Reading, readPath } from './readings.js';
import { usageJson, usageTable } from './render.js';

const options = {
  all: { short: 'a', help: 'also pseudo filesystems, repeated binds and covered mounts' },
  types: TYPES,
  inodes: { short: 'i', help: 'count inodes in place of space' },
  bytes: { short: 'b', help: 'sizes in bytes' },
  'print-type': { short: 'T', help: 'do not cut the type, which is always shown' },
  notruncate: { short: 'u', help: 'do not fit the table to the terminal' },
  json: { short: 'J', help: 'print JSON' },
  pid: PID,
  root: ROOT,
  timeout: {
    value: 'MS',
    help: `mark a filesystem as hung after this time (${DEFAULT_TIMEOUT_MS})`,
  },
} as const;

/** A path that was asked for by name and gives no answer is an error. */
async function readPaths(
  paths: string[],
  query: QueryOptions,
): Promise<[Reading[], failed: boolean]> {
  const results = await Promise.allSettled(paths.map((path) => readPath(path, query)));
  const errors = results.flatMap((result) => {
    if (result.status === 'rejected') return result.reason as Error;
    return 'error' in result.value ? result.value.error : [];
  });
  for (const { message } of errors) warn(message);
  return [results.flatMap((result) => ('value' in result ? result.value : [])), errors.length > 0];
}

export const command: Command<typeof options> = {
  name: 'fsinfo df',
  operands: ['[PATH]...'],
  summary: 'Show the space and inodes of each filesystem, or of those that hold the paths.',
  options,
  more: `
Examples:
  fsinfo df                       # sizes as from df -h; here -h is this help
  fsinfo df -t notmpfs,overlay    # as df -x tmpfs -x overlay
  fsinfo df -i /var/lib /home
  fsinfo df -t nfs,nfs4 --timeout 500 --json`,

  async run(given, paths) {
    const { types, all = false, inodes = false, bytes = false } = given;
    const query = {
      pid: positive('--pid', given.pid),
      timeout: positive('--timeout', given.timeout) ?? DEFAULT_TIMEOUT_MS,
    };
    const root = rootOf(given.root, paths.length > 0);
    const [found, failed] =
      paths.length > 0
        ? await readPaths(paths, { ...query, root })
        : [await readAll({ ...query, types }, all), false];
    const readings = found.filter(
      ({ mount }) => types === undefined || matchFsType(mount.fsType, types),
    );
    const width = given.notruncate ? Infinity : outputWidth();
    const view = { inodes, bytes, width, wholeTypes: given['print-type'] ?? false };
    print(given.json ? [usageJson(readings)] : await usageTable(readings, view));
    if (readings.length === 0 && !failed) warn('no filesystem matches');
    return failed || readings.length === 0 ? 1 : 0;
  },
};
