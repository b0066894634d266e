// Compares the type of an entry with what its device or image holds.
import type { Line } from './line.js';
import type { Machine } from './machine.js';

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

function canMount(fsType: string, onDisk: string): boolean {
  return fsType === onDisk || COMPATIBLE.includes(`${onDisk} ${fsType}`);
}

/** `path` is the line's source: a block device or a regular file. */
export function checkOnDisk(line: Line, path: string, { fsTypes, typeOn }: Machine): void {
  const { fsType, source } = line.entry;
  const onDisk = line.has('offset') ? null : typeOn(path);
  if (onDisk === null) {
    line.skip(`the type of what is on ${source} could not be read`);
  } else if (onDisk === '') {
    if (!line.has('x-systemd.makefs')) line.warn(`no filesystem was found on ${source}`);
  } else if (line.fsTypes.includes('auto')) {
    if (onDisk !== 'swap') fsTypes.check(line, onDisk);
  } else if (!line.fsTypes.some((type) => canMount(type, onDisk))) {
    if (!line.fsTypes.some(fsTypes.hasHelper))
      line.error(`${source} holds ${onDisk}, not ${fsType}`);
    else line.skip(`${source} holds ${onDisk}, which only the helper of ${fsType} can judge`);
  }
}
