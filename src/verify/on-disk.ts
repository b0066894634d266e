// Compares the type of an entry with what its device or image holds.
import { accessSync, constants, existsSync } from 'node:fs';
import { type FsTypes, hasMountHelper } from './fs-types.js';
import type { Line } from './line.js';

/** What blkid finds, then another type that can mount it. */
const COMPATIBLE = [
  'ext2 ext3',
  'ext2 ext4',
  'ext3 ext2',
  'ext3 ext4',
  'vfat msdos',
  'ntfs ntfs3',
  'ntfs ntfs-3g',
  'udf iso9660',
  'swsuspend swap',
];

/** What blkid finds: empty for nothing at all, and null where it cannot look. */
function probeType(path: string): string | null {
  const blkid = ['/usr/sbin/blkid', '/sbin/blkid'].find((program) => existsSync(program));
  if (!blkid || !path.isWellFormed()) return null;
  try {
    accessSync(path, constants.R_OK);
  } catch {
    return null;
  }
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { error, stdout, stderr } = spawnSync(blkid, ['-p', '-o', 'value', '-s', 'TYPE', path], {
    encoding: 'utf8',
    env: {},
    timeout: 30_000,
    killSignal: 'SIGKILL',
  });
  return error || stderr !== '' ? null : stdout.trim();
}

/** `path` is the line's source: a block device or a regular file. */
export function checkOnDisk(line: Line, path: string, fsTypes: FsTypes): void {
  const { fsType, source } = line.entry;
  const onDisk = line.has('offset') ? null : probeType(path);
  if (onDisk === null) {
    line.skip(`the type of what is on ${source} could not be read`);
  } else if (onDisk === '') {
    if (!line.has('x-systemd.makefs')) line.warn(`no filesystem was found on ${source}`);
  } else if (line.fsTypes.includes('auto')) {
    if (onDisk !== 'swap') fsTypes.check(line, onDisk);
  } else {
    const fits = (type: string): boolean =>
      type === onDisk || COMPATIBLE.includes(`${onDisk} ${type}`) || hasMountHelper(type);
    if (!line.fsTypes.some(fits)) line.error(`${source} holds ${onDisk}, not ${fsType}`);
  }
}
