// A vitest reporter that ends a run with why tests were skipped, and what to install to run them.

/** The programs that tests need, by the Debian package that has them. */
const PROGRAMS = {
  acl: ['getfacl', 'setfacl'],
  attr: ['getfattr', 'setfattr'],
  bash: ['bash'],
  bindfs: ['bindfs'],
  bsdutils: ['script'],
  'btrfs-progs': ['btrfs', 'mkfs.btrfs'],
  'busybox-static': ['busybox'],
  coreutils: ['df', 'stat'],
  dmsetup: ['dmsetup'],
  dosfstools: ['mkfs.fat', 'mkfs.vfat'],
  e2fsprogs: ['dumpe2fs', 'lsattr', 'mkfs.ext2', 'mkfs.ext3', 'mkfs.ext4', 'resize2fs'],
  'erofs-utils': ['mkfs.erofs'],
  exfatprogs: ['mkfs.exfat'],
  'f2fs-tools': ['mkfs.f2fs'],
  fdisk: ['sfdisk'],
  fuse3: ['mount.fuse'],
  gcc: ['cc'],
  'groff-base': ['groff'],
  mount: ['losetup', 'mount', 'swapon'],
  npm: ['npm'],
  'ntfs-3g': ['mkfs.ntfs', 'mkntfs'],
  psmisc: ['fuser'],
  'perl-base': ['perl'],
  python3: ['python3'],
  runc: ['runc'],
  'squashfs-tools': ['mksquashfs'],
  strace: ['strace'],
  'util-linux': 'blkid findmnt lsblk mkswap nsenter partx prlimit setpriv taskset wipefs'.split(
    ' ',
  ),
  xfsprogs: ['mkfs.xfs', 'xfs_growfs', 'xfs_info', 'xfs_io'],
};

const packageFor = (reason) =>
  Object.keys(PROGRAMS).find((name) => PROGRAMS[name].some((each) => reason === `needs ${each}`));

/** The lines that explain the notes of skipped tests. A note has its reasons between semicolons. */
export function explain(notes) {
  if (notes.length === 0) return [];
  const counts = new Map();
  for (const reason of notes.flatMap((note) => note.split('; '))) {
    counts.set(reason, (counts.get(reason) ?? 0) + 1);
  }
  const rows = [...counts]
    .sort(([, a], [, b]) => b - a)
    .map(([reason, count]) => {
      const name = packageFor(reason);
      return `${String(count).padStart(6)}  ${reason}${name ? ` (in ${name})` : ''}`;
    });
  const packages = [...new Set([...counts.keys()].map(packageFor))].filter(Boolean).sort();
  const remedy = [
    '',
    'On Debian, this installs the programs:',
    `  apt-get install ${packages.join(' ')}`,
  ];
  return [
    'Why tests were skipped (one can have several reasons):',
    ...rows,
    ...(packages.length > 0 ? remedy : []),
  ];
}

export class SkipReporter {
  onInit(vitest) {
    this.logger = vitest.logger;
  }

  onTestRunEnd(modules) {
    // A test that `-t` leaves out is skipped too, but has no note.
    const notes = modules.flatMap(({ children }) =>
      [...children.allTests('skipped')].flatMap((test) => test.result().note ?? []),
    );
    for (const line of explain(notes)) this.logger.log(line);
  }
}
