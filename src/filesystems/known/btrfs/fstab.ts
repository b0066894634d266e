// What fs/btrfs/super.c refuses, beyond what the description of its parameters says.
import { type FstabLine, type FstabRules, requireNumber, requireSize } from '../../fstab-rules.js';
import { checkSubvolume } from './subvolumes.js';

const SUPERBLOCK_OFFSET = 0x10000;
const FREE_SPACE_TREE = 0x1;
const BLOCK_GROUP_TREE = 0x8;

function checkRescue(line: FstabLine): void {
  const modes = line.values('rescue');
  if (modes.some((mode) => mode.includes(':'))) {
    line.error('btrfs: only mountinfo joins modes with colons: give rescue= once for each');
  } else if (line.isReadOnly) {
    // Every mode may be had.
  } else if (line.has('norecovery', 'nologreplay') || modes.some((it) => it !== 'usebackuproot')) {
    line.error('btrfs: norecovery and the modes of rescue= need ro');
  } else if (modes.length > 0) {
    line.skip('newer kernels take rescue=usebackuproot only with ro');
  }
}

function checkSpaceCache(line: FstabLine, features: number): void {
  const last = line.lastOf('space_cache', 'nospace_cache');
  const dropsTree = last === 'nospace_cache' || (last && line.value('space_cache') !== 'v2');
  if (!dropsTree || !(features & FREE_SPACE_TREE)) return;
  if (line.isReadOnly) {
    line.skip('only a mount can tell whether btrfs gives up space_cache=v2 while read-only');
  } else if (features & BLOCK_GROUP_TREE || !line.has('clear_cache')) {
    line.error(`btrfs: ${line.source} has a free space tree, so needs space_cache=v2`);
  }
}

function check(line: FstabLine): void {
  checkRescue(line);
  requireNumber(line, 'thread_pool', 'a number above 0', (count) => count > 0);
  const { disk } = line;
  if (!disk) return;
  checkSubvolume(line, disk);
  const superblock = disk.read(SUPERBLOCK_OFFSET, 0x100);
  if (!superblock) return;
  checkSpaceCache(line, superblock.readUInt32LE(0xb4));
  // This device's share of the filesystem.
  requireSize(line, Number(superblock.readBigUInt64LE(0xd1)));
  if (superblock.readBigUInt64LE(0x88) > 1n && disk.mounts.length === 0) {
    line.skip(`the other devices of the btrfs on ${line.source} were not looked for`);
  }
}

function checkSwapFile(line: FstabLine, path: string): void {
  const flags = /^\S+/.exec(line.run('lsattr', path) ?? '')?.[0];
  if (flags?.includes('C') === false) {
    line.absent(`btrfs: the swap file ${line.source} needs chattr +C before it is filled`);
  } else {
    line.skip(`only swapon can tell whether ${line.source} is unshared, and on one device`);
  }
}

export const btrfs: FstabRules = {
  types: ['btrfs'],
  mountsDiffer: true,
  conditional:
    /^(?:acl|fragment|ref_|rescue|norecovery|nologreplay|usebackuproot|recovery|check_int|(?:no)?inode_cache|compress(?:-force)?=(?:lzo:|\w+:-))/,
  removedIn: { check_int: '6.7', check_int_data: '6.7', check_int_print_mask: '6.7' },
  judgedLate: /^device=/,
  check,
  checkSwapFile,
};
