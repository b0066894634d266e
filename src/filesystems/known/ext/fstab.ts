// What fs/ext4/super.c refuses only as it mounts.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { exists } from '../../../core/exists.js';
import { orElse } from '../../../core/shortage.js';
import {
  type FstabLine,
  type FstabRules,
  isPowerOfTwo,
  requireNumber,
  requireRange,
  requireSize,
  takesAnySwapFile,
} from '../../fstab-rules.js';

const EXT4_ONLY = [
  ...['delalloc', 'nodelalloc', 'dioread_lock', 'dioread_nolock', 'nodioread_nolock'],
  ...['journal_checksum', 'nojournal_checksum', 'journal_async_commit', 'fc_debug_force'],
];
const NOT_EXT2 = [
  ...['data', 'data_err', 'commit', 'noload', 'norecovery'],
  ...['journal_dev', 'journal_path', 'journal_ioprio'],
];

interface Superblock {
  hasJournal: boolean;
  hasQuotaInodes: boolean;
  hasProjects: boolean;
  foldsCase: boolean;
  /** In bytes. */
  size: number;
  /** As tune2fs has set it. */
  dataMode: string | undefined;
}

function readSuperblock({ disk }: FstabLine): Superblock | null {
  const bytes = disk?.read(1024, 1024);
  if (!bytes) return null;
  const [compatible, readOnlyCompatible] = [bytes.readUInt32LE(0x5c), bytes.readUInt32LE(0x64)];
  const incompatible = bytes.readUInt32LE(0x60);
  const highBlocks = incompatible & 0x80 ? bytes.readUInt32LE(0x150) : 0;
  return {
    size: (highBlocks * 2 ** 32 + bytes.readUInt32LE(0x4)) * 1024 * 2 ** bytes.readUInt32LE(0x18),
    foldsCase: (incompatible & 0x20000) !== 0,
    hasJournal: (compatible & 0x4) !== 0,
    hasQuotaInodes: (readOnlyCompatible & 0x100) !== 0,
    hasProjects: (readOnlyCompatible & 0x2000) !== 0,
    dataMode: [undefined, 'journal', 'ordered', 'writeback'][(bytes.readUInt32LE(0x100) >> 5) & 3],
  };
}

/** The first option that the types ext2 and ext3 do not take, though their driver knows it. */
function tooNewFor(line: FstabLine): string | undefined {
  if (line.fsType === 'ext4') return undefined;
  if (line.value('dax') !== undefined) return 'dax=';
  return line.lastOf(...EXT4_ONLY, ...(line.fsType === 'ext2' ? NOT_EXT2 : []));
}

function needingJournal(line: FstabLine, { dataMode }: Superblock): string | undefined {
  if ((line.value('data') ?? dataMode) !== dataMode) return 'data=';
  if (![undefined, 0, 5].includes(line.number('commit'))) return 'commit=';
  if (line.value('data_err') === 'abort') return 'data_err=abort';
  return line.lastOf('journal_async_commit', 'journal_checksum');
}

function checkJournal(line: FstabLine, superblock: Superblock | null): void {
  const mode = line.value('data') ?? superblock?.dataMode ?? (superblock && 'ordered');
  if (mode === 'journal' && line.has('delalloc')) {
    line.error('ext4: data=journal and delalloc exclude each other');
  } else if (mode === 'ordered' && line.has('journal_async_commit')) {
    line.error('ext4: journal_async_commit needs data=writeback or data=journal');
  }
  if (!superblock) return;
  const option = needingJournal(line, superblock);
  if (!superblock.hasJournal && line.fsType === 'ext3') {
    line.error(`${line.source} has no journal, so it is ext2 and not ext3`);
  } else if (option && !superblock.hasJournal) {
    line.error(`ext4: ${option} needs a journal, and ${line.source} has none`);
  } else if (option && line.has('noload', 'norecovery')) {
    line.error(`ext4: ${option} needs the journal, which noload and norecovery leave out`);
  }
}

function checkQuotas(line: FstabLine, superblock: Superblock | null): void {
  if (line.has('prjquota') && superblock?.hasProjects === false) {
    line.error(`ext4: prjquota needs the feature project, which ${line.source} lacks`);
  }
  const [userFile, groupFile] = [line.value('usrjquota'), line.value('grpjquota')];
  if (!userFile && !groupFile) return;
  if ((!userFile && line.has('usrquota', 'quota')) || (!groupFile && line.has('grpquota'))) {
    line.error('ext4: the quotas of users and groups must both be journalled, or neither');
  } else if (!line.has('jqfmt') && superblock?.hasQuotaInodes === false) {
    line.error('ext4: usrjquota= and grpjquota= need jqfmt=');
  }
}

function checkDax(line: FstabLine): void {
  if (!line.disk || !line.has('dax') || (line.value('dax') ?? 'always') !== 'always') return;
  const device = `/sys/class/block/${basename(line.disk.path)}`;
  // A partition has the queue of its disk.
  const file = [`${device}/queue/dax`, `${device}/../queue/dax`].find(exists);
  if (file && orElse('', () => readFileSync(file, 'latin1')) === '0\n') {
    line.error(`ext4: dax needs persistent memory, which ${line.source} is not`);
  } else {
    line.skip(`only a mount can tell whether ${line.source} takes dax`);
  }
}

function checkCaseFolding(line: FstabLine): void {
  const features = '/sys/fs/ext4/features';
  if (exists(`${features}/casefold`)) return;
  if (exists(features)) line.absent(`ext4: this kernel lacks casefold, which ${line.source} needs`);
  else line.skip("there is no telling whether this kernel's ext4 has casefold");
}

function check(line: FstabLine): void {
  const tooNew = tooNewFor(line);
  if (tooNew) {
    line.error(`${line.fsType}: '${tooNew}' needs the type ext4`);
    return;
  }
  requireRange(line, 'journal_ioprio', 0, 7);
  requireNumber(line, 'mb_optimize_scan', '0 or 1', (value) => value <= 1);
  requireNumber(line, 'inode_readahead_blks', 'a power of two', (n) => n === 0 || isPowerOfTwo(n));
  const superblock = readSuperblock(line);
  checkJournal(line, superblock);
  checkQuotas(line, superblock);
  checkDax(line);
  if (superblock) requireSize(line, superblock.size);
  if (superblock?.foldsCase) checkCaseFolding(line);
}

export const ext: FstabRules = {
  types: ['ext2', 'ext3', 'ext4'],
  formats: { ext2: ['ext3'], ext3: ['ext2'], ext4: ['ext2', 'ext3', 'ext4dev'] },
  conditional:
    /^(?:dax|xip|fc_debug|test_dummy|inlinecrypt|(?:no)?(?:acl|user_xattr)|\w*quota|jqfmt|i_version|mb_optimize_scan|(?:no_)?prefetch)/,
  removedIn: { noacl: '6.1', nouser_xattr: '6.1' },
  judgedLate: /^(?:sb=|journal_dev|journal_path|test_dummy_encryption|debug_want_extra_isize)/,
  check,
  checkSwapFile: takesAnySwapFile,
};
