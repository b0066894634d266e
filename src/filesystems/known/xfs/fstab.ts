// What fs/xfs/ refuses only as it mounts.
import { exists } from '../../../core/exists.js';
import {
  type FstabLine,
  type FstabRules,
  isPowerOfTwo,
  requireNumber,
  requireSize,
  takesAnySwapFile,
} from '../../fstab-rules.js';

const QUOTAS = [
  ...['quota', 'usrquota', 'grpquota', 'prjquota', 'uquota', 'gquota', 'pquota'],
  ...['qnoenforce', 'uqnoenforce', 'gqnoenforce', 'pqnoenforce'],
];

function checkNumbers(line: FstabLine): void {
  requireNumber(line, 'logbufs', 'a number from 2 to 8', (n) => n === 0 || (n >= 2 && n <= 8));
  requireNumber(line, 'logbsize', 'one of 16k, 32k, 64k, 128k, 256k', (size) => {
    return size === 0 || (isPowerOfTwo(size) && size >= 2 ** 14 && size <= 2 ** 18);
  });
  // Only its lowest bit counts.
  requireNumber(line, 'allocsize', 'a power of two from 4k to 1g', (size) => {
    return size % 2 ** 12 === 0 && size % 2 ** 31 !== 0;
  });
}

function checkQuotas(line: FstabLine): void {
  const option = line.lastOf(...QUOTAS, 'noquota') ?? 'noquota';
  if (option === 'noquota' || exists('/proc/fs/xfs/xqm')) return;
  if (exists('/proc/fs/xfs')) line.error(`xfs: this kernel has no quotas, which '${option}' needs`);
  else line.skip("there is no telling whether this kernel's xfs has quotas");
}

function checkStripes(line: FstabLine, superblock: Buffer | null): void {
  const [unit, width] = [line.number('sunit') ?? 0, line.number('swidth') ?? 0];
  if (unit === 0 && width === 0) return;
  if (line.has('noalign')) {
    line.error('xfs: noalign excludes sunit= and swidth=');
  } else if (width === 0 || width % unit !== 0) {
    line.error('xfs: sunit= and swidth= need each other, and swidth must be a multiple of sunit');
  } else if (superblock) {
    const sectorsPerBlock = superblock.readUInt32BE(4) / 512;
    const madeUnit = superblock.readUInt32BE(184) * sectorsPerBlock;
    if (madeUnit === 0)
      line.error(`xfs: ${line.source} was made without stripes, so takes no sunit=`);
    else if (unit !== madeUnit) line.skip(`only a mount can tell whether the new sunit= fits`);
  }
}

function checkLayout(line: FstabLine, superblock: Buffer): void {
  const hasOwnLog = superblock.readBigUInt64BE(48) !== 0n;
  if (hasOwnLog === line.has('logdev')) {
    const fault = hasOwnLog ? 'holds its own log, so takes no' : 'has an external log, so needs';
    line.error(`xfs: ${line.source} ${fault} logdev=`);
  }
  if ((line.number('logbsize') || Infinity) < superblock.readUInt32BE(196)) {
    line.error(`xfs: logbsize= is less than the stripe unit of the log on ${line.source}`);
  }
  if (superblock.readBigUInt64BE(16) !== 0n && !line.has('rtdev')) {
    line.skip(`${line.source} has a realtime section, which may need rtdev=`);
  }
}

/** A snapshot or a cloned volume has the UUID of its original. */
function checkUuid(line: FstabLine, superblock: Buffer): void {
  const other = line.has('nouuid') ? undefined : line.claim(superblock.toString('hex', 32, 48));
  if (other === undefined) return;
  line.absent(`xfs: ${line.source} has the UUID of the disk on line ${other}, so needs nouuid`);
}

function check(line: FstabLine): void {
  if (line.has('norecovery') && !line.isReadOnly) line.error('xfs: norecovery needs ro');
  const superblock = line.disk?.read(0, 512) ?? null;
  checkNumbers(line);
  checkQuotas(line);
  checkStripes(line, superblock);
  if (!superblock) return;
  checkLayout(line, superblock);
  checkUuid(line, superblock);
  requireSize(line, Number(superblock.readBigUInt64BE(8)) * superblock.readUInt32BE(4));
}

export const xfs: FstabRules = {
  types: ['xfs'],
  conditional: /^(?:dax|max_atomic_write|max_open_zones|(?:no)?lifetime|errortag)/,
  judgedLate: /^(?:logdev|rtdev|max_atomic_write|max_open_zones|noattr2)/,
  check,
  checkSwapFile: takesAnySwapFile,
};
