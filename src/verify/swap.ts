// What swapon(8) and the kernel ask of a swap area.
import { type Stats, statfsSync } from 'node:fs';
import { orElse } from '../core/shortage.js';
import { filesystemOfType } from '../filesystems/catalogue.js';
import { fstabRulesOf } from '../filesystems/fstab-catalogue.js';
import { type FstabLine, type Disk, requireSize } from '../filesystems/fstab-rules.js';
import type { Line } from './line.js';
import type { Machine } from './machine.js';

const PROC_MAGIC = 0x9fa0;
/** It ends the first page. */
const SIGNATURE = 'SWAPSPACE2';
const HEADER_OFFSET = 1024;

/** Node does not tell it, but a block of /proc is a page. */
function pageSize(): number | null {
  const counts = orElse(null, () => statfsSync('/proc'));
  return counts?.type === PROC_MAGIC ? counts.bsize : null;
}

function checkHeader(line: FstabLine, disk: Disk): void {
  const header = disk.format === 'swap' ? disk.read(HEADER_OFFSET, 8) : null;
  if (!header) return;
  const page = pageSize();
  if (page === null) {
    line.skip(`without /proc there is no telling whether ${line.source} suits this kernel's pages`);
  } else if (disk.read(page - SIGNATURE.length, SIGNATURE.length)?.toString() !== SIGNATURE) {
    line.absent(`${line.source} was made for another size of page: run mkswap again`);
  } else {
    // The version, which is 1, shows the order of the bytes.
    const lastPage = header[0] === 1 ? header.readUInt32LE(4) : header.readUInt32BE(4);
    requireSize(line, (lastPage + 1) * page);
  }
}

function checkFile(line: FstabLine, path: string, stats: Stats, fsType: string | null): void {
  const { source } = line;
  const storage = filesystemOfType(fsType ?? '')?.storage;
  const { checkSwapFile } = fstabRulesOf(fsType ?? '');
  if (stats.blocks * 512 < stats.size) {
    line.absent(`the swap file ${source} has holes: write it out in full`);
  } else if (storage === 'memory' || storage === 'layers') {
    line.absent(`${String(fsType)} cannot hold a swap file, such as ${source}`);
  } else if (checkSwapFile) {
    checkSwapFile(line, path);
  } else {
    line.skip(`only swapon can tell whether the filesystem of ${source} can hold a swap file`);
  }
  if (stats.mode & 0o066) line.warn(`the swap file ${source} is open to others: chmod 600 it`);
}

/** `view` is the same line, as a filesystem's rules see it. */
export function checkSwap(line: Line, view: FstabLine, disk: Disk, { boot }: Machine): void {
  const place = boot.find(disk.path, line);
  if (place.state === 'found' && place.stats.isFile()) {
    checkFile(view, place.path, place.stats, boot.holderOf(place.path, line).fsType);
  }
  checkHeader(view, disk);
}
